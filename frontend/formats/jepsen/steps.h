// What an operation's :f and :value say that its transaction did.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/record.h"
#include "frontend/formats/jepsen/value_shape.h"
#include "frontend/formats/jepsen/workload.h"
#include "frontend/formats/table_names.h"
#include "model/history_builder.h"

namespace isoproof::jepsen {

struct Step {
  // `expect` is the read of a :cas, whose value is known even if the outcome is not. An `increment`
  // is one whose value is not known.
  enum class Kind : std::uint8_t { increment, scan, read, read_list, expect, write, append };
  Kind kind;
  Datum key;
  Datum value;
  // For `read_list` and `scan`: its part of Steps::elements.
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  bool is_write() const { return kind >= Kind::write; }
};

// Its buffers serve one operation after another.
struct Steps {
  Function function = Function::transaction;
  std::vector<Step> steps;
  std::vector<Datum> elements;
  // One for each scan.
  std::vector<Query> queries;
  // The keys of the writes that were inserts.
  std::vector<Datum> inserted;
  // The :value of an add, a remove or a delete, which its completion is expected to repeat.
  std::string echo;
  // A warning of what the operation says and the steps do not. It is a literal.
  std::string_view caveat;
  // Whether a read was written as [:r k].
  bool has_bare_read = false;
  // For a register: whether it is one of several.
  bool names_key = false;

  Step& add(Step::Kind kind, Datum key, Datum value) {
    Step& step = steps.emplace_back();
    step.kind = kind;
    step.key = key;
    step.value = value;
    return step;
  }
  // Its rows are the keys and values from `first_element` on.
  void add_scan(Query query, std::size_t first_element);

  // The same for an invocation and its completion: all but what the reads returned.
  std::string signature() const;
  bool writes_as(const Steps& other) const;

  // Reads say something only in a committed transaction.
  void add_to(HistoryBuilder& builder, Status status) const;
};

class Interpreter {
 public:
  Interpreter(Source& source, Form form, ValueShape shape)
      : source_(source), form_(form), tables_(source), shape_(std::move(shape)) {}

  // For a history in JSON.
  void expect_quoted_keys() { quotes_keys_ = true; }
  Workload workload() const { return form_.workload; }
  bool is_independent() const { return form_.is_independent; }

  // Throws BadOperation or ReadAgain. Without a :value, there are no steps.
  void interpret(const Record& record, Steps& out) { interpret(record, nullptr, out); }
  // The same for an :ok operation, in which a :read of nil has seen the initial state. `request`,
  // if there is one, may supply the key.
  void interpret_result(const Record& record, const Steps* request, Steps& out);

  // For the :ok of a request that needs no answer: a caveat if the :value has one all the same.
  std::string_view caveat_on_answer(const Record& record, const Steps& request) const;
  // At the end. Throws InputError if what stood in a key's place was a query.
  void refuse_queries() const;

  // The value of --initial, as the file would spell it.
  Datum initial();

 private:
  enum class Layout : std::uint8_t { transactions, single_register, independent_registers };

  void interpret(const Record& record, const Steps* request, Steps& out);
  void initialisation(const Record& record, Steps& out);
  void transaction(const Record& record, Steps& out);
  // With the independent key, if there is one.
  Datum scoped(const Record& record, const Datum& key);
  // With the table too.
  Datum key_of(const Record& record, const Datum& key);
  // Of the set, lock or counter, by the independent key and the :key. Null if there is neither.
  Datum object_name(const Record& record, Speller& speller);
  void note_if_query(const Record& record, const Element& key, bool is_written);
  bool usual_micro_operation(const Element& element, Steps& out);
  void micro_operation(const Record& record, const Element& element, Steps& out);
  void list_read(const Datum& key, const Element& list, Steps& out);
  void register_operation(const Record& record, const Steps* request, Steps& out);
  void predicate_read(const Record& record, const Element& predicate, const Element& rows,
                      Steps& out);
  Datum entry_key(const Element& key);
  void belongs_to(Layout layout);
  // These are in object_steps.cpp.
  std::string_view caveat_on_lock(const Record& record) const;
  void set_operation(const Record& record, Steps& out);
  void lock_operation(const Record& record, Steps& out);
  void counter_operation(const Record& record, const Steps* request, Steps& out);

  Source& source_;
  Form form_;
  TableNames tables_;
  KeptText kept_;
  ValueShape shape_;
  Speller keys_;
  Speller table_names_;
  Speller values_;
  std::optional<Layout> layout_;
  std::optional<bool> sets_have_names_;
  // A map such as {:from 1 :to 9} is a query, unless one like it is ever given a value.
  std::optional<std::pair<std::uint32_t, std::string>> first_query_;
  bool writes_queries_ = false;
  // JSON can only quote a map's keys.
  bool quotes_keys_ = false;
};

}  // namespace isoproof::jepsen
