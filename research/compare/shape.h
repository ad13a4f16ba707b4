// The shape of a small history: who reads and writes which key, without values, sessions or times.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "research/compare/precedence.h"

namespace isoproof::compare {

// A class of shapes. The keys below `list_keys` are lists.
struct Size {
  std::size_t transactions;
  std::size_t operations;
  std::size_t keys;
  std::size_t list_keys;
  bool irregular;
};

struct Step {
  enum class Kind : std::uint8_t { outside_read, write, read_after_write };
  Kind kind;
  std::uint8_t key;

  bool writes() const { return kind == Kind::write; }
  bool operator==(const Step&) const = default;
};

// A transaction's steps, in normal form. A write, or a read after the transaction's own write, can
// read any state, so no level cares where it stands among the steps on other keys. Reads from
// outside therefore come first, and the rest by key. Where the order of those reads cannot matter
// either, they go by key too.
using Program = std::vector<Step>;

// A renaming of keys and transactions that leaves a shape as it is.
struct Symmetry {
  Renaming transactions;
  std::array<std::uint8_t, Bounds::kMaxOperations> steps;
};

struct Shape {
  Size size;
  // Of all transactions, one after another.
  std::vector<Step> steps;
  // The transaction of each step.
  std::vector<std::uint8_t> owners;
  // All but the identity.
  std::vector<Symmetry> symmetries;

  bool is_list(std::size_t step) const { return steps[step].key < size.list_keys; }
  bool writes(std::size_t step, std::size_t key) const {
    return steps[step].writes() && steps[step].key == key;
  }
  // Whether a transaction uses a register again after writing it.
  bool reuses_register() const;
};

// The shapes of one size, once each up to renaming keys and transactions.
class Shapes {
 public:
  // Places in the list of programs, ascending.
  using Pick = std::span<const std::size_t>;

  Shapes(const Size& size, std::size_t max_length, bool read_order_matters);

  // Goes on while `visit` returns true. A pick is cheap, so that workers can share them out.
  void for_each_pick(const std::function<bool(Pick)>& visit) const;
  // Nothing if it leaves a key unused, or another pick stands for the same shape.
  std::optional<Shape> shape_of(Pick pick) const;

 private:
  // A program after a renaming of keys, and where each of its steps went.
  struct Image {
    std::size_t program;
    std::array<std::uint8_t, Bounds::kMaxLength> steps;
  };

  int rank(Step step) const;
  std::vector<Program> extensions(const Program& program) const;
  Image image_of(const Program& program, std::span<const std::uint8_t> new_keys) const;
  bool extend(std::vector<std::size_t>& pick, std::size_t operations_left,
              const std::function<bool(Pick)>& visit) const;
  void add_symmetries(Pick pick, std::span<const Image> images, Shape& shape) const;

  Size size_;
  bool read_order_matters_;
  // Shorter ones first.
  std::vector<Program> programs_;
  // For each renaming of keys, the image of each program.
  std::vector<std::vector<Image>> images_;
};

}  // namespace isoproof::compare
