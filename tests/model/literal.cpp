#include "tests/model/literal.h"

#include <algorithm>
#include <functional>
#include <set>

namespace isoproof::tests {
namespace {

using Contents = std::vector<ValueId>;
// A transaction is known by its position, from 1.
using Pos = int;
using Positions = std::set<Pos>;

struct Step {
  Operation op;
  bool readable = true;
  Pos first = 0;
  Pos last = 0;
  Positions sources;
};

class Literal {
 public:
  Literal(const History& history, const Guarantee& guarantee, const std::vector<TxnId>& order,
          std::optional<SessionId> session)
      : history_(history), guarantee_(guarantee), order_(order), session_(session) {
    IdVector<KeyId, Contents> state;
    for (const KeyId k : history.keys()) {
      state.add(history.is_list(k) ? Contents{} : Contents{history.initial(k)});
    }
    states_.push_back(state);
    for (const TxnId t : order) {
      for (const Operation& op : history.ops(t)) apply(op, state[op.key()]);
      states_.push_back(state);
      everyone_.insert(static_cast<Pos>(everyone_.size()) + 1);
    }
    steps_.resize(states_.size());
  }

  // Gives read states to the operations from t's next one on, in every possible way.
  bool some_choice_passes(Pos t) {
    if (t > std::ssize(order_)) return all(everyone_, [&](Pos u) { return passes(u); });
    if (steps_[t].size() == history_.ops(id(t)).size()) return some_choice_passes(t + 1);
    for (const Step& step : ways(t, history_.ops(id(t))[steps_[t].size()])) {
      steps_[t].push_back(step);
      if (some_choice_passes(t)) return true;
      steps_[t].pop_back();
    }
    return false;
  }

 private:
  using Relation = std::function<bool(Pos u, Pos t)>;
  using Test = std::function<bool(Pos)>;
  using StepTest = std::function<bool(const Step&)>;

  static void apply(const Operation& op, Contents& contents) {
    if (op.writes_register()) contents.clear();
    if (op.is_write()) contents.push_back(op.value());
  }
  static bool all(const Positions& set, const Test& test) { return std::ranges::all_of(set, test); }
  bool all_ops(Pos t, const StepTest& test) const { return std::ranges::all_of(steps_[t], test); }
  TxnId id(Pos t) const { return order_[t - 1]; }

  Positions where(const Test& test) const {
    Positions found;
    std::ranges::copy_if(everyone_, std::inserter(found, found.end()), test);
    return found;
  }

  bool writes(Pos t, std::optional<KeyId> key = {}) const {
    return std::ranges::any_of(history_.ops(id(t)), [&](const Operation& op) {
      return op.is_write() && (!key || op.key() == *key);
    });
  }

  std::vector<Step> ways(Pos t, const Operation& op) const {
    if (op.is_write()) return {{op, true, 0, t - 1, {}}};
    const bool is_list = op.reads_list();
    const Contents seen = is_list ? history_.elements(op.list()) : Contents{op.value()};
    const auto is_seen = [&](const Contents& held) {
      return is_list ? held == seen : history_.accepts(op.value(), held[0]);
    };
    const auto sources = [&](Pos state) {
      return where([&](Pos u) { return is_list ? u <= state && writes(u, op.key()) : u == state; });
    };

    Contents own = states_[t - 1][op.key()];
    bool has_written = false;
    for (const Step& earlier : steps_[t]) {
      if (earlier.op.key() != op.key()) continue;
      apply(earlier.op, own);
      has_written |= earlier.op.is_write();
    }
    if (has_written && !is_seen(own)) return {{op, false}};
    if (has_written && !is_list) return {{op, true, 0, t - 1, {}}};
    if (has_written) {
      const Positions appenders = sources(t - 1);
      return {{op, true, appenders.empty() ? 0 : *appenders.rbegin(), t - 1, appenders}};
    }

    std::vector<Step> found;
    for (Pos s = 0; s < std::ssize(states_); ++s) {
      if (s == t || !is_seen(states_[s][op.key()]) || (s > 0 && !writes(s, op.key()))) continue;
      Pos last = s;
      while (last + 1 < t && !writes(last + 1, op.key())) ++last;
      found.push_back(s < t ? Step{op, true, s, last, sources(s)} : Step{op, false});
    }
    return found.empty() ? std::vector<Step>{{op, false}} : found;
  }

  bool preread(Pos t) const {
    return all_ops(t, [](const Step& o) { return o.readable; });
  }
  bool complete(Pos s, Pos t) const {
    return s < t && all_ops(t, [&](const Step& o) { return o.first <= s && s <= o.last; });
  }
  bool at_most_last(Pos s, Pos t) const {
    return all_ops(t, [&](const Step& o) { return s <= o.last; });
  }
  // Of each operation a of t that comes before b, but for the reads of one scan.
  bool all_pairs(Pos t, const std::function<bool(const Step& a, const Step& b)>& test) const {
    std::size_t start = 0;
    for (std::size_t b = 0; b < steps_[t].size(); ++b) {
      if (!steps_[t][b].op.in_scan()) start = b;
      for (std::size_t a = 0; a < start; ++a) {
        if (!test(steps_[t][a], steps_[t][b])) return false;
      }
    }
    return true;
  }
  bool irc(Pos t) const {
    return all_pairs(t, [](const Step& a, const Step& b) { return a.first <= b.last; });
  }
  bool reads_from(Pos u, Pos t) const {
    return !all_ops(t, [&](const Step& o) { return !o.sources.contains(u); });
  }
  bool sees(Pos u, Pos t) const {
    return all_ops(t, [&](const Step& o) { return !writes(u, o.op.key()) || u <= o.last; });
  }
  bool share_a_written_key(Pos u, Pos t) const {
    return !all_ops(t, [&](const Step& o) { return o.op.is_read() || !writes(u, o.op.key()); });
  }
  bool earlier_in_session(Pos u, Pos t) const {
    return id(u) < id(t) && history_.session(id(u)) == history_.session(id(t));
  }
  Positions earlier(Pos t) const {
    return where([&](Pos u) { return earlier_in_session(u, t); });
  }
  Positions preceding(Pos t) const {
    return where([&](Pos u) {
      const std::optional<Time> end = history_.end(id(u)), start = history_.start(id(t));
      return end && start && *end < *start;
    });
  }
  static bool after(const Positions& set, Pos t) { return set.empty() || *set.rbegin() < t; }

  bool sees_all_reached(Pos t, const Relation& edge) const {
    Positions reached = where([&](Pos u) { return edge(u, t); });
    for (std::size_t before = 0; before != reached.size();) {
      before = reached.size();
      reached.merge(
          where([&](Pos u) { return !all(reached, [&](Pos v) { return !edge(u, v); }); }));
    }
    return all(reached, [&](Pos u) { return sees(u, t); });
  }

  bool has_snapshot(Pos t, const Positions& included, bool without_conflicts) const {
    for (Pos s = 0; s < t; ++s) {
      const auto harmless = [&](Pos u) { return u <= s || u >= t || !share_a_written_key(u, t); };
      if (!complete(s, t) || !after(included, s + 1)) continue;
      if (!without_conflicts || all(everyone_, harmless)) return true;
    }
    return false;
  }

  bool lists_agree(Pos t) const {
    return all_ops(t, [&](const Step& o) {
      if (!o.op.reads_list()) return true;
      const Contents& appended = states_.back()[o.op.key()];
      auto next = appended.begin();
      for (const ValueId element : history_.elements(o.op.list())) {
        const auto place = std::ranges::find(appended, element);
        if (place == appended.end()) continue;
        if (place != next) return false;
        next = place + 1;
      }
      return true;
    });
  }

  bool own_test(Level level, Pos t) const {
    if (level == Level::read_uncommitted) return lists_agree(t);
    if (level == Level::strong_session_read_uncommitted)
      return lists_agree(t) && after(earlier(t), t);
    if (level == Level::strong_read_uncommitted) return lists_agree(t) && after(preceding(t), t);
    if (!preread(t)) return false;
    switch (level) {
      case Level::strong_session_read_committed:
        return after(earlier(t), t);
      case Level::strong_read_committed:
        return after(preceding(t), t);
      case Level::monotonic_atomic_view:
        return all_pairs(t, [&](const Step& a, const Step& b) {
          return all(a.sources, [&](Pos u) { return !writes(u, b.op.key()) || u <= b.last; });
        });
      case Level::cursor_stability:
        return all_ops(t, [&](const Step& o) {
          return !o.op.is_item_read() || !writes(t, o.op.key()) || o.last == t - 1;
        });
      case Level::repeatable_read:
        return all_ops(t, [&](const Step& o) { return !o.op.is_item_read() || o.last == t - 1; });
      case Level::strong_session_read_atomic:
        return own_test(Level::read_atomic, t) &&
               all(earlier(t), [&](Pos u) { return u < t && sees(u, t); });
      case Level::read_atomic:
        return all(everyone_, [&](Pos u) { return !reads_from(u, t) || sees(u, t); });
      case Level::parallel_snapshot_isolation:
        return sees_all_reached(t, [&](Pos u, Pos v) {
          return reads_from(u, v) || (u < v && share_a_written_key(u, v));
        });
      case Level::snapshot_isolation:
        return has_snapshot(t, {}, true);
      case Level::strong_session_snapshot_isolation:
        return has_snapshot(t, earlier(t), true);
      case Level::strong_snapshot_isolation:
        return has_snapshot(t, preceding(t), true);
      case Level::serializable:
        return complete(t - 1, t);
      case Level::strong_session_serializable:
        return complete(t - 1, t) && after(earlier(t), t);
      case Level::strict_serializable:
        return complete(t - 1, t) && after(preceding(t), t);
      case Level::sequential:
        return irc(t) && all(earlier(t), [&](Pos u) { return u < t && at_most_last(u, t); });
      case Level::prefix:
        return has_snapshot(t, earlier(t), false);
      case Level::transactional_causal:
        return after(earlier(t), t) && sees_all_reached(t, [&](Pos u, Pos v) {
                 return reads_from(u, v) || earlier_in_session(u, v);
               });
      case Level::read_my_writes:
        return all(earlier(t), [&](Pos u) { return !writes(u) || at_most_last(u, t); });
      case Level::monotonic_reads:
        return irc(t) && all(earlier(t), [&](Pos u) {
                 return all_ops(u, [&](const Step& p) { return at_most_last(p.first, t); });
               });
      case Level::causal:
        return irc(t) && all(earlier(t), [&](Pos u) { return at_most_last(u, t); });
      default:
        return true;
    }
  }

  bool rule_for_everyone(Level level, Pos t) const {
    switch (level) {
      case Level::monotonic_writes:
        return !writes(t) || all(earlier(t), [&](Pos u) { return !writes(u) || u < t; });
      case Level::writes_follow_reads:
        return preread(t) && (!writes(t) || all(earlier(t), [&](Pos u) {
                 return all_ops(u, [&](const Step& p) { return p.first < t; });
               }));
      case Level::causal:
        return preread(t) && after(earlier(t), t);
      default:
        return true;
    }
  }

  bool passes(Pos t) const {
    const bool tested = !session_ || history_.session(id(t)) == *session_;
    return std::ranges::all_of(guarantee_.parts, [&](Level part) {
      const std::optional<Level> own = part == Level::mixed ? history_.level(id(t)) : part;
      return rule_for_everyone(part, t) && (!tested || !own || own_test(*own, t));
    });
  }

  const History& history_;
  const Guarantee& guarantee_;
  const std::vector<TxnId>& order_;
  std::optional<SessionId> session_;
  Positions everyone_;
  std::vector<IdVector<KeyId, Contents>> states_;
  std::vector<std::vector<Step>> steps_;
};

}  // namespace

bool passes_literally(const History& history, const Guarantee& guarantee,
                      const std::vector<TxnId>& order, std::optional<SessionId> session) {
  return Literal(history, guarantee, order, session).some_choice_passes(1);
}

}  // namespace isoproof::tests
