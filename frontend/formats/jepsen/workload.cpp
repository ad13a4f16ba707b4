#include "frontend/formats/jepsen/workload.h"

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/unwrap.h"
#include "frontend/formats/jepsen/value_shape.h"
#include "support/errors.h"

namespace isoproof::jepsen {
namespace {

// As in [3 [[:r :x nil]]], or the :init [3 {:x 1}].
bool wraps_transaction(const Element& f, const Element& value) {
  return value.is_pair() && (lists_micro_operations(value[1]) ||
                             (spells(f, "init") && value[1].kind == Element::Kind::map));
}

// As in [3 [:x nil]] or [3 {:x nil}], where [3 [nil nil]] would wait for a version and a value.
bool wraps_keyed_question(const Element& value) {
  if (!value.is_pair()) return false;
  const Element& inner = value[1];
  return inner.is_collection() && inner.number() == 2 && !inner[0].is_nil() && inner[1].is_nil() &&
         find_field(inner, "key k value val v") == nullptr;
}

class FormInference {
 public:
  explicit FormInference(const ReadOptions& options)
      : chosen_(options.workload), has_shape_(!options.value_shape.empty()) {}

  // Returns whether later operations may tell more. Inlined, GCC 12 takes the empty optionals for
  // uninitialised.
  [[gnu::noinline]] bool take(const Record& record) {
    const Element& f = record[Field::f];
    const Element& value = without_tuple_tag(record[Field::value]);
    if (may_be_transactions() && lists_micro_operations(value))
      return settle_on_transactions(false);
    if (may_be_transactions() && !has_shape_ && wraps_transaction(f, value))
      return settle_on_transactions(true);
    is_tagged_ |= &value != &record[Field::value];
    const bool is_answer = spells(record[Field::type], "ok");
    if (is_answer && value.is_pair() && value[1].is_collection()) nests_answers_ = true;
    if (is_read(f)) {
      note_read(value, is_answer);
    } else if (!told_ && !spells(f, "delete")) {
      // Sets and registers both have reads and deletes.
      told_ = workload_of(f);
      changes_by_key_ = value.is_pair() && !value[0].is_nil() && repeats_own_key(record);
    }
    if (!told_) return true;
    if (workload() == Workload::set) return changes_by_key_ && !reads_by_key_;
    return workload() != Workload::mutex && ++sampled_ < kMostSampled;
  }

  [[gnu::noinline]] Form form() const {
    return {workload(), wraps_transactions_.value_or(!has_shape_ && is_independent()), is_tagged_};
  }

 private:
  static constexpr std::size_t kMostSampled = 100;

  static Workload workload_of(const Element& f) {
    if (is_add(f) || spells(f, "remove")) return Workload::set;
    if (is_lock_operation(f)) return Workload::mutex;
    return is_increment(f) ? Workload::increments : Workload::reads_and_writes;
  }

  bool may_be_transactions() const {
    return chosen_.value_or(told_.value_or(Workload::reads_and_writes)) ==
           Workload::reads_and_writes;
  }

  bool settle_on_transactions(bool are_wrapped) {
    told_ = Workload::reads_and_writes;
    wraps_transactions_ = are_wrapped;
    return false;
  }

  void note_read(const Element& value, bool is_answer) {
    if (!is_answer) asks_for_inner_key_ |= wraps_keyed_question(value);
    if (!is_answer || value.is_nil() || reads_by_key_) return;
    const Element& last = value.is_pair() ? value[1] : value;
    reads_sets_ = last.kind == Element::Kind::set;
    reads_by_key_ = value.is_pair() && (!value[0].is_collection() || reads_sets_ || last.is_nil());
    reads_two_elements_ = !last.is_collection() && !last.is_nil();
  }

  Workload workload() const {
    // Increments are read as reads and writes, so they suit a model of those.
    if (chosen_ == Workload::reads_and_writes && told_ == Workload::increments) return *told_;
    const bool only_reads_sets = reads_sets_ && !has_shape_;
    return chosen_.value_or(
        told_.value_or(only_reads_sets ? Workload::set : Workload::reads_and_writes));
  }

  bool is_independent() const {
    switch (workload()) {
      case Workload::set:
        // A set may also hold pairs. Then no read starts with a bare key.
        return told_ ? changes_by_key_ && reads_by_key_.value_or(true)
                     : reads_by_key_.value_or(false) && !reads_two_elements_;
      case Workload::mutex:
        return changes_by_key_;
      case Workload::increments:
        return nests_answers_;
      case Workload::reads_and_writes:
        break;
    }
    return asks_for_inner_key_;
  }

  std::optional<Workload> chosen_;
  bool has_shape_;
  // By the first operation that only one workload has.
  std::optional<Workload> told_;
  bool changes_by_key_ = false;
  // By the first read that returns something.
  std::optional<bool> reads_by_key_;
  bool reads_sets_ = false;
  bool reads_two_elements_ = false;

  std::optional<bool> wraps_transactions_;
  bool asks_for_inner_key_ = false;
  bool nests_answers_ = false;
  bool is_tagged_ = false;
  std::size_t sampled_ = 0;
};

}  // namespace

bool is_read(const Element& f) {
  return spells(f, "read") || spells(f, "final-read") || spells(f, "get");
}

bool is_add(const Element& f) { return spells(f, "add") || spells(f, "broadcast"); }

bool is_removal(const Element& f) { return spells(f, "remove") || spells(f, "delete"); }

bool is_increment(const Element& f) {
  return spells(f, "inc") || spells(f, "incr") || spells(f, "increment");
}

bool is_lock_operation(const Element& f) { return spells(f, "acquire") || spells(f, "release"); }

Form infer_form(Parser& parser, const ReadOptions& options) {
  FormInference inference(options);
  Pacer pacer(options.deadline);
  try {
    while (const Record* record = parser.next()) {
      pacer.tick();
      if (record->is_nemesis()) continue;
      // Such an :info may be no client's.
      if (spells((*record)[Field::type], "info") && !function_of(*record)) continue;
      if (!inference.take(*record)) break;
    }
  } catch (const InputError&) {
    // The reading proper will come to it.
  } catch (const BadOperation&) {
  }
  return inference.form();
}

}  // namespace isoproof::jepsen
