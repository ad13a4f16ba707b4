#include "frontend/formats/register_export.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/errors.h"

namespace isoproof {
namespace {

// Some checkers read signed numbers and others unsigned ones.
bool is_natural(const Datum& datum) {
  return datum.kind == Datum::Kind::integer && static_cast<std::int64_t>(datum.bits()) >= 0;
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

RegisterExport::RegisterExport(const History& history, std::string_view format,
                               const Carries& carries)
    : history_(history), format_(format) {
  refuse_sets_of_values(history, format);
  for (const KeyId k : history.keys()) {
    if (!history.is_list(k)) continue;
    throw InputError(fmt::format("{} has only registers, and cannot carry the list in key {}",
                                 format, to_json(history.datum(k))));
  }
  choose_numbers();
  if (!keeps_keys_ && !carries.named_keys) {
    notes_.emplace_back("keys are replaced by numbers; no verdict changes");
  }
  settle_outcomes();
  choose_operations(carries.dirty_writes);
  note_quirks(carries);
  note_details();
  note_repeated_values();
}

std::uint64_t RegisterExport::value(const Operation& op) const {
  if (op.value() == history_.initial(op.key())) return 0;
  return keeps_values_ ? history_.datum(op.value()).bits() : std::uint64_t{index(op.value())} + 1;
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
    keeps_values_ = keeps_values_ && is_natural(value) && value.bits() != 0;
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

std::vector<OpId> RegisterExport::operations(TxnId t) const {
  std::vector<OpId> kept;
  for (const OpId o : history_.op_ids(t)) {
    if (keeps_[o]) kept.push_back(o);
  }
  return kept;
}

void RegisterExport::choose_operations(bool with_dirty_writes) {
  IdVector<ValueId, bool> lacks_source(history_.value_count());
  for (const TxnId t : history_.transactions()) {
    for (const Operation& op : history_.ops(t)) {
      keeps_.push_back(commits_[t]);
      if (commits_[t] && op.is_read() && value(op) != 0) lacks_source[op.value()] = true;
    }
  }
  each_write(history_, [&](TxnId t, const Operation& op) {
    if (commits_[t]) lacks_source[op.value()] = false;
  });
  std::size_t aborted = 0;
  std::size_t empty = 0;
  bool has_dirty_reads = false;
  for (const SessionId s : history_.sessions()) {
    std::vector<TxnId> members;
    for (const TxnId t : history_.members(s)) {
      for (const OpId o : history_.op_ids(t)) {
        const Operation& op = history_.op(o);
        if (commits_[t] || !op.is_write() || !lacks_source[op.value()]) continue;
        lacks_source[op.value()] = false;
        has_dirty_reads = true;
        keeps_[o] = with_dirty_writes;
      }
      operations(t).empty() ? void(++(commits_[t] ? empty : aborted)) : members.push_back(t);
    }
    if (!members.empty()) sessions_.push_back(std::move(members));
  }
  if (sessions_.empty()) {
    throw InputError(fmt::format(
        "{} needs a committed transaction with operations, and this history has none", format_));
  }
  if (aborted > 0) {
    notes_.push_back(
        fmt::format("aborted transactions are left out ({}), since other checkers refuse or "
                    "miscount them; no verdict changes",
                    aborted));
  }
  if (empty > 0) {
    notes_.push_back(fmt::format(
        "transactions without operations are left out ({}); no verdict changes", empty));
  }
  if (has_dirty_reads && with_dirty_writes) {
    notes_.emplace_back(
        "an aborted transaction keeps only its writes that are read; AWDIT takes them for "
        "committed, and so may miss the dirty read");
  } else if (has_dirty_reads) {
    notes_.emplace_back("a read of an aborted write becomes a read of a value that no one wrote");
  }
  if (std::find(lacks_source.begin(), lacks_source.end(), true) != lacks_source.end()) {
    notes_.emplace_back(
        "a value is read that no one wrote, on which other checkers may stop with an error and "
        "give no verdict");
  }
}

void RegisterExport::note_quirks(const Carries& carries) {
  struct Access {
    TxnId reader = kNone<TxnId>;
    TxnId writer = kNone<TxnId>;
    TxnId reader_of_own = kNone<TxnId>;
    bool is_read_initially = false;
  };
  IdVector<KeyId, Access> keys(history_.key_count());
  bool rereads = false;
  bool revisits = false;
  for (const TxnId t : history_.transactions()) {
    for (const OpId o : operations(t)) {
      const Operation& op = history_.op(o);
      Access& key = keys[op.key()];
      revisits |= key.writer == t;
      rereads |= op.is_write() ? key.reader_of_own == t : key.reader == t && key.writer != t;
      key.is_read_initially |= op.is_read() && value(op) == 0;
      (op.is_write() ? key.writer : key.writer == t ? key.reader_of_own : key.reader) = t;
    }
  }
  if (rereads && !carries.misjudges_rereads.empty()) {
    notes_.push_back(
        fmt::format("a transaction reads a key twice, or overwrites a write of its own that it has "
                    "read, which {} may take for a violation",
                    carries.misjudges_rereads));
  }
  if (revisits && !carries.misjudges_own_writes.empty()) {
    notes_.push_back(
        fmt::format("a transaction reads or writes a key that it has written, which {} refuses",
                    carries.misjudges_own_writes));
  }
  if (std::ranges::any_of(keys, [](const Access& key) {
        return key.is_read_initially && key.writer != kNone<TxnId>;
      })) {
    notes_.emplace_back(
        "other checkers do not always put the initial state first, and so may miss a stale read of "
        "it");
  }
}

void RegisterExport::note_repeated_values() {
  IdVector<ValueId, bool> present(history_.value_count());
  for (const KeyId k : history_.keys()) present[history_.initial(k)] = true;
  bool repeats = false;
  each_write(history_, [&](TxnId t, const Operation& op) {
    if (!commits_[t]) return;
    repeats = repeats || present[op.value()];
    present[op.value()] = true;
  });
  if (repeats) {
    notes_.emplace_back(
        "a key gets the same value more than once, which most other checkers refuse or misread");
  }
}

}  // namespace isoproof
