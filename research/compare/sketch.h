// A small history in a few words of memory, so that most can be dismissed without building them.
#pragma once

#include <array>
#include <cstdint>

#include "model/history.h"
#include "research/compare/shape.h"

namespace isoproof::compare {

// What a step reads or writes, in hexadecimal digits with the last element of a list lowest. A
// value's digit is one more than the first step that writes it. With no digit, it is the initial
// value, or the empty list.
using Content = std::uint64_t;

inline constexpr Content kInitialContent = 0;
inline constexpr Content kUnwrittenContent = 0xf;

constexpr Content content_written_at(std::size_t step) { return step + 1; }
constexpr Content appended(Content list, Content element) { return list << 4 | element; }

// The sessions and times of a sketch. More pairs in either never help a level to hold.
struct Setting {
  Precedence session_order;
  Precedence real_time;

  bool includes(const Setting& other) const {
    return session_order.includes(other.session_order) && real_time.includes(other.real_time);
  }
  bool operator==(const Setting&) const = default;
};

struct Sketch {
  const Shape* shape;
  std::array<Content, Bounds::kMaxOperations> contents{};
  std::array<Status, Bounds::kMaxTransactions> outcomes{};
  // A bit for each step that is a scan of its key, and finds no row.
  unsigned absent_reads = 0;

  // Whether the step `read` returns what the step `write` wrote, or a list that holds it.
  bool shows(std::size_t read, std::size_t write) const;
  Sketch renamed(const Symmetry& symmetry) const;
  // Writers come before their readers where the sessions allow it, and names follow that order.
  History to_history(const Setting& setting, bool with_times) const;
};

}  // namespace isoproof::compare
