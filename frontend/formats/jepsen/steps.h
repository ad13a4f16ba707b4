// What an operation's :f and :value say that its transaction did.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/record.h"
#include "model/history_builder.h"

namespace isoproof::jepsen {

enum class Function : std::uint8_t { transaction, read, write, cas };

struct Step {
  // `expect` is the read of a :cas, whose value is known even if the outcome is not.
  enum class Kind : std::uint8_t { read, read_list, expect, write, append };
  Kind kind;
  Datum key;
  Datum value;
  // For `read_list`: its part of Steps::elements.
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  bool is_write() const { return kind >= Kind::write; }
};

// Its buffers serve one operation after another.
struct Steps {
  Function function = Function::transaction;
  std::vector<Step> steps;
  std::vector<Datum> elements;
  // Whether a read was written as [:r k].
  bool has_bare_read = false;

  // The same for an invocation and its completion: all but what the reads returned.
  std::string signature() const;
  bool writes_as(const Steps& other) const;

  // Reads say something only in a committed transaction.
  void add_to(HistoryBuilder& builder, Status status) const;
};

// Whether the operation belongs to one of the workloads that can be checked.
bool is_supported(const Record& record);

class Interpreter {
 public:
  // Throws BadOperation or ReadAgain. Without a :value, there are no steps.
  void interpret(const Record& record, Steps& out);
  // The same for an :ok operation, in which a :read of nil has seen the initial state.
  void interpret_result(const Record& record, Steps& out);

 private:
  enum class Workload : std::uint8_t { transactions, single_register, independent_registers };

  void micro_operation(const Element& element, Steps& out);
  void list_read(const Datum& key, const Element& list, Steps& out);
  void register_operation(const Record& record, Steps& out);
  Datum register_value(const Element& element);
  void belongs_to(Workload workload);

  Speller keys_;
  Speller values_;
  std::optional<Workload> workload_;
};

}  // namespace isoproof::jepsen
