#include "frontend/report/innocent_causes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "evidence/words/wording.h"
#include "frontend/formats/assumptions.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/loose_spelling.h"
#include "frontend/formats/reader.h"
#include "model/for_each_op.h"
#include "support/text.h"

namespace isoproof {
namespace {

// Clocks that NTP keeps are rarely further apart.
constexpr double kPlausibleSkewSeconds = 0.25;

// A value that a culprit read: a register's, or an element of a list.
struct SuspectRead {
  TxnId reader;
  KeyId key;
  ValueId value;
  bool starts_list = false;
};

bool is_zero_like(const Datum& datum) {
  const std::string form = loose_value(datum);
  return form == "0" || form.empty() || form == "[]" || form == "{}";
}

bool differ_only_in_case(const Datum& a, const Datum& b) {
  return a.kind == b.kind && a.has_text() && a.text().size() == b.text().size() &&
         std::ranges::equal(a.text(), b.text(),
                            [](char x, char y) { return (x | 0x20) == (y | 0x20); });
}

class Investigation {
 public:
  Investigation(const Report& report, const SubHistories& parts, const ReadOptions& reading)
      : history_(*report.history),
        circumstances_(report.circumstances),
        reading_(reading),
        parts_(parts) {
    for (const Finding& finding : report.findings) {
      for (std::size_t i = 0; i < finding.explanations.size(); ++i) {
        add_reads(finding.result.counterexamples[i], finding.explanations[i]);
        explanations_.push_back(&finding.explanations[i]);
      }
    }
  }

  std::vector<std::string> causes() const {
    std::vector<std::string> found{spelling(), timeout()};
    if (found[0].empty()) found.push_back(missing_writers());
    found.push_back(clocks());
    found.push_back(shape());
    std::erase(found, "");
    return found;
  }

 private:
  void add_reads(const Counterexample& counterexample, const Explanation& explanation) {
    for (const OpId o : counterexample.operations) {
      const Operation& op = history_.op(o);
      const TxnId reader = op.is_read() ? history_.transaction_of(o) : kNone<TxnId>;
      if (!std::ranges::binary_search(explanation.culprits, reader) || !met_.insert(o).second)
        continue;
      if (op.is_scan() || op.is_indirect() || op.is_stray_row() ||
          history_.status(reader) == Status::aborted)
        continue;
      if (op.reads_register()) {
        reads_.push_back({reader, op.key(), op.value()});
        continue;
      }
      bool starts_list = true;
      for (const ValueId element : history_.elements(op.list())) {
        reads_.push_back({reader, op.key(), element, std::exchange(starts_list, false)});
      }
    }
  }

  bool is_unwritten(KeyId key, ValueId value) const {
    return parts_.writers_of(value).empty() && value != history_.initial(key);
  }

  std::string exactly(const Datum& datum) const {
    constexpr std::size_t kLongest = 80;
    const std::string json = to_json(datum);
    return json.size() <= kLongest ? printable(json) : excerpt(json);
  }

  std::string spelling() const {
    if (reading_.loose_values) return "";
    // Only the suspects' keys, however they are spelt, are worth comparing.
    std::map<std::string, std::multimap<std::string, const SuspectRead*>> by_form;
    for (const SuspectRead& read : reads_) {
      by_form[loose_key(history_.datum(read.key))].emplace(loose_value(history_.datum(read.value)),
                                                           &read);
    }
    IdVector<KeyId, const std::multimap<std::string, const SuspectRead*>*> suspects(
        history_.key_count());
    for (const KeyId key : history_.keys()) {
      const auto found = by_form.find(loose_key(history_.datum(key)));
      if (found != by_form.end()) suspects[key] = &found->second;
    }
    IdVector<ValueId, bool> compared(history_.value_count());
    std::string cause;
    const auto compare = [&](KeyId key, ValueId value, OpId write) {
      if (suspects[key] == nullptr || compared[value] || !cause.empty()) return;
      compared[value] = true;
      const auto [first, last] = suspects[key]->equal_range(loose_value(history_.datum(value)));
      for (auto each = first; each != last && cause.empty(); ++each)
        cause = twin(*each->second, key, value, write);
    };
    for_each_write(
        history_, [&](TxnId, OpId o) { compare(history_.op(o).key(), history_.op(o).value(), o); });
    for (const KeyId key : history_.keys()) compare(key, history_.initial(key), kNone<OpId>);
    return cause;
  }

  std::string twin(const SuspectRead& read, KeyId key, ValueId value, OpId write) const {
    const Datum seen = history_.datum(read.value);
    const Datum other = history_.datum(value);
    if (value == read.value || seen == Datum::null()) return "";
    if (!is_unwritten(read.key, read.value) &&
        (key != read.key || differ_only_in_case(seen, other)))
      return "";
    return fmt::format(
        "This may be a matter of spelling: {} read {} from key {}, and {} {} {} key {}. "
        "--loose-values takes such spellings for the same.",
        who(read.reader), exactly(seen), exactly(history_.datum(read.key)),
        write == kNone<OpId> ? "the initial state has"
                             : who(history_.transaction_of(write)) + " wrote",
        exactly(other), write == kNone<OpId> ? "in" : "to", exactly(history_.datum(key)));
  }

  std::string who(TxnId t) const { return "transaction " + show(history_, t); }

  bool may_precede(TxnId writer, TxnId reader) const {
    const std::optional<Time> end = history_.end(reader);
    return !end || history_.start(writer) <= end;
  }

  std::string shape() const {
    for (const SuspectRead& read : reads_) {
      const Datum value = history_.datum(read.value);
      if (!reading_.value_shape.empty() || !value.text().starts_with('{')) continue;
      if (history_.datum(read.key) != Datum::of(jepsen::kSingleRegister)) continue;
      return fmt::format(
          "All of {} is taken for the register's value. If it also holds a key or a "
          "version, --value-shape says where, as in '{{key value}}' or '{{:value value}}'.",
          show(history_, read.value));
    }
    return "";
  }

  std::string timeout() const {
    const std::vector<DoubtfulAbort>& aborts = circumstances_.doubtful_aborts;
    for (const SuspectRead& read : reads_) {
      const std::span<const TxnId> writers = parts_.writers_of(read.value);
      // The last one is the likeliest source.
      for (auto writer = writers.rbegin(); writer != writers.rend(); ++writer) {
        const auto found =
            std::ranges::lower_bound(aborts, *writer, {}, &DoubtfulAbort::transaction);
        if (found == aborts.end() || found->transaction != *writer ||
            !may_precede(*writer, read.reader))
          continue;
        return fmt::format(
            "A likely cause is the :fail with :error {} on line {}, which would have written the "
            "{} "
            "that {} read. After a timeout or a lost connection, a write may yet take effect, so "
            "it should be logged as :info. --timeouts-unknown reads it so.",
            printable(found->error), history_.line(*writer), show(history_, read.value),
            who(read.reader));
      }
    }
    return "";
  }

  // Without times, a zero that is read before the file's first write of its key will also do.
  bool is_read_first(const SuspectRead& read) const {
    for (const TxnId t : history_.transactions()) {
      for (const Operation& op : history_.ops(t)) {
        if (op.key() != read.key) continue;
        if (op.is_read() && op.value() == read.value) return true;
        if (op.is_write() && history_.status(t) == Status::committed) return false;
      }
    }
    return false;
  }

  // Whether the read could have come before every write of its key.
  bool may_be_of_initial_state(const SuspectRead& read) const {
    const std::optional<Time> start = history_.start(read.reader);
    for (const TxnId t : history_.transactions()) {
      if (history_.status(t) != Status::committed || !history_.end(t) || history_.end(t) >= start)
        continue;
      const auto overwrites = [&](const Operation& op) {
        return op.is_write() && op.key() == read.key;
      };
      if (std::ranges::any_of(history_.ops(t), overwrites)) return false;
    }
    return true;
  }

  std::string missing_writers() const {
    if (reading_.excerpt) return "";
    IdVector<KeyId, bool> keys(history_.key_count());
    for (const SuspectRead& read : reads_) keys[read.key] = true;
    const IdVector<ValueId, bool> is_earlier = values_from_before(history_, keys);
    // Each test below is a pass over the history.
    constexpr std::size_t kMostTried = 4;
    std::size_t tried = 0;
    for (const SuspectRead& read : reads_) {
      if (history_.is_list(read.key)) {
        if (read.starts_list && is_unwritten(read.key, read.value)) return excerpt_advice(read);
        continue;
      }
      if (read.value == history_.initial(read.key)) continue;
      const bool is_zero = is_zero_like(history_.datum(read.value));
      if ((!is_earlier[read.value] && !is_zero) || ++tried > kMostTried) continue;
      if (is_read_first(read) ||
          (is_unwritten(read.key, read.value) && may_be_of_initial_state(read))) {
        return initial_advice(read);
      }
    }
    return "";
  }

  std::string excerpt_advice(const SuspectRead& read) const {
    return fmt::format(
        "This may be an excerpt, or lack its initial values: {} read {} from key {}, and no one "
        "here "
        "wrote it before. With --excerpt, such a value comes from before the history.",
        who(read.reader), show(history_, read.value), show(history_, read.key));
  }

  std::string initial_advice(const SuspectRead& read) const {
    const IdVector<ValueId, bool> is_earlier = values_from_before(history_);
    const Datum value = history_.datum(read.value);
    bool is_only_one = history_.datum(history_.initial(read.key)) == Datum::null() &&
                       value.kind != Datum::Kind::version;
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (!op.reads_register() || op.is_scan() || op.is_indirect() || !is_earlier[op.value()])
        continue;
      const Datum other = history_.datum(op.value());
      if (other != value && (other == Datum::null() || op.value() != history_.initial(op.key())))
        is_only_one = false;
    }
    // Under --initial, scans would have to return every key.
    if (!is_only_one || history_.has_scans()) return excerpt_advice(read);
    return fmt::format(
        "The history may lack its initial values: {} read {} from key {} before anyone wrote it. "
        "If "
        "registers start at that value, --initial {} says so.{}",
        who(read.reader), show(history_, read.value), show(history_, read.key),
        printable(shell_word(to_json(value))),
        is_zero_like(value) ? "" : " --excerpt infers each key's initial value from what is read.");
  }

  // How far `early` ended before `late` started, if different clocks may have told the two.
  std::optional<Time> gap_between(TxnId early, TxnId late) const {
    const std::optional<Time> end = history_.end(early);
    const std::optional<Time> start = history_.start(late);
    Time gap = 0;
    if (!end || !start || history_.session(early) == history_.session(late) ||
        __builtin_sub_overflow(*start, *end, &gap) || gap <= 0) {
      return std::nullopt;
    }
    return gap;
  }

  bool is_small(Time gap, TxnId early, TxnId late) const {
    const auto outlasts = [&](TxnId t) {
      Time length = 0;
      return history_.start(t) && history_.end(t) &&
             !__builtin_sub_overflow(*history_.end(t), *history_.start(t), &length) && gap < length;
    };
    const std::optional<int> digits = circumstances_.time_unit->digits_per_second;
    if (digits) return static_cast<double>(gap) <= kPlausibleSkewSeconds * std::pow(10.0, *digits);
    return outlasts(early) || outlasts(late);
  }

  std::string clocks() const {
    if (!circumstances_.time_unit) return "";
    bool rests_on_time = false;
    std::optional<std::pair<Time, const Dependency*>> closest;
    for (const Explanation* explanation : explanations_) {
      for (const Dependency& arrow : explanation->dependencies) {
        if (arrow.kind != Dependency::Kind::real_time) continue;
        rests_on_time = true;
        const std::optional<Time> gap = gap_between(arrow.from, arrow.to);
        if (gap && is_small(*gap, arrow.from, arrow.to) && (!closest || *gap < closest->first))
          closest = {*gap, &arrow};
      }
    }
    for (const SuspectRead& read : reads_) {
      const std::span<const TxnId> writers = parts_.writers_of(read.value);
      if (!rests_on_time || writers.size() != 1 || read.value == history_.initial(read.key))
        continue;
      if (const std::optional<Time> gap = gap_between(read.reader, writers[0])) {
        return clock_advice(
            fmt::format("The clocks most likely disagree: {} read what {} wrote, yet",
                        who(read.reader), who(writers[0])),
            "before that began", *gap);
      }
    }
    if (!closest) return "";
    return clock_advice(
        "This rests on two sessions' clocks, which may disagree: " + who(closest->second->from),
        fmt::format("before {} began", who(closest->second->to)), closest->first);
  }

  std::string clock_advice(std::string_view subject, std::string_view object, Time gap) const {
    const std::string length = spell_duration(gap, *circumstances_.time_unit);
    return fmt::format("{} ended {} {}. {}", subject, length, object,
                       reading_.clock_skew
                           ? "A --clock-skew that much larger allows for it."
                           : fmt::format("--clock-skew {} allows for that much.", length));
  }

  const History& history_;
  const Circumstances& circumstances_;
  const ReadOptions& reading_;
  const SubHistories& parts_;
  std::set<OpId> met_;
  std::vector<SuspectRead> reads_;
  std::vector<const Explanation*> explanations_;
};

}  // namespace

std::vector<std::string> innocent_causes(const Report& report, const SubHistories& parts,
                                         const ReadOptions& reading) {
  return Investigation(report, parts, reading).causes();
}

}  // namespace isoproof
