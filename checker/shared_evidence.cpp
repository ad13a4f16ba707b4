#include "checker/shared_evidence.h"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <system_error>

#include "checker/more_counterexamples.h"
#include "model/reference/replay.h"
#include "support/errors.h"
#include "support/stopwatch.h"

namespace isoproof {
namespace {

using solver::Effort;

// A shorter history is decided at once at any level.
constexpr std::size_t kWorthTryingStronger = 100;

// Of the time that is left, while other guarantees wait for their verdicts.
constexpr double kShareForShrinking = 0.1;

// Stronger guarantees leave the search less room to go wrong, and real stores often keep them.
std::vector<Guarantee> worth_trying_first(const Guarantee& guarantee, const Sources& sources) {
  const Demands demands = demands_of(guarantee);
  const bool lists_choices = sources.has_ambiguous_reads() && demands.has_any(kVisibility);
  const bool searches = demands.has(Demand::complete_state) || demands.has_any(kReadPoints) ||
                        demands.has(Demand::sees_dependencies);
  std::vector<Guarantee> stronger;
  if (guarantee.needs_real_time()) {
    stronger.push_back({{Level::strict_serializable}});
  } else if (searches || lists_choices) {
    stronger.push_back({{Level::strong_session_serializable}});
  }
  if (lists_choices) stronger.push_back({{Level::strong_session_snapshot_isolation}});
  if (sources.has_ambiguous_reads() && (lists_choices || demands.has(Demand::no_write_conflict))) {
    stronger.push_back({{Level::serializable}});
  }
  std::erase_if(stronger, [&](const Guarantee& other) {
    return !serves(other, guarantee) || serves(guarantee, other);
  });
  return stronger;
}

}  // namespace

bool serves(const Guarantee& stronger, const Guarantee& weaker) {
  if (stronger.per_session() && !weaker.per_session()) return false;
  return std::ranges::all_of(weaker.parts, [&](Level part) {
    return std::ranges::any_of(stronger.parts, [&](Level own) { return implies(own, part); });
  });
}

void confirm(const History& history, const Guarantee& guarantee, const Witness& witness,
             const Deadline& deadline) {
  // A classical execution has already been through its definition's own check.
  if (guarantee.is_classical()) return;
  if (const auto failure = replay(history, guarantee, witness, deadline)) {
    throw InternalError("the execution that was found fails its replay: " + failure->message);
  }
}

void SharedEvidence::settle(Result& result, Effort effort) {
  others_wait_ = effort != Effort::unbounded;
  try {
    options_.deadline.check();
    const bool may_borrow =
        options_.engine == Engine::automatic && !result.guarantee.is_classical();
    result.statistics.borrowed =
        may_borrow &&
        (borrow_witness(result) || borrow_counterexample(result) || try_stronger(result));
    if (!result.statistics.borrowed) decide(result, effort);
  } catch (const Stopped& stopped) {
    result.reason = stopped.what();
  } catch (const std::bad_alloc&) {
    result.reason = "out of memory";
  } catch (const std::system_error&) {
    // No room for a thread's stack.
    result.reason = "out of memory";
  } catch (const InternalError& error) {
    result.reason = fmt::format("internal error: {}", error.what());
  }
  if (result.verdict != Verdict::unknown) result.reason.clear();
}

void SharedEvidence::complete_counterexamples(Result& result) {
  const Stopwatch stopwatch(result.statistics.shrink_seconds);
  try {
    options_.deadline.check();
    const Shrinker tool = shrinker(result, options_);
    if (Counterexample& first = result.counterexamples.front(); !first.minimal) {
      report(result, "shrinking the counterexample");
      std::optional<Suspects> suspects = tool.refute(first.transactions);
      if (!suspects) throw InternalError("a counterexample did not stand when decided again");
      first = tool.shrink(first.transactions, std::move(*suspects));
    }
    if (options_.engine == Engine::automatic && !result.guarantee.is_classical()) {
      shorten(result, tool);
    }
    if (options_.max_counterexamples <= 1) return;
    report(result, "looking for more counterexamples");
    find_more_counterexamples(decider(result.statistics), tool, options_.max_counterexamples,
                              result.counterexamples);
  } catch (const InternalError& error) {
    result = {result.guarantee, Verdict::unknown, fmt::format("internal error: {}", error.what())};
  } catch (const std::runtime_error&) {
    // Out of time or of threads.
  } catch (const std::bad_alloc&) {
    // What has been found stands.
  }
}

void SharedEvidence::shorten(Result& result, const Shrinker& tool) {
  Counterexample& best = result.counterexamples.front();
  for (const std::vector<TxnId>& known : counterexamples_) {
    if (known.size() >= best.transactions.size()) continue;
    if (std::optional<Suspects> suspects = tool.refute(known, Effort::brief)) {
      if (Counterexample other = tool.shrink(known, std::move(*suspects)); other.minimal)
        best = std::move(other);
    }
  }
  // A weaker level's counterexample is this one's too, and a search for that has been made.
  const auto is_weaker = [&](const Guarantee& other) { return serves(result.guarantee, other); };
  if (std::ranges::any_of(shortened_, is_weaker)) return;
  shortened_.push_back(result.guarantee);
  find_shorter_counterexample(decider(result.statistics), tool, best);
  counterexamples_.push_back(best.transactions);
}

void SharedEvidence::report(const Result& result, std::string_view phase) const {
  if (options_.progress) options_.progress(fmt::format("{}: {}", result.guarantee.name(), phase));
}

const Decider& SharedEvidence::decider(Statistics& statistics) {
  const Stopwatch stopwatch(statistics.encode_seconds);
  if (!decider_) decider_.emplace(history_, options_);
  return *decider_;
}

Shrinker SharedEvidence::shrinker(Result& result, const CheckOptions& options) {
  if (!parts_) parts_.emplace(history_);
  return {decider(result.statistics), *parts_, result.guarantee, options};
}

void SharedEvidence::decide(Result& result, Effort effort) {
  report(result, "solving");
  tried_.push_back(result.guarantee);
  Decision decision =
      decider(result.statistics).decide(result.guarantee, effort, result.statistics);
  if (decision.verdict == Verdict::holds) {
    report(result, "replaying the witness");
    const Stopwatch stopwatch(result.statistics.replay_seconds);
    confirm(history_, result.guarantee, decision.witness, options_.deadline);
    result.witness = std::make_shared<const Witness>(std::move(decision.witness));
    result.verdict = Verdict::holds;
    candidates_.push_back({result.guarantee, result.witness});
  } else if (decision.verdict == Verdict::violated) {
    record_violation(result, history_.transactions().to_vector(), std::move(decision.suspects));
  }
}

void SharedEvidence::record_violation(Result& result, std::vector<TxnId> violating,
                                      Suspects suspects) {
  report(result, "shrinking the counterexample");
  const Stopwatch stopwatch(result.statistics.shrink_seconds);
  CheckOptions share = options_;
  if (const std::optional<double> seconds = options_.deadline.seconds_left();
      seconds && others_wait_) {
    share.deadline = Deadline::after(*seconds * kShareForShrinking);
  }
  result.counterexamples.push_back(
      shrinker(result, share).shrink(std::move(violating), std::move(suspects)));
  result.verdict = Verdict::violated;
  if (result.counterexamples.front().minimal) {
    counterexamples_.push_back(result.counterexamples.front().transactions);
  }
}

bool SharedEvidence::borrow_witness(Result& result) {
  const Candidate* best = nullptr;
  for (const Candidate& other : candidates_) {
    if (!serves(other.guarantee, result.guarantee)) continue;
    if (best == nullptr || other.witness->parts.size() < best->witness->parts.size()) best = &other;
  }
  if (best == nullptr) return false;
  // Where no read is tied to a point, one execution is quicker to find than many are to replay.
  if (best->witness->parts.size() > 1 && !demands_of(result.guarantee).has_any(kReadPoints)) {
    return false;
  }

  report(result, "replaying the witness");
  const Stopwatch stopwatch(result.statistics.replay_seconds);
  if (replay(history_, result.guarantee, *best->witness, options_.deadline)) return false;
  result.witness = best->witness;
  result.verdict = Verdict::holds;
  return true;
}

bool SharedEvidence::borrow_counterexample(Result& result) {
  if (counterexamples_.empty() || !violations_carry_over(history_, result.guarantee)) return false;
  for (std::size_t i = counterexamples_.size(); i-- > 0;) {
    if (std::optional<Suspects> suspects =
            shrinker(result, options_).refute(counterexamples_[i], Effort::brief)) {
      tried_.push_back(result.guarantee);
      record_violation(result, counterexamples_[i], std::move(*suspects));
      return true;
    }
  }
  return false;
}

bool SharedEvidence::try_stronger(Result& result) {
  if (history_.transaction_count() < kWorthTryingStronger) return false;
  const Decider& whole = decider(result.statistics);
  for (const Guarantee& stronger : worth_trying_first(result.guarantee, whole.sources())) {
    if (std::ranges::find(tried_, stronger) != tried_.end()) continue;
    tried_.push_back(stronger);
    report(result, "solving");
    Decision decision = whole.decide(stronger, Effort::brief, result.statistics);
    if (decision.verdict != Verdict::holds) continue;
    candidates_.push_back({stronger, std::make_shared<const Witness>(std::move(decision.witness))});
    return borrow_witness(result);
  }
  return false;
}

}  // namespace isoproof
