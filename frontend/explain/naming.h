// Names a proof by its exact shape. What fits no shape gets a general name.
#pragma once

#include <string_view>

#include "frontend/explain/anomalies.h"
#include "frontend/explain/phrases.h"

namespace isoproof::telling {

struct Name {
  Anomaly anomaly;
  std::string_view adya_code;
};

// The script only lends its view of the whole history.
Name name_proof(const Script& script, const Refutation& refutation);

}  // namespace isoproof::telling
