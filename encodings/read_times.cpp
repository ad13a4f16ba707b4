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
  const std::uint32_t from =
      encoding_.sources.origin(o) == Origin::unique
          ? encoding_.problem.when(encoding_.commit(encoding_.sources.source(o)))
          : earliest;
  const auto first = std::ranges::upper_bound(versions, from, {}, &Version::when) - 1;
  const auto end = first + std::min(versions.end() - first, kMostVersionsTried);
  const auto version = std::ranges::find(first, end, op.value(), &Version::value);
  if (version == end || version->when >= commit) return {earliest, commit};
  const std::uint32_t last =
      version + 1 == versions.end() ? commit : std::min(commit, version[1].when);
  return {std::max(earliest, version->when), std::max(earliest, last)};
}

}  // namespace isoproof
