#include "kernel/nogood_log.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "kernel/certificate/rules.h"

namespace isoproof {
namespace {

class LineChecker {
  using Fact = NogoodLog::Fact;
  using LineId = NogoodLog::LineId;
  using MomentId = NogoodLog::MomentId;

 public:
  LineChecker(const NogoodLog& log, certifying::RuleBook& rules)
      : log_(log), rules_(rules), member_in_(log.moments.size(), kNone<LineId>) {}

  // The lines are taken in order, from the first.
  bool follows(LineId id) {
    now_ = id;
    const NogoodLog::Line& line = log_.lines[id];
    const auto is_moment = [&](MomentId m) { return index(m) < log_.moments.size(); };
    for (const Fact fact : line.nogood) {
      if (!is_moment(fact.earlier) || !is_moment(fact.later) || fact.earlier == fact.later)
        return false;
    }
    for (const auto [cited, moment] : line.from) {
      if (cited != kNone<LineId> && cited >= id) return false;
      if (line.inference == NogoodLog::Inference::none_first && !is_moment(moment)) return false;
    }
    if (!is_absurd(line)) return false;
    if (line.nogood.size() == 1) holds_until_[key(opposite(line.nogood[0]))] = kForGood;
    return true;
  }

 private:
  static constexpr LineId kForGood = kNone<LineId>;

  static Fact opposite(Fact fact) { return {fact.later, fact.earlier}; }
  static std::uint64_t key(Fact fact) {
    return std::uint64_t{index(fact.earlier)} << 32 | index(fact.later);
  }

  bool holds(Fact fact) const {
    const auto found = holds_until_.find(key(fact));
    return found != holds_until_.end() && found->second >= now_;
  }

  void suppose(Fact fact) {
    LineId& until = holds_until_[key(fact)];
    until = std::max(until, now_);
  }

  bool is_absurd(const NogoodLog::Line& line) {
    if (line.inference == NogoodLog::Inference::rule) return breaks_next_rule(line);
    for (const Fact fact : line.nogood) suppose(fact);
    return line.inference == NogoodLog::Inference::propagation ? propagates_to_conflict(line)
                                                               : none_is_first(line);
  }

  bool breaks_next_rule(const NogoodLog::Line& line) {
    if (next_rule_ == log_.rules.size()) return false;
    std::set<Certificate::Fact> facts;
    for (const auto [a, b] : line.nogood) facts.insert({log_.moments[a], log_.moments[b]});
    const certifying::Line order(rules_.history(), std::move(facts));
    return rules_.forbids(log_.rules[next_rule_++], order) ||
           std::ranges::any_of(line.nogood, [&](Fact fact) {
             return order.precedes(log_.moments[fact.later], log_.moments[fact.earlier]);
           });
  }

  bool propagates_to_conflict(const NogoodLog::Line& line) {
    for (const NogoodLog::Citation cited : line.from) {
      if (cited.line == kNone<LineId>) continue;
      std::optional<Fact> open;
      for (const Fact fact : log_.lines[cited.line].nogood) {
        if (holds(fact)) continue;
        if (open) return false;
        open = fact;
      }
      if (!open) return true;
      suppose(opposite(*open));
    }
    return false;
  }

  bool none_is_first(const NogoodLog::Line& line) {
    for (const NogoodLog::Citation cited : line.from) member_in_[cited.moment] = now_;
    const auto is_member = [&](MomentId m) { return member_in_[m] == now_; };
    const auto cannot_be_first = [&](NogoodLog::Citation cited) {
      if (cited.line == kNone<LineId>) {
        return std::ranges::any_of(line.nogood, [&](Fact fact) {
          return fact.later == cited.moment && is_member(fact.earlier);
        });
      }
      return std::ranges::all_of(log_.lines[cited.line].nogood, [&](Fact fact) {
        return (fact.earlier == cited.moment && is_member(fact.later)) || holds(fact);
      });
    };
    return !line.from.empty() && std::ranges::all_of(line.from, cannot_be_first);
  }

  const NogoodLog& log_;
  certifying::RuleBook& rules_;
  LineId now_{0};
  std::size_t next_rule_ = 0;
  // For each fact, the last line in which it holds.
  std::unordered_map<std::uint64_t, LineId> holds_until_;
  IdVector<MomentId, LineId> member_in_;
};

}  // namespace

std::optional<std::string> check_log(const History& history, const Guarantee& guarantee,
                                     const NogoodLog& log, const Deadline& deadline) {
  std::vector<Moment> moments = log.moments;
  std::ranges::sort(moments);
  if (std::ranges::adjacent_find(moments) != moments.end()) return "it has a moment twice";

  certifying::RuleBook rules(history, guarantee, log.session_of, log.rivals, log.rules, deadline);
  if (rules.flaw()) return rules.flaw();
  LineChecker checker(log, rules);
  Pacer pacer(deadline);
  for (const auto id : ids<NogoodLog::LineId>(log.lines.size())) {
    pacer.tick(1 + log.lines[id].from.size());
    if (!checker.follows(id)) return fmt::format("its line {} does not follow", index(id));
  }
  if (log.lines.empty() || !log.lines.back().nogood.empty())
    return "it does not end in a contradiction";
  return std::nullopt;
}

}  // namespace isoproof
