#include "kernel/replay/sees_sources.h"

#include <algorithm>

namespace isoproof::replaying {

std::optional<TestFailure> SeesSources::find_unseen(TxnId t, std::span<const ReadStates> states) {
  find_sources(t, states);
  forget_stale_reads();
  const ReadStates* interval = states.data();
  for (const OpId o : history_.op_ids(t))
    note_if_stale(o, (interval++)->last, timeline_.pos(t) - 1);
  for (const Source& source : sources_) {
    if (auto fault = test_source(source)) return fault;
  }
  return std::nullopt;
}

// Goes backwards, so that the stale reads noted are always those after the source's read and scan.
std::optional<TestFailure> SeesSources::find_unseen_by_later_reads(
    TxnId t, std::span<const ReadStates> states) {
  find_sources(t, states);
  forget_stale_reads();
  const IdRange<OpId> ops = history_.op_ids(t);
  std::uint32_t noted = ops.last;
  for (auto source = sources_.rbegin(); source != sources_.rend(); ++source) {
    const OpId read = source->read;
    for (; noted - 1 > index(read) && !history_.are_of_one_scan(read, OpId{noted - 1}); --noted) {
      note_if_stale(OpId{noted - 1}, states[noted - 1 - ops.first].last, timeline_.pos(t) - 1);
    }
    if (auto fault = test_source(*source)) return fault;
  }
  return std::nullopt;
}

std::optional<TestFailure> SeesSources::find_unseen_in_session(TxnId t,
                                                               std::span<const ReadStates> states) {
  using SessionWriter = std::pair<SessionId, StateIndex>;
  if (!session_writers_) {
    std::vector<SessionWriter> all;
    for (StateIndex state = 1; state <= timeline_.final_state(); ++state)
      all.emplace_back(history_.session(timeline_.producer(state)), state);
    std::ranges::sort(all);
    session_writers_.emplace(history_.key_count(), [&](const auto& emit) {
      for (const SessionWriter& writer : all) {
        for (const Operation& op : history_.ops(timeline_.producer(writer.second))) {
          if (op.is_write()) emit(op.key(), writer);
        }
      }
    });
  }
  const SessionId session = history_.session(t);
  const ReadStates* interval = states.data();
  for (const OpId o : history_.op_ids(t)) {
    const StateIndex last = (interval++)->last;
    if (last + 1 == timeline_.pos(t)) continue;
    const std::span<const SessionWriter> writers = (*session_writers_)[history_.op(o).key()];
    for (auto missed = std::ranges::upper_bound(writers, SessionWriter{session, last});
         missed != writers.end() && *missed < SessionWriter{session, timeline_.pos(t)}; ++missed) {
      const TxnId u = timeline_.producer(missed->second);
      if (u < t)
        return TestFailure{
            .kind = TestFailure::Kind::misses, .op = o, .other = u, .tie = Tie::session};
    }
  }
  return std::nullopt;
}

void SeesSources::forget_stale_reads() {
  stalest_.resize(history_.key_count());
  for (const KeyId key : stale_keys_) stalest_[key] = {};
  stale_keys_.clear();
}

void SeesSources::note_if_stale(OpId o, StateIndex last, StateIndex parent) {
  if (last == parent) return;
  StaleRead& stalest = stalest_[history_.op(o).key()];
  if (stalest.op == kNone<OpId>) stale_keys_.push_back(history_.op(o).key());
  if (stalest.op == kNone<OpId> || last < stalest.last) stalest = {o, last};
}

// After t's own write, `first` is 0.
void SeesSources::find_sources(TxnId t, std::span<const ReadStates> states) {
  is_source_.resize(timeline_.final_state() + 1);
  for (const Source& source : sources_) is_source_[source.state] = false;
  sources_.clear();
  const StateIndex oldest = std::ranges::min(states, {}, &ReadStates::last).last;
  const auto add = [&](StateIndex state, OpId read) {
    if (state == timeline_.pos(t) || is_source_[state]) return;
    is_source_[state] = true;
    sources_.push_back({state, read});
  };
  const ReadStates* interval = states.data();
  for (const OpId o : history_.op_ids(t)) {
    const Operation& op = history_.op(o);
    const StateIndex first = (interval++)->first;
    if (first <= oldest) continue;
    if (op.reads_register()) add(first, o);
    for (ListId list = op.reads_list() ? op.list() : kEmptyList; list != kEmptyList;
         list = history_.node(list).prefix) {
      const StateIndex state = timeline_.appended_at(history_.node(list).last);
      if (state <= oldest) break;
      add(state, o);
    }
  }
}

std::optional<TestFailure> SeesSources::test_source(const Source& source) {
  const OpId read = read_that_misses(source.state);
  if (read == kNone<OpId>) return std::nullopt;
  TestFailure fault{.kind = TestFailure::Kind::misses,
                    .op = read,
                    .other = timeline_.producer(source.state),
                    .tie = Tie::reads_from};
  if (history_.op(source.read).reads_register()) fault.remedies = {{source.read, source.state - 1}};
  return fault;
}

// Walks the smaller side, or a bulk load would be scanned once for each of its readers.
OpId SeesSources::read_that_misses(StateIndex source) {
  constexpr std::size_t kScansPerSearch = 16;
  const std::span<const Operation> ops = history_.ops(timeline_.producer(source));
  if (ops.size() > kScansPerSearch * stale_keys_.size()) {
    for (const KeyId key : stale_keys_) {
      if (stalest_[key].last < source && writes(source, key)) return stalest_[key].op;
    }
    return kNone<OpId>;
  }
  for (const Operation& op : ops) {
    if (op.is_read()) continue;
    const StaleRead& stalest = stalest_[op.key()];
    if (stalest.op != kNone<OpId> && stalest.last < source) return stalest.op;
  }
  return kNone<OpId>;
}

bool SeesSources::writes(StateIndex state, KeyId key) {
  if (!writers_) {
    writers_.emplace(history_.key_count(), [&](const auto& emit) {
      for (StateIndex writer = 1; writer <= timeline_.final_state(); ++writer) {
        for (const Operation& op : history_.ops(timeline_.producer(writer))) {
          if (op.is_write()) emit(op.key(), writer);
        }
      }
    });
  }
  return std::ranges::binary_search((*writers_)[key], state);
}

}  // namespace isoproof::replaying
