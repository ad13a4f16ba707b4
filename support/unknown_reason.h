#pragma once

#include <cstdint>
#include <string>

namespace isoproof {

// Why work was cut short. It is the reason of an "unknown".
struct UnknownReason {
  // The later ones say more.
  enum class Kind : std::uint8_t { none, stopped, out_of_memory, internal };

  // From the exception that is being handled.
  static UnknownReason current();
  [[noreturn]] void rethrow() const;

  Kind kind = Kind::none;
  std::string reason;
};

}  // namespace isoproof
