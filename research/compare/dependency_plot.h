#pragma once

#include <string>

#include "research/compare/dependency_counts.h"

namespace isoproof {

// The factor that the paper reports for its workload.
inline constexpr double kPapersRatio = 175;

// An SVG document with two charts: both counts over the run, and the ratio of their means against
// the length of the run. `mark_paper` adds a line at the paper's ratio.
std::string plot_dependencies(const DependencyCounts& counts, bool mark_paper);

}  // namespace isoproof
