// What `isoproof compare` prints.
#pragma once

#include <string>

#include "frontend/report/terminal.h"
#include "research/compare/comparison.h"
#include "research/compare/lattice.h"

namespace isoproof {

std::string comparison_text(const Guarantee& first, const Guarantee& second,
                            const Comparison& comparison, const Terminal& terminal);
// A few lines if it holds, and its counterexamples if not.
std::string theorem_text(std::size_t number, const Guarantee& first, const Guarantee& second,
                         const Comparison& comparison, const Terminal& terminal);
// One line.
std::string comparison_json(const Guarantee& first, const Guarantee& second,
                            const Comparison& comparison);

// Markdown: a Mermaid graph, and a table with the history that separates each edge's ends.
std::string lattice_markdown(const Lattice& lattice, const Bounds& bounds);
// One line.
std::string lattice_json(const Lattice& lattice, const Bounds& bounds);

}  // namespace isoproof
