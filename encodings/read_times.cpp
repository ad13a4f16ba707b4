#include "encodings/read_times.h"

#include <algorithm>

namespace isoproof {
namespace {

// A value that is rarer than this must not cost a pass over the key for each read.
constexpr std::ptrdiff_t kMostVersionsTried = 128;

}  // namespace

ReadTimes::ReadTimes(const Encoding& encoding)
    : encoding_(encoding), versions_(encoding.history.key_count(), [&](const auto& emit) {
        const History& history = encoding.history;
        for (const KeyId key : history.keys()) emit(key, Version{0, history.initial(key)});
        // Each session's execution comes here, and the list of writes is far quicker to walk.
        if (!encoding.sources.has_ambiguous_reads()) {
          for (const auto& [cell, writer] : encoding.problem.writes())
            emit(KeyId{index(cell)}, Version{encoding.problem.when(writer), kNone<ValueId>});
          return;
        }
        for (const TxnId t : encoding.transactions) {
          for (const OpId o : history.op_ids(t)) {
            if (!encoding.sources.is_last_write(o)) continue;
            emit(history.op(o).key(),
                 Version{encoding.problem.when(encoding.commit(t)), history.op(o).value()});
          }
        }
      }) {}

ReadTimes::Span ReadTimes::of(TxnId t, OpId o, std::uint32_t earliest) const {
  const Operation& op = encoding_.history.op(o);
  const std::uint32_t commit = encoding_.problem.when(encoding_.commit(t));
  const std::span<const Version> versions = versions_[op.key()];
  earliest = std::min(earliest, commit);
  const bool is_repeated = encoding_.sources.origin(o) == Origin::ambiguous;
  const std::uint32_t from =
      is_repeated ? earliest
                  : encoding_.problem.when(encoding_.commit(encoding_.sources.source(o)));
  const auto first = std::ranges::upper_bound(versions, from, {}, &Version::when) - 1;
  const auto end = first + std::min(versions.end() - first, kMostVersionsTried);
  const auto version =
      is_repeated ? std::find_if(first, end,
                                 [&](const Version& each) {
                                   return encoding_.history.accepts(op.value(), each.value);
                                 })
                  : first;
  if (version == end || version->when >= commit) return {earliest, commit};
  const std::uint32_t last =
      version + 1 == versions.end() ? commit : std::min(commit, version[1].when);
  return {std::max(earliest, version->when), std::max(earliest, last)};
}

}  // namespace isoproof
