// What some facts say about the line of moments.
#pragma once

#include <set>

#include "kernel/certificate.h"

namespace isoproof::certifying {

// Whose moment it is. kNone for the end, a choice and a past.
inline TxnId owner_of(const History& history, const Moment& moment) {
  if (moment.kind == Moment::Kind::end || moment.kind >= Moment::Kind::choice) return kNone<TxnId>;
  return moment.operation == kNone<OpId> ? moment.transaction
                                         : history.transaction_of(moment.operation);
}

class Line {
 public:
  Line(const History& history, std::set<Certificate::Fact> facts)
      : history_(history), facts_(std::move(facts)) {}

  // By a chain of the facts, and of some that need no saying: a transaction's other moments precede
  // its commit, and the end follows every past, and the commit of one that is known to have
  // committed.
  bool precedes(const Moment& a, const Moment& b) const {
    if (facts_.contains({a, b})) return true;
    std::set<Moment> reached;
    std::vector<Moment> pending{a};
    const auto reach = [&](const Moment& next) {
      if (reached.insert(next).second) pending.push_back(next);
    };
    while (!pending.empty()) {
      const Moment at = pending.back();
      pending.pop_back();
      if (const TxnId t = owner_of(history_, at); t != kNone<TxnId>) {
        if (at.kind != Moment::Kind::commit) reach(Moment::commit(t));
        if (history_.status(t) == Status::committed) reach(Moment::end());
      }
      if (at.kind == Moment::Kind::past) reach(Moment::end());
      if (reached.contains(b)) return true;
      // The end sorts first among moments.
      for (auto fact = facts_.lower_bound({at, Moment::end()});
           fact != facts_.end() && fact->earlier == at; ++fact) {
        reach(fact->later);
      }
    }
    return reached.contains(b);
  }

 private:
  const History& history_;
  std::set<Certificate::Fact> facts_;
};

}  // namespace isoproof::certifying
