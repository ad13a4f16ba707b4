#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string_view>

namespace isoproof {

// A way to reach a verdict. checker/methods.h says when each has its turn.
enum class Method : std::uint8_t {
  // The complete ones.
  orders,
  clauses,
  states,
  beam,
  z3,
  // The hints, which are quick where they work at all.
  serial_guess,
  counting,
  opening,
  single_keys,
  nearby,
  repair,
  annealing,
  // A classical level's own.
  definition,
};

inline constexpr std::array<std::string_view, 13> kMethodNames{
    "orders",  "clauses",     "states", "beam",   "z3",        "serial-guess", "counting",
    "opening", "single-keys", "nearby", "repair", "annealing", "definition"};

constexpr std::string_view name_of(Method method) {
  return kMethodNames[static_cast<std::size_t>(method)];
}

class Methods {
 public:
  void add(Method method) { members_.set(static_cast<std::size_t>(method)); }
  bool has(Method method) const { return members_[static_cast<std::size_t>(method)]; }

 private:
  std::bitset<kMethodNames.size()> members_;
};

}  // namespace isoproof
