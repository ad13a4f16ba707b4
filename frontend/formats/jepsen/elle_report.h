// The cycles that Elle prints: "T1 = {...}" in its text, and ":cycle [{...} ...]" in its results.
#pragma once

#include "frontend/formats/jepsen/parser.h"

namespace isoproof::jepsen {

bool is_elle_report(std::string_view head);

// It gives each member of a cycle once, in the order in which they completed.
std::unique_ptr<Parser> make_report_parser(Source& source);

}  // namespace isoproof::jepsen
