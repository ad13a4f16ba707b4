#include "encodings/symmetry.h"

#include <algorithm>
#include <array>

#include "encodings/real_time_bounds.h"

namespace isoproof {

void break_symmetries(Encoding& encoding, const Guarantee& guarantee) {
  using enum Level;
  const History& history = encoding.history;
  const Demands demands = encoding.demands.anywhere();
  constexpr std::array kBlindToSessions{snapshot_isolation, strong_snapshot_isolation, serializable,
                                        strict_serializable};
  for (const Level part : guarantee.parts) {
    if (std::ranges::count(kBlindToSessions, part) == 0) return;
  }

  std::vector<TxnId> open;
  for (const TxnId t : encoding.transactions) {
    if (encoding.is_optional(t)) open.push_back(t);
  }
  const auto start = [&](TxnId t) { return Lifetime::of(history, demands, t).start; };
  const auto do_the_same = [&](TxnId a, TxnId b) {
    return std::ranges::equal(history.ops(a), history.ops(b));
  };
  std::ranges::stable_sort(open, [&](TxnId a, TxnId b) {
    if (do_the_same(a, b)) return std::pair(start(a), a) < std::pair(start(b), b);
    return std::ranges::lexicographical_compare(history.ops(a), history.ops(b));
  });
  for (std::size_t i = 1; i < open.size(); ++i) {
    if (!do_the_same(open[i - 1], open[i])) continue;
    encoding.problem.before(encoding.commit(open[i - 1]), encoding.commit(open[i]),
                            because(Rule::interchangeable, open[i]));
  }
}

}  // namespace isoproof
