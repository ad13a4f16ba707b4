#include "checker/decider.h"

#include <algorithm>
#include <iterator>

#include "checker/likely_order.h"
#include "checker/refinement_loop.h"
#include "kernel/replay.h"
#include "research/classical/classical.h"
#include "support/invariant.h"
#include "support/stopwatch.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

// Sessions that cannot share an execution are split into this many groups, or into single
// sessions once they are few.
constexpr std::size_t kGroups = 4;
constexpr std::size_t kFewSessions = 32;

// A read of a repeated value is first offered its likeliest writers only.
constexpr std::size_t kFirstBreadth = 2;

bool names_shortlisted_read(const Encoding& encoding, const solver::Core& core) {
  return std::ranges::any_of(core.reasons, [&](solver::Reason reason) {
    if (rule_of(reason) != Rule::reads_from) return false;
    const RepeatedRead* read = encoding.repeated(OpId{reason.subject});
    return read != nullptr && read->shortlisted;
  });
}

void add_solving(const Statistics& part, Statistics& total) {
  total.encode_seconds += part.encode_seconds;
  total.solve_seconds += part.solve_seconds;
  total.points += part.points;
  total.constraints += part.constraints;
  total.conflicts += part.conflicts;
  total.lemmas += part.lemmas;
  total.z3_calls += part.z3_calls;
  total.z3_constraints += part.z3_constraints;
  total.z3_seconds += part.z3_seconds;
}

// The sessions that a core speaks of go to different groups, and first, since one of them may have
// no execution at all.
std::vector<std::vector<SessionId>> split(const History& history, std::vector<SessionId> sessions,
                                          std::span<const TxnId> suspects) {
  std::vector<SessionId> suspected;
  for (const TxnId t : suspects) suspected.push_back(history.session(t));
  std::ranges::sort(suspected);
  std::stable_partition(sessions.begin(), sessions.end(),
                        [&](SessionId s) { return std::ranges::binary_search(suspected, s); });

  std::vector<std::vector<SessionId>> groups(sessions.size() <= kFewSessions ? sessions.size()
                                                                             : kGroups);
  for (std::size_t i = 0; i < sessions.size(); ++i)
    groups[i % groups.size()].push_back(sessions[i]);
  for (std::vector<SessionId>& group : groups) std::ranges::sort(group);
  return groups;
}

}  // namespace

Decider::Shared::Shared(const History& history, const Deadline& deadline, bool with_order)
    : sources(history, deadline) {
  if (with_order) likely_order = isoproof::likely_order(sources, deadline);
}

Decider::Decider(const History& history, const CheckOptions& options, std::span<const TxnId> order)
    : history_(history),
      options_(options),
      shared_(std::make_shared<const Shared>(history, options.deadline, false)),
      likely_order_(order) {}

Decider::Decider(const History& history, const CheckOptions& options)
    : history_(history),
      options_(options),
      shared_(std::make_shared<const Shared>(history, options.deadline, true)),
      likely_order_(shared_->likely_order) {}

Decision Decider::decide(const Guarantee& guarantee, solver::Effort effort,
                         Statistics& statistics) const {
  if (options_.engine == Engine::automatic && history_.has_scans()) {
    if (std::optional<Decision> decision = decide_by_close_reads(guarantee, effort, statistics))
      return *std::move(decision);
  }
  return decide_as_it_is(guarantee, effort, statistics);
}

Decision Decider::decide_part(const CloseReads& close, const Guarantee& guarantee,
                              solver::Effort effort, Statistics& statistics) const {
  const SubHistory part = [&] {
    const Stopwatch stopwatch(statistics.encode_seconds);
    return close.part();
  }();
  Decision decision = Decider(part.history, options_, likely_order())
                          .decide_as_it_is(guarantee, effort, statistics);
  decision.suspects.take_to_whole(part);
  for (Witness::Part& own : decision.witness.parts) {
    for (ReadChoice& choice : own.execution.choices)
      choice.read = part.original_operation[choice.read];
  }
  return decision;
}

// Fewer reads ask less, so a violation among them stands. A witness has to pass with all of them,
// and where it does not, its own close reads are added. Nothing once too many are close.
std::optional<Decision> Decider::decide_by_close_reads(const Guarantee& guarantee,
                                                       solver::Effort effort,
                                                       Statistics& statistics) const {
  CloseReads close(sources(), options_.patience);
  if (!close.is_worth_it()) return std::nullopt;
  close.add(likely_order(), options_.deadline);
  while (close.is_worth_it()) {
    Decision decision = decide_part(close, guarantee, effort, statistics);
    if (decision.verdict != Verdict::holds) return decision;
    const Stopwatch stopwatch(statistics.replay_seconds);
    decision.is_replayed = !replay(history_, guarantee, decision.witness, options_.deadline);
    if (decision.is_replayed) return decision;
    close.widen();
    for (const Witness::Part& own : decision.witness.parts)
      close.add(own.execution.order, options_.deadline);
  }
  return std::nullopt;
}

Decision Decider::decide_as_it_is(const Guarantee& guarantee, solver::Effort effort,
                                  Statistics& statistics) const {
  if (guarantee.is_classical()) return decide_classical(guarantee.parts.front());
  if (guarantee.per_session()) return decide_sessions(guarantee, effort, statistics);
  return decide_execution(guarantee, {}, effort, statistics);
}

Decision Decider::decide_execution(const Guarantee& guarantee, std::span<const SessionId> tested,
                                   solver::Effort effort, Statistics& statistics) const {
  Shortcuts shortcuts{.deduce = options_.engine != Engine::plain};
  if (options_.engine == Engine::automatic) {
    shortcuts.breadth = kFirstBreadth;
    if (std::optional<Suspects> counted = blame_shortage(sources(), guarantee, options_.deadline))
      return {Verdict::violated, {}, *std::move(counted)};
  }
  for (;; shortcuts.breadth *= 4) {
    Encoding encoding = [&] {
      const Stopwatch stopwatch(statistics.encode_seconds);
      return encode(sources(), likely_order(), guarantee, tested, options_.deadline, shortcuts);
    }();
    const bool shortlisted =
        std::ranges::any_of(encoding.repeated_reads, &RepeatedRead::shortlisted);
    Solution solution = solve_and_refine(
        encoding, options_, shortlisted ? std::min(effort, solver::Effort::brief) : effort,
        statistics);
    if (auto* execution = std::get_if<Execution>(&solution)) {
      Decision decision{Verdict::holds, {}, {}};
      decision.witness.parts.push_back({{tested.begin(), tested.end()}, std::move(*execution)});
      return decision;
    }
    const auto* core = std::get_if<solver::Core>(&solution);
    if (core != nullptr && !names_shortlisted_read(encoding, *core)) {
      // A shortlist is a forbid(), and a core names every forbid() that it rests on.
      ISOPROOF_AUDIT(!shortlisted || !has_execution_with_all_writers(guarantee, tested));
      return {Verdict::violated, {}, blame(encoding, *core)};
    }
    ISOPROOF_ASSERT(shortlisted || effort != solver::Effort::unbounded);
    if (core == nullptr && effort != solver::Effort::unbounded) return {};
  }
}

bool Decider::has_execution_with_all_writers(const Guarantee& guarantee,
                                             std::span<const SessionId> tested) const {
  Encoding encoding = encode(sources(), likely_order(), guarantee, tested, options_.deadline);
  Statistics ignored;
  return std::holds_alternative<Execution>(
      solve_and_refine(encoding, options_, solver::Effort::brief, ignored));
}

// One execution often serves many sessions, so they are tried together and split only on failure.
Decision Decider::decide_sessions(const Guarantee& guarantee, solver::Effort effort,
                                  Statistics& statistics) const {
  const std::vector<SessionId> all = history_.live_sessions();
  Decision together =
      decide_execution(guarantee, {}, all.size() <= 1 ? effort : solver::Effort::probe, statistics);
  if (together.verdict == Verdict::holds || all.size() <= 1) return together;
  return decide_apart(guarantee, all, together.suspects, effort, statistics);
}

Decision Decider::decide_apart(const Guarantee& guarantee, std::span<const SessionId> sessions,
                               const Suspects& suspects, solver::Effort effort,
                               Statistics& statistics) const {
  const auto groups = split(history_, {sessions.begin(), sessions.end()}, suspects.transactions);
  std::vector<Decision> decisions(groups.size());
  std::vector<Statistics> costs(groups.size());
  try {
    for_each_until(groups.size(), threads_for(history_.transaction_count()), [&](std::size_t i) {
      const bool alone = groups[i].size() == 1;
      decisions[i] =
          decide_execution(guarantee, groups[i], alone ? effort : solver::Effort::probe, costs[i]);
      return !alone || decisions[i].verdict == Verdict::holds;
    });
  } catch (const Stopped&) {
    // One session's violation stands, although another's search was cut short.
    for (std::size_t i = 0; i < groups.size(); ++i) {
      if (groups[i].size() == 1 && decisions[i].verdict == Verdict::violated)
        return std::move(decisions[i]);
    }
    throw;
  }
  for (const Statistics& cost : costs) add_solving(cost, statistics);

  Decision whole{Verdict::holds, {}, {}};
  for (std::size_t i = 0; i < groups.size(); ++i) {
    Decision decision = std::move(decisions[i]);
    if (decision.verdict != Verdict::holds && groups[i].size() > 1) {
      decision = decide_apart(guarantee, groups[i], decision.suspects, effort, statistics);
    }
    if (decision.verdict != Verdict::holds) return decision;
    std::ranges::move(decision.witness.parts, std::back_inserter(whole.witness.parts));
  }
  return whole;
}

Decision Decider::decide_classical(Level level) const {
  Decision decision{Verdict::violated, {}, {}};
  if (std::optional<Execution> execution =
          find_classical_execution(history_, level, options_.deadline)) {
    decision.verdict = Verdict::holds;
    decision.witness.parts.push_back({{}, std::move(*execution)});
  }
  return decision;
}

}  // namespace isoproof
