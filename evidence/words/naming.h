// Names a proof by its exact shape. What fits no shape is named by its kinds of edge.
#pragma once

#include <string>
#include <string_view>

#include "evidence/words/anomalies.h"
#include "evidence/words/phrases.h"

namespace isoproof::telling {

struct Name {
  std::string anomaly;
  std::string_view adya_code;
  std::string summary;
};

Name name_of(Anomaly anomaly);

// The script only lends its view of the whole history.
Name name_proof(const Script& script, const ToldProof& told);

}  // namespace isoproof::telling
