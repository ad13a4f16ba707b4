#include "frontend/formats/jepsen/edn_parser.h"

namespace isoproof::jepsen {

std::unique_ptr<Parser> make_edn_parser(Source& source) {
  return std::make_unique<EdnParser>(source);
}

}  // namespace isoproof::jepsen
