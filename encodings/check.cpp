#include "encodings/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <numeric>

#include "encodings/anomalies.h"
#include "encodings/decide.h"
#include "encodings/shrink.h"
#include "model/replay.h"
#include "support/errors.h"
#include "support/stopwatch.h"
#include "support/text.h"

namespace isoproof {
namespace {

using solver::Effort;

// Whether every witness of the first is one of the second.
bool serves(const Guarantee& stronger, const Guarantee& weaker, bool registers_only) {
  if (stronger.per_session() && !weaker.per_session()) return false;
  return std::ranges::all_of(weaker.parts, [&](Level part) {
    return std::ranges::any_of(stronger.parts,
                               [&](Level own) { return implies(own, part, registers_only); });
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

// Settles guarantees one by one, and reuses the evidence for earlier ones where it can.
class Checker {
 public:
  Checker(const History& history, const CheckOptions& options)
      : history_(history), options_(options) {}

  // Leaves the verdict unknown if the effort, the time or the memory is not enough.
  void settle(Result& result, Effort effort) {
    try {
      options_.deadline.check();
      if (options_.engine == Engine::smt ||
          !(borrow_witness(result) || borrow_counterexample(result))) {
        decide(result, effort);
      }
    } catch (const Stopped& stopped) {
      result.reason = stopped.what();
    } catch (const std::bad_alloc&) {
      result.reason = "out of memory";
    } catch (const std::system_error& error) {
      result.reason = fmt::format("out of resources: {}", error.what());
    } catch (const InternalError& error) {
      result.reason = fmt::format("internal error: {}", error.what());
    }
    if (result.verdict == Verdict::unknown) return;
    result.reason.clear();
    settled_.push_back(&result);
  }

 private:
  void report(const Result& result, std::string_view phase) const {
    if (options_.progress) options_.progress(fmt::format("{}: {}", result.guarantee.name(), phase));
  }

  const Decider& decider(Statistics& statistics) {
    const Stopwatch stopwatch(statistics.encode_seconds);
    if (!decider_) decider_.emplace(history_, options_);
    return *decider_;
  }

  Shrinker shrinker(Result& result) {
    if (!parts_) parts_.emplace(history_);
    return {decider(result.statistics), *parts_, result.guarantee, options_};
  }

  void decide(Result& result, Effort effort) {
    report(result, "solving");
    Decision decision =
        decider(result.statistics).decide(result.guarantee, effort, result.statistics);
    if (decision.verdict == Verdict::holds) {
      report(result, "replaying the witness");
      const Stopwatch stopwatch(result.statistics.replay_seconds);
      confirm(history_, result.guarantee, decision.witness, options_.deadline);
      result.witness = std::make_shared<const Witness>(std::move(decision.witness));
      result.verdict = Verdict::holds;
    } else if (decision.verdict == Verdict::violated) {
      std::vector<TxnId> all;
      for (const TxnId t : history_.transactions()) all.push_back(t);
      record_violation(result, std::move(all), std::move(decision.suspects));
    }
  }

  void record_violation(Result& result, std::vector<TxnId> violating, Suspects suspects) {
    report(result, "shrinking the counterexample");
    const Stopwatch stopwatch(result.statistics.shrink_seconds);
    const Shrinker tool = shrinker(result);
    result.counterexamples.push_back(tool.shrink(std::move(violating), std::move(suspects)));
    result.verdict = Verdict::violated;
  }

  bool borrow_witness(Result& result) {
    const Result* best = nullptr;
    for (const Result* other : settled_) {
      if (other->verdict != Verdict::holds || other->guarantee.is_classical()) continue;
      if (!serves(other->guarantee, result.guarantee, history_.list_count() == 1)) continue;
      if (best == nullptr || other->witness->parts.size() < best->witness->parts.size())
        best = other;
    }
    // Many executions take longer to replay than a weaker level takes to find its one.
    if (best == nullptr || best->witness->parts.size() > 1) return false;
    report(result, "replaying a stronger level's witness");
    const Stopwatch stopwatch(result.statistics.replay_seconds);
    if (replay(history_, result.guarantee, *best->witness, options_.deadline)) return false;
    result.witness = best->witness;
    result.verdict = Verdict::holds;
    result.statistics.borrowed = true;
    return true;
  }

  bool borrow_counterexample(Result& result) {
    if (settled_.empty() || !violations_carry_over(history_, result.guarantee)) return false;
    for (auto other = settled_.rbegin(); other != settled_.rend(); ++other) {
      if ((*other)->verdict != Verdict::violated) continue;
      const Counterexample& known = (*other)->counterexamples.front();
      if (!known.minimal) continue;
      if (std::optional<Suspects> suspects =
              shrinker(result).refute(known.transactions, Effort::brief)) {
        record_violation(result, known.transactions, std::move(*suspects));
        result.statistics.borrowed = true;
        return true;
      }
    }
    return false;
  }

 public:
  // The verdict stands whatever happens here.
  void add_counterexamples(Result& result) {
    report(result, "looking for more counterexamples");
    const Stopwatch stopwatch(result.statistics.shrink_seconds);
    try {
      find_more_counterexamples(decider(result.statistics), shrinker(result),
                                options_.max_counterexamples, result.counterexamples);
    } catch (const Stopped&) {
      return;
    } catch (const std::bad_alloc&) {
      return;
    }
  }

 private:
  const History& history_;
  const CheckOptions& options_;
  std::optional<Decider> decider_;
  std::optional<SubHistories> parts_;
  std::vector<const Result*> settled_;
};

// Stronger guarantees go first, since their witnesses serve the weaker ones.
std::vector<Result*> strongest_first(std::vector<Result>& results) {
  const auto strength = [](const Result* result) {
    return std::ranges::count_if(
        standard_levels(), [&](Level level) { return serves(result->guarantee, {{level}}, true); });
  };
  std::vector<Result*> order;
  order.reserve(results.size());
  for (Result& result : results) order.push_back(&result);
  std::ranges::stable_sort(order, std::greater(), strength);
  return order;
}

}  // namespace

void require_applicable(const History& history, const Guarantee& guarantee) {
  if (guarantee.needs_real_time() && !history.has_times()) {
    throw InputError(
        fmt::format("{} needs start and end times, and this history has none", guarantee.name()));
  }
  if (!guarantee.has(Level::mixed)) return;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted) continue;
    const std::optional<Level> own = history.level(t);
    const auto refuse = [&](std::string_view cause) {
      const std::string line =
          history.line(t) == 0 ? "" : fmt::format("line {}: ", history.line(t));
      throw InputError(fmt::format("{}transaction {} {}", line, printable(history.name(t)), cause));
    };
    if (!own && guarantee.parts.size() == 1) {
      refuse(
          "has no \"level\". Give it one, or set a floor for all, as in --level "
          "mixed+read-committed");
    }
    if (own && needs_real_time(*own) && !history.has_times()) {
      refuse(fmt::format("asks for {}, and this history has no times", info(*own).name));
    }
  }
}

std::vector<Result> check(const History& history, std::span<const Guarantee> guarantees,
                          const CheckOptions& options) {
  std::vector<Result> results;
  for (const Guarantee& guarantee : guarantees) {
    require_applicable(history, guarantee);
    results.push_back({guarantee});
  }
  Checker checker(history, options);
  const std::vector<Result*> order = strongest_first(results);
  // A brief pass comes first, so that one hard level cannot use up the time of the easy ones.
  for (const Effort effort : {Effort::brief, Effort::unbounded}) {
    if (effort == Effort::brief && results.size() == 1) continue;
    for (Result* result : order) {
      if (result->verdict == Verdict::unknown && result->reason.empty())
        checker.settle(*result, effort);
    }
  }
  for (auto result = order.rbegin(); result != order.rend() && options.max_counterexamples > 1;
       ++result) {
    if ((*result)->verdict == Verdict::violated) checker.add_counterexamples(**result);
  }
  return results;
}

Result check(const History& history, const Guarantee& guarantee, const CheckOptions& options) {
  return std::move(check(history, {&guarantee, 1}, options).front());
}

bool holds(const History& history, const Guarantee& guarantee, const CheckOptions& options) {
  Statistics ignored;
  const Decision decision = Decider(history, options).decide(guarantee, Effort::unbounded, ignored);
  if (decision.verdict == Verdict::holds)
    confirm(history, guarantee, decision.witness, options.deadline);
  return decision.verdict == Verdict::holds;
}

}  // namespace isoproof
