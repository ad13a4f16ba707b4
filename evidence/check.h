// The front door: verdicts on a history, each with its evidence. The verdicts come first. The
// evidence then has a budget of its own, and cannot take one back.
#pragma once

#include <span>
#include <vector>

#include "checker/verdicts.h"

namespace isoproof {

// One result for each guarantee, in the order given; they share their work. Running out of time or
// memory gives "unknown". Only require_applicable() throws. A history with scans must have been
// through with_reads_needed().
std::vector<Result> check(const History& history, std::span<const Guarantee> guarantees,
                          const CheckOptions& options = {});
std::vector<Result> check(const SubHistories& parts, std::span<const Guarantee> guarantees,
                          const CheckOptions& options = {});
Result check(const History& history, const Guarantee& guarantee, const CheckOptions& options = {});

}  // namespace isoproof
