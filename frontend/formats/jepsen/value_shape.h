// Where the :value of a register's operation has the key and the value.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "frontend/formats/jepsen/parser.h"

namespace isoproof::jepsen {

enum class Function : std::uint8_t {
  transaction,
  read,
  write,
  cas,
  deletion,
  increment,
  initialisation
};

bool lists_micro_operations(const Element& value);

// These two give nothing for an operation on a set, lock or counter, or of another workload.
std::optional<Function> function_of_name(const Element& f);
std::optional<Function> function_of(const Record& record);

// A collection around the value: a map with named fields, or else members in fixed places.
struct Wrapping {
  std::int64_t size = 0;
  std::size_t value_place = 0;
  std::optional<std::size_t> key_place;
  std::string value_field;
  std::string key_field;

  bool is_named() const { return size == 0; }
  bool has_key() const { return key_place || !key_field.empty(); }
};

struct RegisterOperands {
  // Null if the :value names none.
  const Element* key = nullptr;
  // What is read or written, or what a :cas expects.
  const Element* value = nullptr;
  // What a :cas writes.
  const Element* replacement = nullptr;
};

class ValueShape {
 public:
  // From a pattern such as "[key value]" or "{:val value}". Throws InputError.
  static ValueShape parse(std::string_view pattern);
  // From the history's first operations.
  static ValueShape infer(Parser& parser, bool is_independent, const Deadline& deadline);

  // Throws BadOperation. `has_key` says that the key is known from elsewhere.
  RegisterOperands operands(const Record& record, Function function, bool has_key) const;

  bool is_given() const { return is_given_; }
  // Why the inferred shape may be wrong, or nothing.
  const std::string& doubt() const { return doubt_; }

 private:
  friend class ShapeInference;

  void require_expected(const RegisterOperands& operands, const Element& whole, Function function,
                        bool has_key) const;
  std::string pattern() const;

  // Outermost first.
  std::vector<Wrapping> wrappings_;
  bool is_given_ = false;
  bool takes_collections_ = true;
  bool takes_pairs_ = true;
  std::string doubt_;
};

}  // namespace isoproof::jepsen
