#include "encodings/read_times.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "model/for_each_op.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::encoding;
constexpr std::uint32_t kForever = std::numeric_limits<std::uint32_t>::max();

}  // namespace

template <typename Visit>
void ReadTimes::for_each_version(const Visit& visit) const {
  const History& history = encoding_.history;
  for (const KeyId key : history.keys()) visit(key, Version{0, history.initial(key)});
  for_each_op(
      history, encoding_.transactions,
      [&](TxnId, OpId o) { return encoding_.sources.is_last_write(o); },
      [&](TxnId t, OpId o) {
        visit(history.op(o).key(),
              Version{encoding_.problem.when(encoding_.commit(t)), history.op(o).value()});
      });
}

ReadTimes::ReadTimes(const Encoding& encoding)
    : encoding_(encoding), lifetimes_(encoding.history.value_count(), Span{kForever, kForever}) {
  IdVector<KeyId, ValueId> latest(encoding.history.key_count(), kNone<ValueId>);
  for_each_version([&](KeyId key, Version version) {
    const ValueId previous = std::exchange(latest[key], version.value);
    if (previous != kNone<ValueId>) lifetimes_[previous].last = version.when;
    lifetimes_[version.value] = {version.when, kForever};
  });
}

std::optional<ReadTimes::Span> ReadTimes::search(const Operation& read, bool is_repeated,
                                                 std::uint32_t from) {
  const History& history = encoding_.history;
  if (!is_repeated) {
    const ValueId value = read.reads_register()       ? read.value()
                          : read.list() == kEmptyList ? history.initial(read.key())
                                                      : history.node(read.list()).last;
    if (lifetimes_[value].first == from) return lifetimes_[value];
  }
  if (!versions_)
    versions_.emplace(history.key_count(), [&](const auto& emit) { for_each_version(emit); });
  const std::span<const Version> versions = (*versions_)[read.key()];
  const auto first = std::ranges::upper_bound(versions, from, {}, &Version::when) - 1;
  const auto end = first + std::min(versions.end() - first, kMostVersionsTried);
  const auto version = std::find_if(first, end, [&](const Version& each) {
    return !is_repeated || history.accepts(read.value(), each.value);
  });
  if (version == end) return std::nullopt;
  return Span{version->when, version + 1 == versions.end() ? kForever : version[1].when};
}

ReadTimes::Span ReadTimes::of(TxnId t, OpId o, std::uint32_t earliest) {
  const std::uint32_t commit = encoding_.problem.when(encoding_.commit(t));
  earliest = std::min(earliest, commit);
  const bool is_repeated = encoding_.sources.origin(o) == Origin::ambiguous;
  const std::uint32_t from =
      is_repeated ? earliest
                  : encoding_.problem.when(encoding_.commit(encoding_.sources.source(o)));
  const std::optional<Span> version = search(encoding_.history.op(o), is_repeated, from);
  if (!version || version->first >= commit) return {earliest, commit};
  return {std::max(earliest, version->first), std::max(earliest, std::min(commit, version->last))};
}

}  // namespace isoproof
