// The small changes that might get a transaction past its obstacle, and the draw among them.
#pragma once

#include <optional>
#include <random>
#include <unordered_map>

#include "checker/hints/repair/least_views.h"

namespace isoproof::guessing {

struct Repair {
  enum class Kind : std::uint8_t {
    // `second` is to go before `first`.
    swap,
    // The read, which is `first`'s, is not to see `second`. It may see `instead`.
    avoid,
    // Whether `first`, whose outcome is unknown, counts as committed.
    include,
    exclude,
  };
  Kind kind;
  TxnId first;
  TxnId second = kNone<TxnId>;
  OpId read = kNone<OpId>;
  TxnId instead = kNone<TxnId>;
};

class Repairs {
 public:
  Repairs(const Sources& sources, Demands demands, const CandidateOrder& line,
          const IdVector<TxnId, bool>& included, const LeastViews& views)
      : sources_(sources),
        history_(sources.history()),
        demands_(demands),
        line_(line),
        included_(included),
        views_(views) {}

  // The less a repair disturbs, and the less often it has been tried, the likelier it is.
  std::optional<Repair> draw(const LeastViews::Obstacle& obstacle);
  void forget_tries() { tries_.clear(); }
  // In the units of LeastViews::work().
  std::uint64_t work() const { return work_; }

 private:
  std::uint32_t& tries_of(const Repair& repair);
  // `cost` is about how many places it disturbs.
  void offer(const Repair& repair, double cost);
  void offer_swap(TxnId earlier, TxnId later);
  void offer_exclusion(TxnId t);
  void offer_other_sources(TxnId t, const LeastViews::Obstacle& obstacle);
  void offer_shorter_prefixes(TxnId t);
  void offer_cuts(Position missed, Position reader);
  void offer_other_choices(Position reader, const LeastViews::Edge& edge);
  LeastViews::Edge edge_towards(Position missed, Position at);
  bool is_choice(const LeastViews::Edge& edge) const;
  bool is_overwrite(const LeastViews::Edge& edge) const;

  const Sources& sources_;
  const History& history_;
  Demands demands_;
  const CandidateOrder& line_;
  const IdVector<TxnId, bool>& included_;
  const LeastViews& views_;

  // It is seeded alike every time, so a history always gets the same witness.
  std::minstd_rand random_;
  // By pair of transactions.
  std::unordered_map<std::uint64_t, std::uint32_t> tries_;
  std::vector<Repair> offered_;
  std::vector<double> log_weights_;
  std::uint64_t work_ = 0;
};

}  // namespace isoproof::guessing
