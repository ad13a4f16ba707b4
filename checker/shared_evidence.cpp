#include "checker/shared_evidence.h"

#include <fmt/core.h>

#include <algorithm>

#include "checker/helper_levels.h"
#include "checker/hints/repair_search.h"
#include "checker/hints/serial_order.h"
#include "checker/likely_order.h"
#include "checker/more_counterexamples.h"
#include "kernel/replay.h"
#include "support/errors.h"
#include "support/invariant.h"
#include "support/stopwatch.h"

namespace isoproof {
namespace {

using solver::Effort;

// This many transactions are probed at every level in a few milliseconds.
constexpr std::size_t kProbedAtOnce = 200;
// Most take a millisecond, so that the answer does not depend on the machine.
constexpr double kSecondsForSmallPart = 0.5;
// A weak store breaks a level all the time, so a long history's opening is tried by itself first.
constexpr std::size_t kOpeningLength = 2000;
constexpr std::size_t kOpeningsInLeastHistory = 10;

// Empty for a short history, and where the writers of repeated values would bring in the rest.
std::vector<TxnId> opening(const Shrinker& shrinker) {
  const std::span<const TxnId> order = shrinker.whole().likely_order();
  if (order.size() < kOpeningsInLeastHistory * kOpeningLength ||
      shrinker.whole().sources().has_ambiguous_reads())
    return {};
  return shrinker.with_sources(order.first(kOpeningLength));
}

bool can_lend(const Guarantee& lender, const Witness& witness, const Guarantee& borrower) {
  // Where no read is tied to a point, one execution is quicker to find than many are to replay.
  return serves(lender, borrower) &&
         (witness.parts.size() == 1 || demands_of(borrower).has_any(kReadPoints));
}

std::vector<Guarantee> weaker_levels(const Guarantee& guarantee) {
  std::vector<Guarantee> weaker;
  for (const Level level : standard_levels()) {
    const Guarantee other{{level}};
    if (!is_fine_grained(level) && serves(guarantee, other) && !serves(other, guarantee))
      weaker.push_back(other);
  }
  std::ranges::stable_sort(weaker, {}, strength_of);
  return weaker;
}

}  // namespace

bool serves(const Guarantee& stronger, const Guarantee& weaker) {
  if (stronger.per_session() && !weaker.per_session()) return false;
  // Beside a session test, a commit test binds one session in each execution, and so implies less.
  const auto keeps_its_strength = [&](Level own) {
    return !stronger.per_session() || info(own).family == Family::session_test;
  };
  return std::ranges::all_of(weaker.parts, [&](Level part) {
    return std::ranges::any_of(stronger.parts, [&](Level own) {
      return own == part || (keeps_its_strength(own) && implies(own, part));
    });
  });
}

std::ptrdiff_t strength_of(const Guarantee& guarantee) {
  return std::ranges::count_if(standard_levels(),
                               [&](Level level) { return serves(guarantee, {{level}}); });
}

void require_replay(const History& history, const Guarantee& guarantee, const Witness& witness,
                    const Deadline& deadline) {
  // A classical execution has already been through its definition's own check.
  if (guarantee.is_classical()) return;
  if (const auto failure = replay(history, guarantee, witness, deadline)) {
    throw InternalError("the execution that was found fails its replay: " + failure->message);
  }
}

const Decider& SharedEvidence::decider(Statistics& statistics) {
  const Stopwatch stopwatch(statistics.encode_seconds);
  const std::scoped_lock lock(decider_mutex_);
  if (!decider_) decider_.emplace(history_, options_);
  return *decider_;
}

bool SharedEvidence::guess_serial_witness(Statistics& statistics) {
  if (!guessing::may_find_serial_order(history_) || std::ranges::none_of(asked_, is_costly))
    return false;
  const std::optional<std::vector<TxnId>> at_sight = likely_order_at_sight(history_);
  const std::span<const TxnId> likely = at_sight ? *at_sight : decider(statistics).likely_order();
  const Stopwatch stopwatch(statistics.solve_seconds);
  Result serial{{{Level::strong_session_serializable}}};
  const bool keeps_real_time = std::ranges::any_of(asked_, &Guarantee::needs_real_time);
  if (keeps_real_time) serial.guarantee.parts.push_back(Level::strict_serializable);
  guessing::SerialOrder found =
      guessing::find_serial_order(history_, likely, keeps_real_time, options_.deadline);
  suspects_ = std::move(found.suspects);
  if (found.order.empty()) return false;
  Witness witness;
  witness.parts.push_back({{}, {std::move(found.order), {}}});
  record_witness(serial, std::move(witness));
  ISOPROOF_AUDIT(!replay(history_, serial.guarantee, *serial.witness, options_.deadline));
  return std::ranges::all_of(
      asked_, [&](const Guarantee& guarantee) { return serves(serial.guarantee, guarantee); });
}

void SharedEvidence::settle(Result& result, Effort effort, const Deadline& deadline) {
  deadline.check();
  const CheckOptions options = options_until(deadline);
  const bool may_borrow = options.engine == Engine::automatic && !result.guarantee.is_classical();
  result.statistics.borrowed = may_borrow && borrow_witness(result, deadline);
  if (result.statistics.borrowed) return;
  const Decider whole(decider(result.statistics), options);
  result.statistics.borrowed = may_borrow && borrow_counterexample(result, whole);
  if (result.statistics.borrowed) return remember(result);
  std::optional<Refutation> found;
  if (may_borrow) {
    const Stopwatch stopwatch(result.statistics.solve_seconds);
    found = refute_a_part(result.guarantee, whole);
  }
  if (found) {
    record_violation(result, whole, std::move(found->transactions), std::move(found->suspects));
  } else {
    decide(result, whole, effort);
  }
  remember(result);
}

void SharedEvidence::find_witness(Result& result, std::span<const TxnId> order,
                                  const Deadline& deadline) {
  const CheckOptions options = options_until(deadline);
  const Decider whole(decider(result.statistics), options, order);
  Decision decision = whole.decide(result.guarantee, Effort::brief, result.statistics);
  if (decision.verdict == Verdict::holds) record_witness(result, std::move(decision.witness));
}

void SharedEvidence::guess_witness(Result& result, std::span<const TxnId> order,
                                   const Deadline& deadline) {
  std::optional<Execution> execution =
      guessing::repair(decider(result.statistics).sources(), order, result.guarantee, deadline);
  if (!execution) return;
  record_witness(result, {{{{}, std::move(*execution)}}});
  ISOPROOF_AUDIT(!replay(history_, result.guarantee, *result.witness, deadline));
}

void SharedEvidence::record_witness(Result& result, Witness witness) {
  result.witness = std::make_shared<const Witness>(std::move(witness));
  result.verdict = Verdict::holds;
  remember(result);
}

bool SharedEvidence::is_soon_refuted(const Guarantee& guarantee, Statistics& statistics,
                                     const Deadline& deadline) {
  const CheckOptions options = options_until(deadline);
  return refute_a_part(guarantee, Decider(decider(statistics), options)).has_value();
}

bool SharedEvidence::would_settle(const Result& known, const Guarantee& open,
                                  const Deadline& deadline) {
  if (options_.engine != Engine::automatic || open.is_classical()) return false;
  if (known.verdict == Verdict::holds)
    return can_lend(as_witnessed(known.guarantee, history_), *known.witness, open);
  if (known.verdict != Verdict::violated || !violations_carry_over(history_, open)) return false;
  if (serves(open, known.guarantee)) return true;
  const CheckOptions options = options_until(deadline);
  Statistics ignored;
  const Decider whole(decider(ignored), options);
  return Shrinker(whole, parts_, open)
      .refute(known.counterexamples.front().transactions, Effort::probe)
      .has_value();
}

void SharedEvidence::complete_counterexamples(Result& result, bool is_strongest) {
  const Shrinker shrinker(decider(result.statistics), parts_, result.guarantee);
  const Stopwatch stopwatch(result.statistics.shrink_seconds);
  options_.deadline.check();
  if (options_.engine == Engine::automatic && !result.guarantee.is_classical())
    shorten(result, shrinker, is_strongest);
  if (options_.max_counterexamples <= 1) return;
  report(result, "looking for more counterexamples");
  find_more_counterexamples(shrinker, options_.max_counterexamples, result.counterexamples);
}

std::shared_ptr<Result> SharedEvidence::find_weaker_violation(const Result& violated,
                                                              double seconds) {
  const std::vector<Guarantee> levels = weaker_levels(violated.guarantee);
  std::shared_ptr<Result> found;
  // Returns how many of the levels are weaker than the one found, or unrelated to it.
  const auto try_levels = [&](const std::vector<TxnId>& part, std::size_t count, double allowed) {
    const CheckOptions options = options_until(options_.deadline.within(
        part.size() <= kProbedAtOnce ? std::max(allowed, kSecondsForSmallPart) : allowed));
    Statistics ignored;
    const Decider whole(decider(ignored), options);
    for (std::size_t i = 0; i < count; ++i) {
      if (!demands_of(levels[i]).has_any({Demand::preread, Demand::everyone_preread}) &&
          !whole.sources().has_lists())
        continue;
      options.deadline.check();
      const Shrinker shrinker(whole, parts_, levels[i]);
      std::optional<Suspects> suspects = shrinker.refute(part, Effort::probe);
      if (!suspects) continue;
      Counterexample counterexample = shrinker.shrink(part, std::move(*suspects));
      if (!counterexample.minimal) continue;
      found = std::make_shared<Result>(
          Result{levels[i], Verdict::violated, "", nullptr, {std::move(counterexample)}});
      return i;
    }
    return count;
  };
  try {
    const std::vector<TxnId>& members = violated.counterexamples.front().transactions;
    std::size_t left = levels.size();
    if (members.size() <= kProbedAtOnce) left = try_levels(members, left, seconds);
    if (seconds <= 0) return found;
    const Deadline end = Deadline::after(seconds);
    Statistics ignored;
    if (const std::vector<TxnId> first =
            opening(Shrinker(decider(ignored), parts_, violated.guarantee));
        !first.empty())
      left = try_levels(first, left, seconds);
    try_levels(history_.transactions().to_vector(), left, *end.seconds_left());
  } catch (const Stopped&) {
    // It was not quick to learn.
  }
  return found;
}

void SharedEvidence::shorten(Result& result, const Shrinker& shrinker, bool is_strongest) {
  Counterexample& best = result.counterexamples.front();
  std::size_t shortest = best.length;
  for (const auto& [guarantee, known] : known_counterexamples()) {
    shortest = std::min(shortest, known->length);
    if (known->length >= best.length) continue;
    if (std::optional<Suspects> suspects = shrinker.refute(known->transactions, Effort::probe)) {
      Counterexample other = shrinker.shrink(known->transactions, std::move(*suspects));
      if (other.minimal && other.length < best.length) best = std::move(other);
    }
  }
  {
    // A weaker level's counterexample is this one's too, and a search for that has been made. The
    // strongest level has the most anomalies, and so the best chance of one short story.
    const std::scoped_lock lock(mutex_);
    const auto is_weaker = [&](const Guarantee& other) { return serves(result.guarantee, other); };
    if (std::ranges::any_of(searched_for_shorter_, is_weaker) &&
        !(is_strongest && shortest > kShortEnough))
      return;
    searched_for_shorter_.push_back(result.guarantee);
  }
  const std::size_t length = best.length;
  find_shorter_counterexample(shrinker, best);
  if (best.length < length) remember(result);
}

void SharedEvidence::report(const Result& result, std::string_view phase) {
  const std::scoped_lock lock(mutex_);
  if (options_.progress) options_.progress(fmt::format("{}: {}", result.guarantee.name(), phase));
}

CheckOptions SharedEvidence::options_until(const Deadline& deadline) const {
  return {.engine = options_.engine, .deadline = deadline, .patience = options_.patience};
}

std::vector<SharedEvidence::KnownCounterexample> SharedEvidence::known_counterexamples() {
  const std::scoped_lock lock(mutex_);
  return counterexamples_;
}

void SharedEvidence::remember(const Result& result) {
  const std::scoped_lock lock(mutex_);
  if (result.verdict == Verdict::holds)
    witnesses_.push_back({as_witnessed(result.guarantee, history_), result.witness});
  if (result.verdict != Verdict::violated) return;
  const Counterexample& found = result.counterexamples.front();
  const auto is_alike = [&](const KnownCounterexample& known) {
    return known.counterexample->transactions == found.transactions &&
           serves(result.guarantee, known.guarantee);
  };
  if (std::ranges::any_of(counterexamples_, is_alike)) return;
  counterexamples_.push_back({result.guarantee, std::make_shared<const Counterexample>(found)});
}

void SharedEvidence::decide(Result& result, const Decider& whole, Effort effort) {
  report(result, "solving");
  Decision decision = whole.decide(result.guarantee, effort, result.statistics);
  if (decision.verdict == Verdict::holds) {
    report(result, "replaying the witness");
    const Stopwatch stopwatch(result.statistics.replay_seconds);
    if (!decision.is_replayed)
      require_replay(history_, result.guarantee, decision.witness, whole.options().deadline);
    result.witness = std::make_shared<const Witness>(std::move(decision.witness));
    result.verdict = Verdict::holds;
  } else if (decision.verdict == Verdict::violated) {
    record_violation(result, whole, history_.transactions().to_vector(),
                     std::move(decision.suspects));
  }
}

void SharedEvidence::record_violation(Result& result, const Decider& whole,
                                      std::vector<TxnId> violating, Suspects suspects) {
  report(result, "shrinking the counterexample");
  const Stopwatch stopwatch(result.statistics.shrink_seconds);
  result.counterexamples = {
      Shrinker(whole, parts_, result.guarantee).shrink(std::move(violating), std::move(suspects))};
  result.verdict = Verdict::violated;
}

// A pass over the history costs more than most tests, so one serves every level that it can.
bool SharedEvidence::borrow_witness(Result& result, const Deadline& deadline) {
  std::unique_lock lock(mutex_);
  const Guarantee& own = result.guarantee;
  if (const auto passed = std::ranges::find(replayed_, own, &KnownWitness::guarantee);
      passed != replayed_.end()) {
    ISOPROOF_AUDIT(!replay(history_, own, *passed->witness, deadline));
    result.witness = passed->witness;
    result.verdict = Verdict::holds;
    return true;
  }
  std::erase(unreplayed_, own);
  std::optional<KnownWitness> best;
  for (const KnownWitness& known : witnesses_) {
    if (!can_lend(known.guarantee, *known.witness, own)) continue;
    if (!best || known.witness->parts.size() < best->witness->parts.size()) best = known;
  }
  if (!best) return false;
  std::vector<Guarantee> together{own};
  std::erase_if(unreplayed_, [&](const Guarantee& other) {
    if (other.is_classical() || !can_lend(best->guarantee, *best->witness, other)) return false;
    together.push_back(other);
    return true;
  });
  lock.unlock();

  report(result, "replaying the witness");
  const Stopwatch stopwatch(result.statistics.replay_seconds);
  if (together.size() > 1 && passes_together(history_, together, *best->witness, deadline)) {
    lock.lock();
    for (const Guarantee& passed : together) replayed_.push_back({passed, best->witness});
  } else if (replay(history_, own, *best->witness, deadline)) {
    return false;
  }
  result.witness = best->witness;
  result.verdict = Verdict::holds;
  return true;
}

std::optional<SharedEvidence::Refutation> SharedEvidence::refute_a_part(
    const Guarantee& guarantee, const Decider& whole) const {
  if (!is_costly(guarantee) || !violations_carry_over(history_, guarantee)) return std::nullopt;
  const Shrinker shrinker(whole, parts_, guarantee);
  const auto refute = [&](std::vector<TxnId> part) -> std::optional<Refutation> {
    // One scan can bring in every writer, and then a copy costs more than it saves.
    if (part.empty() || 2 * part.size() > history_.transaction_count()) return std::nullopt;
    std::optional<Suspects> blamed = shrinker.refute(part, Effort::probe);
    if (!blamed) return std::nullopt;
    return Refutation{std::move(part), *std::move(blamed)};
  };
  if (!suspects_.empty() && demands_of(guarantee).has(Demand::state_is_parent)) {
    if (std::optional<Refutation> found = refute(shrinker.with_sources(suspects_))) return found;
  }
  return refute(opening(shrinker));
}

bool SharedEvidence::borrow_counterexample(Result& result, const Decider& whole) {
  std::vector<KnownCounterexample> known = known_counterexamples();
  if (known.empty() || !violations_carry_over(history_, result.guarantee)) return false;
  std::ranges::reverse(known);
  std::ranges::stable_sort(known, {},
                           [](const KnownCounterexample& k) { return k.counterexample->length; });
  const Shrinker shrinker(whole, parts_, result.guarantee);
  for (const auto& [guarantee, counterexample] : known) {
    const bool is_implied = serves(result.guarantee, guarantee);
    if (!is_implied && !counterexample->minimal) continue;
    std::optional<Suspects> suspects;
    if (counterexample->minimal)
      suspects = shrinker.refute(counterexample->transactions, Effort::probe);
    if (!suspects && !is_implied) continue;
    record_violation(result, whole, counterexample->transactions,
                     std::move(suspects).value_or(Suspects{}));
    return true;
  }
  return false;
}

}  // namespace isoproof
