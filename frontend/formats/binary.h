// 64-bit words in either byte order.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "frontend/formats/output.h"

namespace isoproof {

inline constexpr std::size_t kWordBytes = 8;

template <std::endian kOrder>
std::uint64_t load_word(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, kWordBytes);
  return kOrder == std::endian::native ? word : __builtin_bswap64(word);
}

template <std::endian kOrder>
void put_word(Output& out, std::uint64_t word) {
  if (kOrder != std::endian::native) word = __builtin_bswap64(word);
  char bytes[kWordBytes];
  std::memcpy(bytes, &word, kWordBytes);
  out << std::string_view(bytes, kWordBytes);
}

}  // namespace isoproof
