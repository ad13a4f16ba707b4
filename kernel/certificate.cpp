// Natural deduction: each step rests on the suppositions of those that it cites, until a
// contradiction discharges one. The rules that speak of the history are in certificate/rules.cpp.
#include "kernel/certificate.h"

#include <fmt/core.h>

#include "kernel/certificate/rules.h"

namespace isoproof {
namespace {

using certifying::Reads;
using certifying::RuleBook;
using certifying::TestsAsked;

// Each step keeps its own, so without a bound a deep proof would take quadratic memory.
constexpr std::size_t kMostSuppositions = 64;

class StepChecker {
  using Fact = Certificate::Fact;
  using Rule = Certificate::Rule;
  using Step = Certificate::Step;

 public:
  StepChecker(RuleBook& rules, std::span<const Step> steps) : rules_(rules), steps_(steps) {}

  // The steps are taken in order, from the first.
  bool next_follows() {
    const std::size_t place = suppositions_.size();
    const Step& step = steps_[place];
    std::set<std::size_t>& rests_on = suppositions_.emplace_back();
    if (step.shows && step.shows->earlier == step.shows->later) return false;
    if (std::ranges::any_of(step.from, [&](std::size_t cited) { return cited >= place; }))
      return false;
    for (const std::size_t cited : step.from)
      rests_on.insert(suppositions_[cited].begin(), suppositions_[cited].end());
    if (rests_on.size() > kMostSuppositions) return false;

    if (step.rule == Rule::suppose) {
      rests_on.insert(place);
      return step.shows.has_value();
    }
    if (step.rule != Rule::discharge) return is_forced(step);
    if (step.from.size() != 2) return false;
    const Step& supposition = steps_[step.from[0]];
    rests_on.erase(step.from[0]);
    return supposition.rule == Rule::suppose && !steps_[step.from[1]].shows &&
           step.shows == supposition.shows->opposite();
  }

  bool last_is_absurd() const { return !steps_.back().shows && suppositions_.back().empty(); }

 private:
  bool is_forced(const Step& step) const {
    std::vector<Fact> facts;
    if (step.shows) facts.push_back(step.shows->opposite());
    for (const std::size_t cited : step.from) {
      if (!steps_[cited].shows) return false;
      facts.push_back(*steps_[cited].shows);
    }
    const certifying::Line line(rules_.history(), {facts.begin(), facts.end()});
    if (step.rule != Rule::cycle) return rules_.forbids(step, line);
    return !facts.empty() && line.precedes(facts.front().later, facts.front().earlier);
  }

  RuleBook& rules_;
  std::span<const Step> steps_;
  // For each step so far, the places of those that it rests on.
  std::vector<std::set<std::size_t>> suppositions_;
};

}  // namespace

std::optional<std::string> check_certificate(const History& history, const Guarantee& guarantee,
                                             const Certificate& certificate,
                                             const Deadline& deadline) {
  RuleBook rules(history, guarantee, certificate.session_of, certificate.rivals, certificate.steps,
                 deadline);
  if (rules.flaw()) return rules.flaw();
  StepChecker checker(rules, certificate.steps);
  for (std::size_t i = 0; i < certificate.steps.size(); ++i) {
    deadline.check();
    if (!checker.next_follows()) return fmt::format("its step {} does not follow", i);
  }
  if (certificate.steps.empty() || !checker.last_is_absurd())
    return "it does not end in a contradiction without suppositions";
  return std::nullopt;
}

bool keeps_every_source(const History& history, const Guarantee& guarantee,
                        std::span<const Certificate::Rivals> rivals,
                        std::span<const OpId> operations) {
  // In a session's own execution, real time does not bind the other sessions.
  if (guarantee.per_session() && !rivals.empty()) return false;
  const TestsAsked asked(history, guarantee, kNone<TxnId>);
  Reads reads(history, operations);
  std::set<std::pair<TxnId, KeyId>> kept;
  for (const OpId o : operations) {
    if (reads.is_last_write(o)) kept.emplace(history.transaction_of(o), history.op(o).key());
  }
  const auto has_its_sources = [&](OpId o) {
    const Operation& op = history.op(o);
    if (!op.reads_register() || !reads.reads_from_outside(o)) return true;
    return std::ranges::all_of(reads.sources(o), [&](TxnId source) {
      return source == kInitialState || kept.contains({source, op.key()});
    });
  };
  return std::ranges::all_of(rivals,
                             [&](const auto& group) { return reads.rule_out(group, asked); }) &&
         std::ranges::all_of(operations, has_its_sources);
}

}  // namespace isoproof
