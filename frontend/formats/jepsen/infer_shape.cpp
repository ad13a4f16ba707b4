// Tells the shape of a history's :values from what its first operations have in common.
#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <functional>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/outcomes.h"
#include "frontend/formats/jepsen/unwrap.h"

namespace isoproof::jepsen {

class ShapeInference {
 public:
  ShapeInference(Parser& parser, bool is_independent, const Deadline& deadline) {
    try {
      collect(parser, is_independent, deadline);
    } catch (const InputError&) {
      // The reading proper will come to it.
    } catch (const BadOperation&) {
    }
  }

  ValueShape shape() && {
    for (bool wants_key = true; const std::optional<Wrapping> wrapping = outermost(wants_key);) {
      if (wrapping->has_key()) note_keys(*wrapping);
      wants_key = wants_key && !wrapping->has_key();
      for (Sample& sample : samples_) {
        if (!wrapping->has_key() || sample.may_name_key) sample.rest.unwrap(*wrapping, kNil);
      }
      shape_.wrappings_.push_back(*wrapping);
      if (shape_.wrappings_.size() == kMostWrappings) break;
    }
    note_collections();
    doubt_maps();
    return std::move(shape_);
  }

 private:
  static constexpr std::size_t kMostSamples = 1000;
  static constexpr std::size_t kMostElements = 1 << 20;
  static constexpr std::size_t kMostWrappings = 3;
  static constexpr Element kNil{};

  enum class Role : std::uint8_t { question, answer, request, acknowledgement, cas };

  struct Sample {
    Role role;
    Unwrapped rest;
    bool may_name_key;

    const Element& value() const { return without_tuple_tag(*rest.value); }
    bool writes() const { return role == Role::request || role == Role::acknowledgement; }
  };

  void collect(Parser& parser, bool is_independent, const Deadline& deadline) {
    Pacer pacer(deadline);
    std::size_t elements = 0;
    for (const Record* next = nullptr;
         samples_.size() < kMostSamples && elements < kMostElements && (next = parser.next());) {
      pacer.tick();
      if (next->is_nemesis()) continue;
      const Record record = is_independent ? without_independent_key(*next) : *next;
      has_other_functions_ |= !function_of(record) && spells(record[Field::type], "invoke");
      if (!function_of(record)) continue;
      const Function function = *function_of(record);
      const Element& value = record[Field::value];
      if (function == Function::transaction && value.number() > 0) return;
      if (function == Function::transaction || function >= Function::deletion) continue;
      const bool is_invocation = spells(record[Field::type], "invoke");
      // Other completions often hold an error in place of the :value.
      if (!is_invocation && !spells(record[Field::type], "ok")) continue;
      const bool is_read = function == Function::read;
      has_blank_questions_ |= is_read && is_invocation && value.is_nil() && !record.has(Field::key);
      if (value.is_nil() || (!is_read && !is_invocation &&
                             (is_bare_acknowledgement(value) || !denial_in(record).empty())))
        continue;
      const Role role = function == Function::cas ? Role::cas
                        : is_read                 ? (is_invocation ? Role::question : Role::answer)
                                  : (is_invocation ? Role::request : Role::acknowledgement);
      const Element* copy = values_.emplace_back(&value, &value + value.extent()).data();
      elements += value.extent();
      samples_.push_back(
          {role, {.value = copy, .is_cas = role == Role::cas}, repeats_own_key(record)});
    }
  }

  // Of the samples that `belongs` picks and that are not nil: whether there are some, and all
  // `fit`.
  template <typename Belongs, typename Fits>
  bool all(const Belongs& belongs, const Fits& fits) const {
    bool any = false;
    for (const Sample& sample : samples_) {
      if (sample.rest.replacement != nullptr || sample.value().is_nil() || !belongs(sample))
        continue;
      if (!fits(sample.value())) return false;
      any = true;
    }
    return any;
  }
  static auto is(Role role) {
    return [role](const Sample& sample) { return sample.role == role; };
  }
  template <typename Belongs>
  bool any(const Belongs& belongs) const {
    return all(belongs, [](const Element&) { return true; });
  }

  // What writes say is surest. Without any, it takes the reads, and then the :cas.
  template <typename Fits, typename FitsCas>
  bool keyed_alike(const Fits& fits, const FitsCas& fits_cas) const {
    const auto writes = [](const Sample& each) { return each.may_name_key && each.writes(); };
    const auto answers = [](const Sample& each) {
      return each.may_name_key && each.role == Role::answer;
    };
    const auto swaps = [](const Sample& each) {
      return each.may_name_key && each.role == Role::cas;
    };
    const auto questions = [](const Sample& each) {
      return each.may_name_key && each.role == Role::question;
    };
    if (any(writes)) return all(writes, fits);
    if (all(questions, fits)) return true;
    return any(swaps) ? all(swaps, fits_cas) : all(answers, fits);
  }

  std::optional<Wrapping> outermost(bool wants_key) const {
    const auto starts_with_nil = [](const Element& value) {
      return value.is_pair() && value[0].is_nil();
    };
    // As etcd's tests have it, [nil v] comes back as [version v].
    if (any(is(Role::request)) ? all(is(Role::request), starts_with_nil)
                               : all(is(Role::question), starts_with_nil)) {
      return Wrapping{.size = 2, .value_place = 1};
    }
    if (std::optional<Wrapping> keyed = wants_key ? around_key() : std::nullopt) return keyed;
    const auto is_single = [](const Element& value) {
      return value.is_sequence() && value.number() == 1;
    };
    const auto is_read_or_write = [](const Sample& each) { return each.role != Role::cas; };
    const auto wraps_nil = [&](const Sample& each) {
      return each.role <= Role::answer && is_single(each.value()) && each.value()[0].is_nil();
    };
    if (all(is_read_or_write, is_single) && (any(wraps_nil) || all(is(Role::cas), is_plain_pair))) {
      return Wrapping{.size = 1};
    }
    for (const char* const field : {"value", "val"}) {
      const auto has_field = [&](const Element& value) {
        return find_field(value, field) != nullptr;
      };
      // A client adds a version or a node to what it was asked to write.
      if (all(is(Role::answer), has_field) || all(is(Role::acknowledgement), has_field)) {
        if (any(is(Role::request)) && !all(is(Role::request), has_field))
          return Wrapping{.value_field = field};
      }
    }
    return std::nullopt;
  }

  static bool is_plain_pair(const Element& value) {
    return value.is_pair() && !value[0].is_collection() && !value[1].is_collection();
  }

  std::optional<Wrapping> around_key() const {
    const auto is_pair = [](const Element& value) { return value.is_pair(); };
    const auto is_keyed_cas = [](const Element& value) {
      return value.is_sequence() &&
             (value.number() == 3 || (value.is_pair() && value[1].is_collection()));
    };
    const Wrapping pair{.size = 2, .value_place = 1, .key_place = 0};
    if (keyed_alike(is_pair, is_keyed_cas)) return pair;
    if (all(is(Role::question), [](const Element& value) {
          return value.kind == Element::Kind::map && value.number() == 2 && value[1].is_nil() &&
                 find_field(value, "key k value val v") == nullptr;
        })) {
      return pair;
    }
    for (const auto& [key, field] : {std::pair{"key", "value"}, {"key", "val"}, {"k", "v"}}) {
      const auto has_key = [key = key](const Element& value) {
        return find_field(value, key) != nullptr;
      };
      const auto has_both = [&, field = field](const Element& value) {
        return has_key(value) && find_field(value, field) != nullptr;
      };
      if (keyed_alike(has_both, has_key)) return Wrapping{.value_field = field, .key_field = key};
    }
    return std::nullopt;
  }

  // Only a read that asks for a key proves that there are keys.
  void note_keys(const Wrapping& wrapping) {
    are_keys_proven_ = any(is(Role::question));
    if (are_keys_proven_ || !has_blank_questions_) return;
    shape_.doubt_ = fmt::format(
        "each :value is taken to hold a key and a value, although reads are invoked without a key. "
        "If all of it is one register's value, say --value-shape value{}",
        wrapping.is_named() ? "" : "; to confirm the keys, say --value-shape '[key value]'");
  }

  void note_collections() {
    bool has_collections = false;
    bool has_others_than_pairs = false;
    for (Sample& sample : samples_) {
      const bool is_cas = sample.role == Role::cas && sample.rest.split_cas();
      if (!sample.writes() && !is_cas) continue;
      const Element& written = is_cas ? *sample.rest.replacement : *sample.rest.value;
      has_collections |= written.is_collection();
      has_others_than_pairs |= written.is_collection() && !written.is_pair();
    }
    // An operation of another workload will get the better refusal.
    shape_.takes_collections_ = has_collections || has_other_functions_;
    shape_.takes_pairs_ = has_others_than_pairs || are_keys_proven_ || has_other_functions_;
  }

  // Writes of {:x 1} and of {:y 2}, and then a read of {:x 1 :y 2}, are hardly of one register.
  void doubt_maps() {
    const auto is_map = [](const Element& value) { return value.kind == Element::Kind::map; };
    if (!all(std::mem_fn(&Sample::writes), is_map)) return;
    std::int64_t most_written = 0;
    std::int64_t most_read = 0;
    for (const Sample& sample : samples_) {
      std::int64_t& most = sample.role <= Role::answer ? most_read : most_written;
      if (is_map(sample.value())) most = std::max(most, sample.value().number());
    }
    if (most_read <= most_written || any(is(Role::cas))) return;
    shape_.doubt_ =
        "each map is taken for one value, although reads have more entries than any write. If the "
        "entries are keys, record transactions such as [[:r :x 1] [:r :y 2]]; if not, say so with "
        "--value-shape";
  }

  std::deque<std::vector<Element>> values_;
  std::vector<Sample> samples_;
  bool has_blank_questions_ = false;
  bool has_other_functions_ = false;
  bool are_keys_proven_ = false;
  ValueShape shape_;
};

ValueShape ValueShape::infer(Parser& parser, bool is_independent, const Deadline& deadline) {
  return ShapeInference(parser, is_independent, deadline).shape();
}

}  // namespace isoproof::jepsen
