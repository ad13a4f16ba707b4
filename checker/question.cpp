#include "checker/question.h"

#include <algorithm>

#include "kernel/carry_over.h"
#include "support/errors.h"
#include "support/stopwatch.h"

namespace isoproof {

void Statistics::take(Statistics& part) {
  for (const auto seconds : std::array<double Statistics::*, 5>{
           &Statistics::encode_seconds, &Statistics::solve_seconds, &Statistics::replay_seconds,
           &Statistics::confirm_seconds, &Statistics::z3_seconds})
    this->*seconds += std::exchange(part.*seconds, 0);
  for (const auto count : std::array<std::uint64_t Statistics::*, 7>{
           &Statistics::points, &Statistics::constraints, &Statistics::lemmas, &Statistics::faults,
           &Statistics::conflicts, &Statistics::z3_calls, &Statistics::z3_constraints})
    this->*count += std::exchange(part.*count, 0);
}

void Refutation::take_to_whole(const SubHistory& part) {
  for (TxnId& t : transactions) t = part.original_transaction[t];
  for (TxnId& t : suspects.transactions) t = part.original_transaction[t];
  for (OpId& o : suspects.operations) o = part.original_operation[o];
  if (OpId& read = suspects.impossible_read; read != kNone<OpId>)
    read = part.original_operation[read];
}

Decision Decision::holds(Method method, Execution execution, std::span<const SessionId> sessions) {
  Decision decision{Verdict::holds, method};
  decision.witness.parts.push_back({{sessions.begin(), sessions.end()}, std::move(execution)});
  return decision;
}

Decision Decision::violated(Method method, Suspects suspects, Refutation::Judge judge) {
  return {Verdict::violated, method, {}, false, {{}, std::move(suspects), judge}};
}

Deciding decide_part(Question question, SubHistory part, Decide decide) {
  const SubHistories parts(part.history);
  const Subject subject(parts, question.deadline);
  if (part.history.transaction_count() < question.history().transaction_count())
    question.order = {};
  question.subject = &subject;
  Deciding deciding = decide(std::move(question));
  Decision decision = co_await deciding;
  decision.refutation.take_to_whole(part);
  for (Witness::Part& own : decision.witness.parts) {
    for (TxnId& t : own.execution.order) t = part.original_transaction[t];
    for (ReadChoice& choice : own.execution.choices) {
      choice.read = part.original_operation[choice.read];
      if (choice.writer != kInitialState) choice.writer = part.original_transaction[choice.writer];
    }
  }
  co_return decision;
}

Deciding refute_part(Question question, std::vector<TxnId> transactions, Decide decide) {
  if (transactions.empty() || !violations_carry_over(question.history(), question.guarantee))
    co_return {};
  Deciding deciding =
      decide_part(question, question.subject->parts().of(transactions), std::move(decide));
  Decision decision = co_await deciding;
  if (decision.verdict != Verdict::violated) co_return {};
  if (decision.refutation.transactions.empty())
    decision.refutation.transactions = std::move(transactions);
  co_return decision;
}

Deciding first_to_decide(std::vector<Deciding> rivals) {
  for (std::vector<double> used(rivals.size(), 0); !rivals.empty();) {
    const auto next = std::ranges::min_element(used) - used.begin();
    if (const Stopwatch stopwatch(used[next]); rivals[next].step()) {
      Decision decision = rivals[next].result();
      if (decision.verdict != Verdict::unknown) co_return decision;
      rivals.erase(rivals.begin() + next);
    }
    if (rivals.size() < used.size()) {
      used.erase(used.begin() + next);
    } else {
      co_await give_way();
    }
  }
  co_return {};
}

bool is_accepted(const std::optional<std::string>& flaw, Statistics& statistics) {
  if (flaw && kAudits) throw InternalError("the kernel rejects a refutation: " + *flaw);
  statistics.faults += flaw ? 1 : 0;
  return !flaw;
}

}  // namespace isoproof
