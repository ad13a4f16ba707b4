// The methods that solve an ordering problem: the search by orders, and Z3.
#include <algorithm>

#include "checker/close_reads.h"
#include "checker/log_writer.h"
#include "checker/methods.h"
#include "checker/refinement_loop.h"
#include "checker/session_groups.h"
#include "kernel/replay.h"
#include "support/stopwatch.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using solver::Effort;

using namespace tuning::survey;

// A shortlist is a forbid(), and a core names every forbid() that it rests on.
bool names_shortlisted_read(const Encoding& encoding, const solver::Core& core) {
  return std::ranges::any_of(core.reasons, [&](solver::Reason reason) {
    if (rule_of(reason) != Rule::reads_from) return false;
    const RepeatedRead* read = encoding.repeated(OpId{reason.subject});
    return read != nullptr && read->shortlisted;
  });
}

Method method_of(solver::MakeSolver make) {
  if (make == solver::make_order_solver) return Method::orders;
  if (make == solver::make_clause_solver) return Method::clauses;
  return make == solver::make_nearby_solver ? Method::nearby : Method::z3;
}

Encoding encode_for(const Question& question, std::span<const SessionId> tested,
                    const Shortcuts& shortcuts) {
  const Stopwatch stopwatch(question.statistics->encode_seconds);
  Encoding encoding = encode(question.subject->sources(), question.first_order(),
                             question.guarantee, tested, question.deadline, shortcuts);
  question.statistics->points += encoding.problem.point_count();
  question.statistics->constraints += encoding.problem.constraint_count();
  return encoding;
}

bool passes_kernel(const Question& question, std::span<const SessionId> tested, NogoodLog log) {
  const Stopwatch stopwatch(question.statistics->confirm_seconds);
  const History& history = question.history();
  if (question.guarantee.per_session()) {
    const auto members = history.members(tested.empty() ? history.live_sessions()[0] : tested[0]);
    log.session_of = *std::ranges::find_if(
        members, [&](TxnId t) { return history.status(t) != Status::aborted; });
  }
  return is_accepted(check_log(history, question.guarantee, log, question.deadline),
                     *question.statistics);
}

// Z3 after propagation keeps no log. But its suspects show the others where to look.
Deciding confirm(Question question, Suspects suspects) {
  const Method method = method_of(question.solver);
  Question plain = question;
  plain.solver = solver::make_plain_solver;
  question.solver = solver::make_order_solver;
  const bool asks_z3 = question.effort == Effort::unbounded;
  const std::vector<TxnId> part = with_writers(question.subject->parts(), suspects);
  std::vector<Deciding> rivals;
  if (part.size() < question.history().transaction_count()) {
    rivals.push_back(refute_part(question, part, by_encoding));
    if (asks_z3) rivals.push_back(refute_part(plain, part, by_encoding));
  }
  if (method != Method::orders) rivals.push_back(by_encoding(question));
  if (asks_z3) rivals.push_back(by_encoding(plain));
  Deciding deciding = first_to_decide(std::move(rivals));
  Decision decision = co_await deciding;
  ISOPROOF_ASSERT(decision.verdict != Verdict::holds);
  if (decision.verdict == Verdict::unknown) co_return decision;
  decision.method = method;
  if (decision.refutation.transactions.empty()) decision.refutation.suspects = std::move(suspects);
  co_return decision;
}

Deciding decide_execution(Question question, std::vector<SessionId> tested) {
  const Method method = method_of(question.solver);
  const bool is_plain = question.solver == solver::make_plain_solver;
  Shortcuts shortcuts{!is_plain, method == Method::orders ? kFirstBreadth : Shortcuts::kAllWriters,
                      method == Method::clauses || method == Method::nearby};
  Decision open;
  for (;; shortcuts.breadth *= 4) {
    Encoding encoding = encode_for(question, tested, shortcuts);
    const bool is_shortlisted =
        std::ranges::any_of(encoding.repeated_reads, &RepeatedRead::shortlisted);
    LogWriter writer(encoding);
    solver::RefutationLog none;
    Resumable<Solution> solving = solve_and_refine(
        encoding, question.solver,
        {encoding.problem, question.wants_refutation ? writer : none, *question.statistics,
         question.deadline, question.options->patience, question.shares_its_thread},
        is_shortlisted ? std::min(question.effort, Effort::brief) : question.effort);
    Solution solution = co_await solving;
    question.statistics->lemmas += encoding.lemmas.size();
    if (auto* execution = std::get_if<Execution>(&solution))
      co_return Decision::holds(method, std::move(*execution), tested);
    const auto* core = std::get_if<solver::Core>(&solution);
    if (core == nullptr && (!is_shortlisted || question.effort != Effort::unbounded))
      co_return open;
    if (core == nullptr || names_shortlisted_read(encoding, *core)) continue;

    Suspects& suspects = open.refutation.suspects;
    suspects = blame(encoding, *core);
    if (!question.wants_refutation) co_return open;
    if (is_plain)
      co_return Decision::violated(method, std::move(suspects), Refutation::Judge::plain_z3);
    if (core->is_logged && passes_kernel(question, tested, std::move(writer).finish()))
      co_return Decision::violated(method, std::move(suspects));
    break;
  }
  Deciding confirming = confirm(question, std::move(open.refutation.suspects));
  co_return co_await confirming;
}

Deciding decide_with_all_reads(Question question) {
  if (question.guarantee.per_session())
    return decide_sessions(std::move(question), decide_execution);
  return decide_execution(std::move(question), {});
}

// Fewer reads ask less, so a violation among them stands. A witness has to pass with all of them,
// and where it does not, its own close reads are added.
Deciding decide_with_close_reads(Question question) {
  CloseReads close(question.subject->sources(), question.options->patience);
  question.order = question.first_order();
  if (close.is_worth_it()) close.add(question.order, question.deadline);
  while (close.is_worth_it()) {
    Deciding deciding = decide_part(question, close.part(), decide_with_all_reads);
    Decision decision = co_await deciding;
    if (decision.verdict != Verdict::holds) co_return decision;
    const Stopwatch stopwatch(question.statistics->replay_seconds);
    decision.is_replayed =
        !replay(question.history(), question.guarantee, decision.witness, question.deadline);
    if (decision.is_replayed) co_return decision;
    close.widen();
    for (const Witness::Part& own : decision.witness.parts)
      close.add(own.execution.order, question.deadline);
  }
  Deciding deciding = decide_with_all_reads(question);
  co_return co_await deciding;
}

}  // namespace

Deciding by_encoding(Question question) {
  if (question.solver == solver::make_order_solver && question.history().has_scans())
    return decide_with_close_reads(std::move(question));
  return decide_with_all_reads(std::move(question));
}

}  // namespace isoproof
