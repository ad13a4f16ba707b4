#include "kernel/replay.h"

#include <fmt/core.h>

#include <algorithm>

#include "kernel/replay/choices.h"
#include "support/text.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

using replaying::AssignedTests;
using replaying::Timeline;
using Outcome = std::optional<ReplayFailure>;

ReplayFailure malformed(std::string message, TxnId t = kNone<TxnId>) {
  return {t, std::nullopt, std::move(message)};
}

Outcome check_order(const History& history, std::span<const TxnId> order) {
  const auto refuse = [&](TxnId t, std::string_view cause) {
    return malformed(fmt::format("{} {}.", printable(history.name(t)), cause), t);
  };
  IdVector<TxnId, bool> listed(history.transaction_count(), false);
  for (const TxnId t : order) {
    if (index(t) >= history.transaction_count()) {
      return malformed("The order has a transaction that is not in the history.");
    }
    if (listed[t]) return refuse(t, "is in the order twice");
    if (history.status(t) == Status::aborted) return refuse(t, "aborted, but is in the order");
    listed[t] = true;
  }
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::committed && !listed[t]) {
      return refuse(t, "committed, but is missing from the order");
    }
  }
  return std::nullopt;
}

Outcome check_sessions(const History& history, std::span<const SessionId> sessions) {
  const auto is_known = [&](SessionId s) { return index(s) < history.session_count(); };
  if (std::ranges::all_of(sessions, is_known)) return std::nullopt;
  return malformed("An execution is for a session that is not in the history.");
}

ReplayFailure impossible(const History& history, TxnId reader, ReadChoice choice) {
  const bool initial = choice.writer == kInitialState;
  return malformed(
      fmt::format("{}'s {} cannot have read from {}, which {}.", printable(history.name(reader)),
                  replaying::describe(history, choice.read),
                  initial ? "the initial state" : printable(history.name(choice.writer)),
                  initial ? "has another value"
                          : "is not another transaction of the order whose last write of the key "
                            "is that value"),
      reader);
}

Outcome apply_choices(Timeline& timeline, std::span<const ReadChoice> choices) {
  const History& history = timeline.history();
  std::uint32_t next_read = 0;
  TxnId reader{0};
  for (const ReadChoice choice : choices) {
    if (index(choice.read) >= history.operation_count() ||
        !history.op(choice.read).reads_register()) {
      return malformed("A writer is chosen for something that is not a read of a register.");
    }
    if (index(choice.read) < next_read) {
      return malformed("The choices of writers are out of order, or name a read twice.");
    }
    if (choice.writer != kInitialState && index(choice.writer) >= history.transaction_count()) {
      return malformed("A chosen writer is not in the history.");
    }
    next_read = index(choice.read) + 1;
    while (history.op_ids(reader).last < next_read) reader = TxnId{index(reader) + 1};
    if (timeline.pos(reader) == 0) continue;
    if (choice.writer == reader || !timeline.choose(choice.read, choice.writer)) {
      return impossible(history, reader, choice);
    }
  }
  return std::nullopt;
}

Outcome check_coverage(const History& history, const Guarantee& guarantee, const Witness& witness) {
  if (!guarantee.per_session() && witness.parts.size() != 1) {
    return malformed(fmt::format("{} needs one execution for all sessions, but the witness has {}.",
                                 guarantee.name(), witness.parts.size()));
  }
  IdVector<SessionId, bool> served(history.session_count(), false);
  for (const Witness::Part& part : witness.parts) {
    if (part.sessions.empty()) return std::nullopt;
    if (Outcome failure = check_sessions(history, part.sessions)) return failure;
    for (const SessionId session : part.sessions) served[session] = true;
  }
  for (const SessionId session : history.live_sessions()) {
    if (served[session]) continue;
    return malformed(fmt::format("The witness has no execution for session {}.",
                                 printable(history.name(session))));
  }
  return std::nullopt;
}

// Sessions that share an order may still need choices of their own, but only where one session's
// test looks at what another read.
bool choices_may_differ(const Guarantee& guarantee, const Timeline& timeline) {
  return guarantee.per_session() && timeline.has_repeats() &&
         (guarantee.has(Level::parallel_snapshot_isolation) ||
          guarantee.has(Level::transactional_causal) || guarantee.has(Level::mixed));
}

Outcome replay_separately(const History& history, const Guarantee& guarantee,
                          const Execution& execution, std::span<const SessionId> sessions,
                          const Deadline& deadline) {
  const std::size_t count = sessions.empty() ? history.session_count() : sessions.size();
  for (std::size_t i = 0; i < count; ++i) {
    const SessionId session = sessions.empty() ? id_at<SessionId>(i) : sessions[i];
    if (Outcome failure = replay(history, guarantee, execution, {&session, 1}, deadline)) {
      return failure;
    }
  }
  return std::nullopt;
}

}  // namespace

Outcome replay(const History& history, const Guarantee& guarantee, const Execution& execution,
               std::span<const SessionId> sessions, const Deadline& deadline) {
  deadline.check();
  if (Outcome failure = check_sessions(history, sessions)) return failure;
  const AssignedTests assigned(history, guarantee, sessions);
  if (Outcome failure = check_order(history, execution.order)) return failure;
  Timeline timeline(history, execution.order, deadline);
  if (Outcome failure = apply_choices(timeline, execution.choices)) return failure;

  const std::optional<replaying::TestFailure> fault =
      pass_with_some_choice(timeline, assigned, deadline);
  if (!fault) return std::nullopt;
  const bool had_a_choice = timeline.has_lowered();
  if (sessions.size() != 1 && choices_may_differ(guarantee, timeline) &&
      (had_a_choice || fault->tie == replaying::Tie::depends_on)) {
    return replay_separately(history, guarantee, execution, sessions, deadline);
  }
  return ReplayFailure{
      fault->transaction, fault->level,
      describe(*fault, timeline) +
          (had_a_choice ? " No other choice among the writes of repeated values passes." : "")};
}

Outcome replay(const History& history, const Guarantee& guarantee, const Witness& witness,
               const Deadline& deadline) {
  if (Outcome failure = check_coverage(history, guarantee, witness)) return failure;
  std::vector<Outcome> outcomes(witness.parts.size());
  for_each_until(outcomes.size(), threads_for(history.transaction_count()), [&](std::size_t i) {
    const Witness::Part& part = witness.parts[i];
    outcomes[i] = replay(history, guarantee, part.execution, part.sessions, deadline);
    return !outcomes[i];
  });
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const Witness::Part& part = witness.parts[i];
    Outcome failure = std::move(outcomes[i]);
    if (!failure) continue;
    if (witness.parts.size() > 1 && !part.sessions.empty()) {
      failure->message = fmt::format("In the execution of session {}: {}",
                                     printable(history.name(part.sessions[0])), failure->message);
    }
    return failure;
  }
  return std::nullopt;
}

bool passes_together(const History& history, std::span<const Guarantee> guarantees,
                     const Witness& witness, const Deadline& deadline) {
  Guarantee all;
  for (const Guarantee& guarantee : guarantees) {
    all.parts.insert(all.parts.end(), guarantee.parts.begin(), guarantee.parts.end());
    all.single_execution |= !guarantee.per_session();
  }
  return !replay(history, all, witness, deadline);
}

IdVector<OpId, ReadStates> read_states(const History& history, const Execution& execution) {
  Timeline timeline(history, execution.order, {});
  for (const ReadChoice choice : execution.choices) timeline.choose(choice.read, choice.writer);
  IdVector<OpId, ReadStates> result(history.operation_count());
  for (const TxnId t : execution.order) {
    std::ranges::transform(
        timeline.read_states(t), result.begin() + history.op_ids(t).first,
        [](ReadStates states) { return states.empty() ? ReadStates{} : states; });
  }
  return result;
}

}  // namespace isoproof
