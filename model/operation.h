// The kinds of operation. Code outside model/ and the formats asks what an operation does, and not
// which kind it is.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "support/id.h"

namespace isoproof {

enum class KeyId : std::uint32_t {};
// One value or list element of one key, or a set of its values that a read accepts. Equal values of
// different keys have different ids.
enum class ValueId : std::uint32_t {};
// One list of one key. Equal lists share an id, and lists share their prefixes.
enum class ListId : std::uint32_t {};

inline constexpr ListId kEmptyList = ListId{0};

// Fingerprints depend on the numbers. A new kind also needs a row in kOpTraits.
enum class OpKind : std::uint8_t {
  read,
  // Every read of a list key, even where the file said null.
  read_list,
  write,
  append,
  read_not,
  // A scan is a read of a key that no one writes, and then its reads of the three kinds below.
  scan,
  row,
  // A row outside the query. It accepts no value that anyone could have written.
  stray_row,
  // Of a key that the scan covers and did not return.
  absent,
};

struct OpTraits {
  enum : std::uint8_t { reads = 1, writes = 2, on_list = 4, item = 8, in_scan = 16 };
  // As the native format and reports spell it.
  std::string_view verb;
  unsigned flags;
};

inline constexpr std::array<OpTraits, 9> kOpTraits{{
    {"r", OpTraits::reads | OpTraits::item},
    {"r", OpTraits::reads | OpTraits::item | OpTraits::on_list},
    {"w", OpTraits::writes},
    {"append", OpTraits::writes | OpTraits::on_list},
    {"r-not", OpTraits::reads | OpTraits::item},
    {"scan", OpTraits::reads},
    {"row", OpTraits::reads | OpTraits::item | OpTraits::in_scan},
    {"row", OpTraits::reads | OpTraits::item | OpTraits::in_scan},
    {"no-row", OpTraits::reads | OpTraits::in_scan},
}};

constexpr std::string_view verb_of(OpKind kind) {
  return kOpTraits[static_cast<std::size_t>(kind)].verb;
}

class Operation {
 public:
  Operation(OpKind kind, KeyId key, ValueId value) : bits_(pack(kind, key, index(value))) {}
  Operation(KeyId key, ListId list) : bits_(pack(OpKind::read_list, key, index(list))) {}

  OpKind kind() const { return static_cast<OpKind>(bits_ & kKindMask); }
  std::string_view verb() const { return verb_of(kind()); }
  KeyId key() const { return KeyId{static_cast<std::uint32_t>(bits_ >> (kKindBits + kIdBits))}; }
  // Unless it reads a list.
  ValueId value() const { return ValueId{body()}; }
  ListId list() const { return ListId{body()}; }

  bool is_read() const { return is<OpTraits::reads>(); }
  // A write or an append.
  bool is_write() const { return is<OpTraits::writes>(); }
  bool reads_register() const { return is<OpTraits::reads, OpTraits::on_list>(); }
  bool reads_list() const { return is<OpTraits::reads | OpTraits::on_list>(); }
  bool writes_register() const { return is<OpTraits::writes, OpTraits::on_list>(); }
  bool appends() const { return is<OpTraits::writes | OpTraits::on_list>(); }
  bool is_item_read() const { return is<OpTraits::item>(); }
  bool is_scan() const { return kind() == OpKind::scan; }
  // Whether it is one of the reads of the last scan before it.
  bool in_scan() const { return is<OpTraits::in_scan>(); }
  bool is_row() const { return is<OpTraits::in_scan | OpTraits::item>(); }
  bool is_absent() const { return is<OpTraits::in_scan, OpTraits::item>(); }
  // Whether it tells what its key did not hold.
  bool is_indirect() const { return is_absent() || is_negation(); }
  bool is_stray_row() const { return kind() == OpKind::stray_row; }
  bool is_negation() const { return kind() == OpKind::read_not; }

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const Operation&) const = default;

 private:
  static constexpr unsigned kKindBits = 4;
  static constexpr unsigned kIdBits = 30;
  static constexpr std::uint64_t kKindMask = (1U << kKindBits) - 1;
  static_assert(kOpTraits.size() <= kKindMask + 1);

  static std::uint64_t pack(OpKind kind, KeyId key, std::uint32_t body) {
    return (std::uint64_t{index(key)} << kIdBits | body) << kKindBits |
           static_cast<std::uint64_t>(kind);
  }
  std::uint32_t body() const {
    return static_cast<std::uint32_t>(bits_ >> kKindBits) & ((1U << kIdBits) - 1);
  }

  // Whether its kind has all the traits of `kWith`, and none of `kWithout`.
  template <unsigned kWith, unsigned kWithout = 0>
  bool is() const {
    constexpr unsigned kKinds = [] {
      unsigned kinds = 0;
      for (std::size_t i = 0; i < kOpTraits.size(); ++i) {
        if ((kOpTraits[i].flags & (kWith | kWithout)) == kWith) kinds |= 1U << i;
      }
      return kinds;
    }();
    return (kKinds >> (bits_ & kKindMask) & 1) != 0;
  }

  std::uint64_t bits_;
};

}  // namespace isoproof
