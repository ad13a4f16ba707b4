#include "frontend/formats/register_export.h"

#include <fmt/core.h>

#include "support/errors.h"

namespace isoproof {
namespace {

// Some checkers read signed numbers and others unsigned ones.
bool is_natural(const Datum& datum) {
  return datum.kind == Datum::Kind::integer && static_cast<std::int64_t>(datum.bits) >= 0;
}

template <typename Visit>
void each_write(const History& history, const Visit& visit) {
  for (const TxnId t : history.transactions()) {
    for (const Operation& op : history.ops(t)) {
      if (op.is_write()) visit(t, op);
    }
  }
}

}  // namespace

RegisterExport::RegisterExport(const History& history, std::string_view format, Carries carries)
    : history_(history), format_(format) {
  for (const KeyId k : history.keys()) {
    if (!history.is_list(k)) continue;
    throw InputError(fmt::format("{} has only registers, and cannot carry the list in key {}",
                                 format, to_json(history.datum(k))));
  }
  choose_numbers();
  if (!keeps_keys_ && !carries.named_keys) {
    notes_.emplace_back("keys are replaced by numbers; no verdict changes");
  }
  if (!carries.empty_transactions) note_empty_transactions();
  settle_outcomes();
  note_details();
  note_repeated_values();
}

std::uint64_t RegisterExport::value(const Operation& op) const {
  if (op.value() == history_.initial(op.key())) return 0;
  return keeps_values_ ? history_.datum(op.value()).bits : std::uint64_t{index(op.value())} + 1;
}

void RegisterExport::refuse_choice(const Operation& op) const {
  throw InputError(fmt::format(
      "{} cannot carry a read that may have come from several places, as the read of {} from key "
      "{} may",
      format_, to_json(history_.datum(op.value())), to_json(history_.datum(op.key()))));
}

void RegisterExport::choose_numbers() {
  bool loses_initial = false;
  for (const KeyId k : history_.keys()) {
    keeps_keys_ = keeps_keys_ && is_natural(history_.datum(k));
    const Datum initial = history_.datum(history_.initial(k));
    loses_initial = loses_initial || (initial != Datum::null() && initial != Datum::of(0L));
  }
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    const Operation& op = history_.op(o);
    if (op.value() == history_.initial(op.key())) continue;
    const Datum value = history_.datum(op.value());
    keeps_values_ = keeps_values_ && is_natural(value) && value.bits != 0;
  }
  if (!keeps_values_ || loses_initial) {
    notes_.push_back(fmt::format("{} are replaced by numbers; no verdict changes",
                                 keeps_values_ ? "initial values" : "values"));
  }
}

void RegisterExport::settle_outcomes() {
  std::vector<TxnId> readers;
  std::size_t unknown = 0;
  for (const TxnId t : history_.transactions()) {
    commits_.push_back(history_.status(t) == Status::committed);
    if (commits_[t]) readers.push_back(t);
    unknown += history_.status(t) == Status::unknown ? 1 : 0;
  }
  if (unknown == 0) return;

  const Groups<ValueId, TxnId> unsure_writers(history_.value_count(), [&](const auto& emit) {
    each_write(history_, [&](TxnId t, const Operation& op) {
      if (history_.status(t) == Status::unknown) emit(op.value(), t);
    });
  });
  const std::size_t certain = readers.size();
  IdVector<ValueId, bool> was_read(history_.value_count());
  for (std::size_t next = 0; next < readers.size(); ++next) {
    for (const Operation& op : history_.ops(readers[next])) {
      if (!op.is_read() || was_read[op.value()]) continue;
      was_read[op.value()] = true;
      for (const TxnId writer : unsure_writers[op.value()]) {
        if (!commits_[writer]) readers.push_back(writer);
        commits_[writer] = true;
      }
    }
  }
  const std::size_t observed = readers.size() - certain;
  notes_.push_back(fmt::format(
      "unknown outcomes are settled: {} committed, because their values were read, and {} "
      "aborted; {}",
      observed, unknown - observed,
      observed == 0 ? "no verdict changes"
                    : "a level that held may now be violated, if values repeat or if each session "
                      "has its own execution"));
}

void RegisterExport::note_details() {
  bool levels = false;
  bool timestamps = false;
  for (const TxnId t : history_.transactions()) {
    levels = levels || history_.level(t).has_value();
    timestamps = timestamps || history_.commit_timestamp(t).has_value();
  }
  notes_.emplace_back("the names of transactions and sessions are lost");
  if (history_.has_times()) {
    notes_.emplace_back("start and end times are lost, so real-time levels cannot be checked");
  }
  if (levels) notes_.emplace_back("transactions' own levels are lost, so mixed cannot be checked");
  if (timestamps) notes_.emplace_back("commit timestamps are lost; no verdict changes");
}

void RegisterExport::note_empty_transactions() {
  if (history_.operation_count() == 0) {
    throw InputError(fmt::format("{} cannot carry a history without operations", format_));
  }
  std::size_t empty = 0;
  for (const TxnId t : history_.transactions()) empty += history_.ops(t).empty() ? 1 : 0;
  if (empty == 0) return;
  notes_.push_back(
      fmt::format("transactions without operations are left out ({}); no verdict changes", empty));
}

void RegisterExport::note_repeated_values() {
  IdVector<ValueId, bool> present(history_.value_count());
  for (const KeyId k : history_.keys()) present[history_.initial(k)] = true;
  bool repeats = false;
  each_write(history_, [&](TxnId, const Operation& op) {
    repeats = repeats || present[op.value()];
    present[op.value()] = true;
  });
  if (repeats) {
    notes_.emplace_back(
        "a key gets the same value more than once, which most other checkers refuse or misread");
  }
}

}  // namespace isoproof
