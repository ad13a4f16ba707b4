#include "support/invariant.h"

#include <fmt/core.h>

#include "support/errors.h"

namespace isoproof {

void invariant_broken(const char* condition, const char* file, int line) {
  const std::string_view path = file;
  throw InternalError(
      fmt::format("{}:{}: expected {}", path.substr(path.rfind('/') + 1), line, condition));
}

}  // namespace isoproof
