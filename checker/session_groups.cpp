#include "checker/session_groups.h"

#include <algorithm>
#include <deque>
#include <iterator>

#include "support/thread_pool.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::survey;

using Group = std::vector<SessionId>;

// The sessions that a core speaks of go to different groups, and first, since one of them may have
// no execution at all.
std::vector<Group> split(const History& history, Group sessions, std::span<const TxnId> suspects) {
  std::vector<SessionId> suspected;
  for (const TxnId t : suspects) suspected.push_back(history.session(t));
  std::ranges::sort(suspected);
  std::stable_partition(sessions.begin(), sessions.end(),
                        [&](SessionId s) { return std::ranges::binary_search(suspected, s); });

  std::vector<Group> groups(sessions.size() <= kFewSessions ? sessions.size() : kGroups);
  for (std::size_t i = 0; i < sessions.size(); ++i)
    groups[i % groups.size()].push_back(sessions[i]);
  for (Group& group : groups) std::ranges::sort(group);
  return groups;
}

// That several sessions have no execution in common proves nothing, and is worth no effort.
Question for_group(Question question, std::size_t size) {
  if (size <= 1) return question;
  question.effort = solver::Effort::probe;
  question.wants_refutation = false;
  return question;
}

struct Attempt {
  Group sessions;
  Statistics statistics = {};
  std::optional<Deciding> work = std::nullopt;
  std::optional<Decision> decision = std::nullopt;

  bool has_failed() const {
    return decision && sessions.size() == 1 && decision->verdict != Verdict::holds;
  }
};

// Works on the first few that are open, side by side, and then on the next, until it is time to
// pause or a session has failed.
void advance(const Question& question, DecideExecution decide, std::span<Attempt> attempts) {
  const History& history = question.history();
  const Deadline pause = Deadline::after(kSecondsPerOperationBeforePause *
                                         static_cast<double>(history.operation_count()));
  for_each_until(attempts.size(), threads_for(history.transaction_count()), [&](std::size_t i) {
    Attempt& attempt = attempts[i];
    if (attempt.decision) return !attempt.has_failed();
    if (!attempt.work) {
      Question own = for_group(question, attempt.sessions.size());
      own.statistics = &attempt.statistics;
      attempt.work = decide(own, attempt.sessions);
    }
    while (!attempt.work->step()) {
      if (pause.expired()) return false;
    }
    attempt.decision = std::exchange(attempt.work, std::nullopt)->result();
    return !attempt.has_failed() && !pause.expired();
  });
}

Deciding decide_apart(const Question& question, DecideExecution decide, std::vector<Group> groups) {
  std::vector<Attempt> attempts;
  attempts.reserve(groups.size());
  for (Group& group : groups) attempts.push_back({std::move(group)});
  for (;;) {
    advance(question, decide, attempts);
    for (Attempt& attempt : attempts) question.statistics->take(attempt.statistics);
    const auto failed = std::ranges::find_if(attempts, &Attempt::has_failed);
    if (failed != attempts.end()) co_return *std::move(failed->decision);
    if (std::ranges::all_of(attempts, [](const Attempt& a) { return a.decision.has_value(); }))
      break;
    co_await give_way();
  }

  Decision whole{Verdict::holds};
  for (Attempt& attempt : attempts) {
    Decision decision = *std::move(attempt.decision);
    if (decision.verdict != Verdict::holds) {
      Deciding deciding = decide_apart(
          question, decide,
          split(question.history(), attempt.sessions, decision.refutation.suspects.transactions));
      decision = co_await deciding;
    }
    if (decision.verdict != Verdict::holds) co_return decision;
    whole.method = decision.method;
    std::ranges::move(decision.witness.parts, std::back_inserter(whole.witness.parts));
  }
  co_return whole;
}

}  // namespace

Deciding decide_sessions(Question question, DecideExecution decide) {
  const Group all = question.history().live_sessions();
  Deciding deciding = decide(for_group(question, all.size()), {});
  Decision together = co_await deciding;
  if (together.verdict == Verdict::holds || all.size() <= 1) co_return together;
  deciding = decide_apart(
      question, decide, split(question.history(), all, together.refutation.suspects.transactions));
  co_return co_await deciding;
}

}  // namespace isoproof
