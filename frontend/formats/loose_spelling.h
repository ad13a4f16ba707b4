// Spellings that two programs may give one thing. Those that --loose-values equates share a form.
#pragma once

#include <string>

#include "model/datum.h"

namespace isoproof {

// Ignores quotes, the spaces around it, and how a number or JSON is written.
std::string loose_key(const Datum& datum);

// Also letter case, a keyword's colon, and how a boolean, a date or bytes are written.
std::string loose_value(const Datum& datum);

}  // namespace isoproof
