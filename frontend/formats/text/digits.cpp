#include "frontend/formats/text/digits.h"

#include <algorithm>

namespace isoproof {

Digits digits_near_end(const char* at, const char* end) {
  std::array<char, Digits::kReach> padded{};
  std::copy(at, end, padded.begin());
  return digits_at(padded.data(), padded.data() + padded.size());
}

}  // namespace isoproof
