// Reads eight digits at a time, within one register (Lemire, "Number parsing at a gigabyte per
// second", 2021). A loop over single digits would mispredict the end of every number.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace isoproof {

struct Digits {
  // So many bytes may be looked at.
  static constexpr std::ptrdiff_t kReach = 24;

  std::uint64_t number = 0;
  // Zero also if the number does not fit.
  unsigned count = 0;
};

[[gnu::always_inline]] inline Digits up_to_eight_digits(const char* at) {
  constexpr std::uint64_t kEach = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
  word ^= '0' * kEach;
  const std::uint64_t above_nine = (word | (word + (0x80 - 10) * kEach)) & 0x80 * kEach;
  const unsigned count = static_cast<unsigned>(std::countr_zero(above_nine)) / 8;
  // In two steps, since a shift by 64 is undefined.
  word = word << (32 - 4 * count) << (32 - 4 * count);
  word = (word * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ff;
  word = (word * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffff;
  return {word * (1 + (10000ULL << 32)) >> 32, count};
}

Digits digits_near_end(const char* at, const char* end);

// The run of digits that starts at `at`.
[[gnu::always_inline]] inline Digits digits_at(const char* at, const char* end) {
  constexpr static std::array<std::uint64_t, 9> kScales{
      1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000, 100'000'000};
  if (end - at < Digits::kReach) return digits_near_end(at, end);
  const Digits first = up_to_eight_digits(at);
  if (first.count < 8) return first;
  const Digits second = up_to_eight_digits(at + 8);
  std::uint64_t number = first.number * kScales[second.count] + second.number;
  if (second.count < 8) return {number, 8 + second.count};
  const Digits third = up_to_eight_digits(at + 16);
  const bool overflows = third.count == 8 ||
                         __builtin_mul_overflow(number, kScales[third.count], &number) ||
                         __builtin_add_overflow(number, third.number, &number);
  return overflows ? Digits{} : Digits{number, 16 + third.count};
}

}  // namespace isoproof
