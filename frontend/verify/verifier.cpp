#include "frontend/verify/verifier.h"

#include <fmt/core.h>

#include <algorithm>

#include "checker/check.h"
#include "frontend/explain/wording.h"
#include "frontend/report/vocabulary.h"
#include "model/fingerprint.h"
#include "model/reference/brute_force.h"
#include "model/reference/classical/classical.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

using enum Ruling::Kind;

// 7! orders take milliseconds.
constexpr std::size_t kMostToEnumerate = 7;

std::size_t count_with(const History& history, Status status) {
  std::size_t count = 0;
  for (const TxnId t : history.transactions()) count += history.status(t) == status ? 1 : 0;
  return count;
}

bool is_small(const History& history) {
  return history.transaction_count() - count_with(history, Status::aborted) <= kMostToEnumerate;
}

std::string_view method(const History& history, const Guarantee& guarantee) {
  if (guarantee.is_classical()) return "by its definition";
  return is_small(history) ? "by exhaustive search" : "by plain Z3";
}

// The same orders, with each session free to make its own choices for repeated values.
Witness with_open_choices(const Witness& witness) {
  Witness open;
  for (const Witness::Part& part : witness.parts) {
    if (part.sessions.empty()) open.parts.push_back({{}, {part.execution.order}});
    for (const SessionId session : part.sessions) {
      open.parts.push_back({{session}, {part.execution.order}});
    }
  }
  return open;
}

}  // namespace

Verifier::Verifier(const History& history, const Deadline& deadline)
    : history_(history), deadline_(deadline) {
  transactions_.reserve(history.transaction_count());
  for (const TxnId t : history.transactions()) transactions_.emplace(history.name(t), t);
  for (const SessionId s : history.sessions()) sessions_.emplace(history.name(s), s);
}

std::optional<std::string> Verifier::mismatch(const Outcome& outcome) const {
  const std::size_t all = history_.transaction_count();
  // Another program may count only the transactions that can be in an execution.
  if (const auto count = outcome.transactions;
      count && *count != all && *count != all - count_with(history_, Status::aborted) &&
      *count != count_with(history_, Status::committed)) {
    return fmt::format("it counts {}, and this history has {}", counted(*count, "transaction"),
                       with_commas(all));
  }
  if (outcome.fingerprint.empty()) return std::nullopt;
  const std::string own = fingerprint(history_);
  if (outcome.fingerprint == own) return std::nullopt;
  return fmt::format("its fingerprint is {}, and this history's is {}",
                     printable(outcome.fingerprint), own);
}

Ruling Verifier::judge(const Claim& claim) {
  try {
    Guarantee guarantee = parse_guarantee(claim.level);
    guarantee.single_execution = claim.single_execution;
    if (claim.verdict == Verdict::unknown) return {not_checkable, "it claims nothing"};
    require_applicable(history_, guarantee);
    return judge_evidence(guarantee, claim);
  } catch (const InputError& error) {
    return {refuted, error.what()};
  } catch (const Stopped& stopped) {
    return {undecided, stopped.what()};
  } catch (const std::bad_alloc&) {
    return {undecided, "out of memory"};
  }
}

Ruling Verifier::judge_evidence(const Guarantee& guarantee, const Claim& claim) {
  if (claim.verdict == Verdict::holds) {
    if (!claim.counterexamples.empty()) return {refuted, "it comes with a counterexample"};
    return claim.witness ? judge_witness(guarantee, *claim.witness) : judge_bare_claim(guarantee);
  }
  if (claim.witness) return {refuted, "it comes with a witness"};
  Ruling ruling{refuted, "it comes without a counterexample"};
  for (const NamedCounterexample& counterexample : claim.counterexamples) {
    ruling = judge_counterexample(guarantee, counterexample);
    if (ruling.kind != stands) return ruling;
  }
  if (claim.counterexamples.size() < 2) return ruling;
  return {stands, fmt::format("re-decided {} counterexamples", claim.counterexamples.size())};
}

Ruling Verifier::judge_witness(const Guarantee& guarantee,
                               std::span<const NamedExecution> named) const {
  if (named.empty()) {
    const bool needs_none = count_with(history_, Status::aborted) == history_.transaction_count();
    if (needs_none) return {stands, "every transaction aborted"};
    return {refuted, "the witness holds no execution"};
  }
  const Witness witness = witness_named(named);
  // The order is the claim. Saved choices only spare the replay its search.
  std::optional<ReplayFailure> failure = test(guarantee, witness);
  if (failure) failure = test(guarantee, with_open_choices(witness));
  if (failure) return {refuted, failure->message};
  if (named.size() > 1) return {stands, fmt::format("replayed {} executions", named.size())};
  return {stands, fmt::format("replayed {}", counted(named.front().order.size(), "transaction"))};
}

Ruling Verifier::judge_bare_claim(const Guarantee& guarantee) const {
  if (is_small(history_) && !decide(history_, guarantee)) {
    return {refuted,
            fmt::format("it has no witness, and none exists, {}", method(history_, guarantee))};
  }
  return {not_checkable, "it has no witness; check with --witness to get one"};
}

Ruling Verifier::judge_counterexample(const Guarantee& guarantee,
                                      const NamedCounterexample& named) {
  std::vector<TxnId> members = transactions_named(named.transactions);
  std::ranges::sort(members);
  if (members.empty()) return {refuted, "the counterexample is empty"};
  if (const auto twice = std::ranges::adjacent_find(members); twice != members.end()) {
    return {refuted, fmt::format("the counterexample lists {} twice", show(history_, *twice))};
  }
  const History part = parts().of(members).history;
  const std::string subject = fmt::format("the sub-history of {}", show_some(history_, members));
  if (decide(part, guarantee)) {
    return {refuted, fmt::format("{} passes, {}", subject, method(part, guarantee))};
  }
  if (const auto needless = named.minimal ? needless_member(guarantee, members) : std::nullopt) {
    return {refuted, fmt::format("the counterexample is not minimal: it still fails without {}",
                                 show(history_, *needless))};
  }
  if (named.operations && !operations_suffice(guarantee, members, *named.operations)) {
    return {refuted, fmt::format("{} passes with only the operations said to matter", subject)};
  }
  return {stands, fmt::format("{} fails{}, {}", subject, named.minimal ? " and is minimal" : "",
                              method(part, guarantee))};
}

std::optional<TxnId> Verifier::needless_member(const Guarantee& guarantee,
                                               std::span<const TxnId> members) {
  for (const TxnId t : members) {
    std::vector<TxnId> others(members.begin(), members.end());
    std::erase(others, t);
    if (!others.empty() && !decide(parts().of(others).history, guarantee)) return t;
  }
  return std::nullopt;
}

bool Verifier::operations_suffice(const Guarantee& guarantee, std::span<const TxnId> members,
                                  std::span<const NamedOperation> named) {
  std::vector<OpId> operations;
  for (const NamedOperation& operation : named) operations.push_back(operation_named(operation));
  std::ranges::sort(operations);
  return !decide(parts().of(members, operations).history, guarantee);
}

const SubHistories& Verifier::parts() { return parts_ ? *parts_ : parts_.emplace(history_); }

bool Verifier::decide(const History& history, const Guarantee& guarantee) const {
  if (guarantee.is_classical()) {
    return find_classical_execution(history, guarantee.parts.front(), deadline_).has_value();
  }
  if (is_small(history)) return search_by_brute_force(history, guarantee, deadline_).has_value();
  return holds(history, guarantee, {Engine::smt, deadline_});
}

std::optional<ReplayFailure> Verifier::test(const Guarantee& guarantee, const Execution& execution,
                                            std::span<const SessionId> sessions) const {
  if (guarantee.is_classical()) {
    return check_classical_execution(history_, guarantee.parts.front(), execution, deadline_);
  }
  return replay(history_, guarantee, execution, sessions, deadline_);
}

std::optional<ReplayFailure> Verifier::test(const Guarantee& guarantee,
                                            const Witness& witness) const {
  if (!guarantee.is_classical()) return replay(history_, guarantee, witness, deadline_);
  if (witness.parts.size() > 1 || !witness.parts.front().sessions.empty()) {
    return ReplayFailure{.message = "A classical level needs one execution for all sessions."};
  }
  return test(guarantee, witness.parts.front().execution);
}

Witness Verifier::witness_named(std::span<const NamedExecution> executions) const {
  Witness witness;
  for (const NamedExecution& named : executions) {
    Execution execution{transactions_named(named.order)};
    for (const NamedChoice& choice : named.choices) {
      execution.choices.push_back(
          {operation_named(choice.read),
           choice.writer ? transaction_named(*choice.writer) : kInitialState});
    }
    std::ranges::sort(execution.choices, {}, &ReadChoice::read);
    witness.parts.push_back({sessions_named(named.sessions), std::move(execution)});
  }
  return witness;
}

TxnId Verifier::transaction_named(std::string_view name) const {
  const auto found = transactions_.find(name);
  if (found != transactions_.end()) return found->second;
  throw InputError(fmt::format("the history has no transaction \"{}\"", printable(name)));
}

OpId Verifier::operation_named(const NamedOperation& operation) const {
  const IdRange<OpId> own = history_.op_ids(transaction_named(operation.transaction));
  if (operation.index < own.size()) return id_at<OpId>(own.first + operation.index);
  throw InputError(fmt::format("transaction \"{}\" has no operation at index {}",
                               printable(operation.transaction), operation.index));
}

std::vector<TxnId> Verifier::transactions_named(std::span<const std::string> names) const {
  std::vector<TxnId> found;
  for (const std::string& name : names) found.push_back(transaction_named(name));
  return found;
}

std::vector<SessionId> Verifier::sessions_named(std::span<const std::string> names) const {
  std::vector<SessionId> found;
  for (const std::string& name : names) {
    const auto session = sessions_.find(name);
    if (session == sessions_.end()) {
      throw InputError(fmt::format("the history has no session \"{}\"", printable(name)));
    }
    found.push_back(session->second);
  }
  return found;
}

}  // namespace isoproof
