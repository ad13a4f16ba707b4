#include "frontend/formats/jepsen/workload.h"

#include <fmt/core.h>

#include <array>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/unwrap.h"
#include "frontend/formats/jepsen/value_shape.h"
#include "support/errors.h"

namespace isoproof::jepsen {
namespace {

struct OtherWorkload {
  std::string_view functions;
  std::string_view name;
};

constexpr auto kOtherWorkloads = std::to_array<OtherWorkload>({
    {"transfer", "bank"},
    {"enqueue dequeue drain", "queue"},
    {"generate", "unique-ids"},
    {"echo", "echo"},
    {"send poll subscribe assign", "kafka"},
});

bool is_lock_operation(const Element& f) { return spells(f, "acquire") || spells(f, "release"); }

Workload workload_of(const Record& record) {
  const Element& f = record[Field::f];
  if (is_add(f)) return Workload::set;
  if (is_lock_operation(f)) return Workload::mutex;
  return is_increment(f) ? Workload::increments : Workload::reads_and_writes;
}

bool has_key_and_elements(const Element& answer) {
  return answer.is_pair() && !answer[0].is_collection() &&
         (answer[1].is_collection() || answer[1].is_nil());
}

}  // namespace

bool is_add(const Element& f) { return spells(f, "add") || spells(f, "broadcast"); }

bool is_increment(const Element& f) {
  return spells(f, "inc") || spells(f, "incr") || spells(f, "increment");
}

// The first operation that is no read tells the workload. Sets are independent if it adds a pair,
// and the first read, if there is one, returns a key and elements.
Workload infer_workload(Parser& parser, const Deadline& deadline) {
  std::optional<Workload> workload;
  std::optional<bool> reads_by_key;
  Pacer pacer(deadline);
  try {
    while (!(workload && (workload != Workload::independent_sets || reads_by_key))) {
      const Record* record = parser.next();
      if (record == nullptr) break;
      pacer.tick();
      if (record->is_nemesis() || spells((*record)[Field::type], "info")) continue;
      const Element& value = without_tuple_tag((*record)[Field::value]);
      if (!spells((*record)[Field::f], "read")) {
        if (!workload) workload = workload_of(*record);
        if (workload == Workload::set && value.is_pair()) workload = Workload::independent_sets;
      } else if (!reads_by_key && spells((*record)[Field::type], "ok") && !value.is_nil()) {
        reads_by_key = has_key_and_elements(value);
      }
    }
  } catch (const InputError&) {
    // The reading proper will come to it.
  }
  if (workload == Workload::independent_sets && reads_by_key == false) return Workload::set;
  return workload.value_or(Workload::reads_and_writes);
}

void refuse_workload(std::string_view evidence) {
  throw BadOperation(
      fmt::format("{}, which isoproof does not check. It takes histories of transactions, "
                  "registers, sets, locks, and increments that return their value",
                  evidence));
}

void refuse_function(const Element& f) {
  for (const auto& [functions, name] : kOtherWorkloads) {
    if (f.is_name() && is_one_of(f.text().substr(f.text().starts_with(':') ? 1 : 0), functions)) {
      refuse_workload(fmt::format(":{} belongs to a {} workload",
                                  f.text().substr(f.text().starts_with(':') ? 1 : 0), name));
    }
  }
  if (spells(f, "append")) {
    refuse_workload(
        "an :append outside a transaction adds to a string, as in Porcupine's key-value model");
  }
  if (is_add(f) || is_increment(f) || is_lock_operation(f) || function_of_name(f)) {
    throw BadOperation(fmt::format(
        "the function {} is of another workload than the earlier operations", quoted(f)));
  }
  refuse_workload(fmt::format("the operation has the unknown function {}", quoted(f)));
}

}  // namespace isoproof::jepsen
