#include "evidence/argument/failing_execution.h"

#include <algorithm>

#include "checker/likely_order.h"
#include "checker/refinement_loop.h"

namespace isoproof::proving {
namespace {

// A member of each session that needs an execution. Those that read the most come first: they are
// the likeliest to fail, and the most natural to blame where several do.
std::vector<TxnId> suspects(const History& history) {
  std::vector<std::pair<std::ptrdiff_t, TxnId>> ranked;
  for (const SessionId session : history.sessions()) {
    std::ptrdiff_t reads = 0;
    TxnId member = kNone<TxnId>;
    for (const TxnId t : history.members(session)) {
      if (history.status(t) == Status::aborted) continue;
      reads += std::ranges::count_if(history.ops(t), &Operation::is_read);
      member = t;
    }
    if (member != kNone<TxnId>) ranked.emplace_back(-reads, member);
  }
  std::ranges::sort(ranked);
  std::vector<TxnId> members;
  members.reserve(ranked.size());
  for (const auto& [reads, member] : ranked) members.push_back(member);
  return members;
}

}  // namespace

std::optional<Failure> find_failure(const Sources& sources, const Guarantee& guarantee,
                                    const Deadline& deadline) {
  const std::vector<TxnId> order = likely_order(sources, deadline);
  if (!guarantee.per_session()) {
    Encoding encoding = encode(sources, order, guarantee, {}, deadline);
    const bool needs_lemmas = encoding.demands.anywhere().has_any(kVisibility);
    if (needs_lemmas && !refine_fully(encoding, Engine::automatic, deadline)) return std::nullopt;
    return Failure{std::move(encoding), kNone<TxnId>};
  }
  for (const TxnId member : suspects(sources.history())) {
    const SessionId session = sources.history().session(member);
    Encoding encoding = encode(sources, order, guarantee, {&session, 1}, deadline);
    if (refine_fully(encoding, Engine::automatic, deadline))
      return Failure{std::move(encoding), member};
  }
  return std::nullopt;
}

}  // namespace isoproof::proving
