// Cuts the counterexamples down to what the page's timeline and table show.
#pragma once

#include <span>

#include "frontend/picture/exhibit.h"
#include "support/json_writer.h"

namespace isoproof::picture {

// An array. The neighbours of the culprits are left out where the deadline allows no search.
void write_counterexamples(JsonWriter& json, const Report& report,
                           std::span<const Exhibit> exhibits, const Deadline& deadline);

}  // namespace isoproof::picture
