#include "model/reference/replay/sees_sources.h"

#include <algorithm>

namespace isoproof::replaying {

std::optional<TestFailure> SeesSources::find_unseen(TxnId t, std::span<const ReadStates> states) {
  note_stale_reads(t, states);
  const ReadStates* interval = states.data();
  for (const OpId o : history_.op_ids(t)) {
    if (auto fault = test_sources_of(o, (interval++)->first, timeline_.pos(t))) return fault;
  }
  return std::nullopt;
}

void SeesSources::note_stale_reads(TxnId t, std::span<const ReadStates> states) {
  stalest_.resize(history_.key_count());
  tested_for_.resize(timeline_.final_state() + 1);
  for (const KeyId key : stale_keys_) stalest_[key] = {};
  stale_keys_.clear();

  const StateIndex parent = timeline_.pos(t) - 1;
  oldest_ = parent;
  const ReadStates* interval = states.data();
  for (const OpId o : history_.op_ids(t)) {
    const StateIndex last = (interval++)->last;
    if (last == parent) continue;
    oldest_ = std::min(oldest_, last);
    StaleRead& stalest = stalest_[history_.op(o).key()];
    if (stalest.op == kNone<OpId>) stale_keys_.push_back(history_.op(o).key());
    if (stalest.op == kNone<OpId> || last < stalest.last) stalest = {o, last};
  }
}

// Every read sees a source up to `oldest_`. After t's own write, `first` is 0.
std::optional<TestFailure> SeesSources::test_sources_of(OpId read, StateIndex first,
                                                        StateIndex reader) {
  const Operation& op = history_.op(read);
  if (first <= oldest_) return std::nullopt;
  if (op.kind() == OpKind::read) {
    std::optional<TestFailure> fault = test_source(first, reader);
    if (fault) fault->remedies = {{read, first - 1}};
    return fault;
  }
  for (ListId list = op.list(); list != kEmptyList; list = history_.node(list).prefix) {
    const StateIndex source = timeline_.appended_at(history_.node(list).last);
    if (source <= oldest_) break;
    if (source == reader) continue;
    if (auto fault = test_source(source, reader)) return fault;
  }
  return std::nullopt;
}

std::optional<TestFailure> SeesSources::test_source(StateIndex source, StateIndex reader) {
  if (tested_for_[source] == reader) return std::nullopt;
  tested_for_[source] = reader;
  const OpId read = read_that_misses(source);
  if (read == kNone<OpId>) return std::nullopt;
  return TestFailure{.kind = TestFailure::Kind::misses,
                     .op = read,
                     .other = timeline_.producer(source),
                     .tie = Tie::reads_from};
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
