#pragma once

#include <stdexcept>

namespace isoproof {

// The user's input or usage is wrong. what() names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// isoproof contradicted itself. It becomes an "unknown" verdict, never "holds" or "violated".
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace isoproof
