#include "frontend/verify/verifier.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "checker/verdicts.h"
#include "evidence/argument/reasoning.h"
#include "evidence/words/wording.h"
#include "frontend/report/vocabulary.h"
#include "frontend/verify/saved_proof.h"
#include "kernel/carry_over.h"
#include "model/fingerprint.h"
#include "research/brute_force/brute_force.h"
#include "research/classical/classical.h"
#include "support/errors.h"
#include "support/sorted.h"
#include "support/text.h"

namespace isoproof {
namespace {

using enum Ruling::Kind;

// 7! orders take milliseconds.
constexpr std::size_t kMostToEnumerate = 7;

// Some of a history, which is said to violate a guarantee.
struct Part {
  std::vector<TxnId> transactions;
  std::vector<OpId> operations;
  std::string_view if_it_holds;
};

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
  return is_small(history) ? "by exhaustive search" : "by a checked search";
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
    : history_(history), deadline_(deadline), names_(history), parts_(history) {}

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
  return {stands, fmt::format("checked {} counterexamples", claim.counterexamples.size())};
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
  std::vector<TxnId> members = names_.transactions(named.transactions);
  std::ranges::sort(members);
  if (members.empty()) return {refuted, "the counterexample is empty"};
  if (const auto twice = std::ranges::adjacent_find(members); twice != members.end()) {
    return {refuted, fmt::format("the counterexample lists {} twice", show(history_, *twice))};
  }
  for (const TxnId t : names_.transactions(named.culprits)) {
    if (!std::ranges::binary_search(members, t))
      return {refuted, fmt::format("the culprit {} is no member", show(history_, t))};
  }
  if (named.proof.empty() && std::ranges::count(named.confirmed_by, "proof") > 0)
    return {refuted, "it is said to be confirmed by a proof, and has none"};

  std::vector<Part> claimed{{members, parts_.surviving(members), "passes"}};
  if (named.operations) {
    std::vector<OpId> operations;
    for (const NamedOperation& operation : *named.operations)
      operations.push_back(names_.operation(operation));
    sort_unique(operations);
    claimed.push_back({members, parts_.surviving(members, operations),
                       "passes with only the operations said to matter"});
  }
  const std::string subject = fmt::format("the sub-history of {}", show_some(history_, members));
  const std::optional<Certificate> proof =
      named.proof.empty() ? std::nullopt : std::optional(read_proof(named.proof, names_));
  const Guarantee argued = proving::argued_level(guarantee);
  if (const auto flaw =
          proof ? check_certificate(history_, argued, *proof, deadline_) : std::nullopt)
    return {refuted, fmt::format("its proof is wrong: {}", *flaw)};

  std::string_view how = "by its proof";
  for (const Part& part : claimed) {
    const SubHistory cut = parts_.verbatim(part.transactions, part.operations);
    if (proof && !guarantee.is_classical() && proves(*proof, cut, guarantee)) continue;
    how = method(cut.history, guarantee);
    if (decide(cut.history, guarantee))
      return {refuted, fmt::format("{} {}, {}", subject, part.if_it_holds, how)};
  }
  const bool is_settled =
      (proof && !guarantee.is_classical()) || violations_carry_over(history_, argued);
  if (!is_settled && decide(history_, guarantee)) {
    return {refuted, fmt::format("{} fails, but the whole history passes: taking elements out of "
                                 "lists added a dependency",
                                 subject)};
  }
  if (const auto needless = named.minimal ? needless_member(guarantee, members) : std::nullopt) {
    return {refuted, fmt::format("the counterexample is not minimal: it still fails without {}",
                                 show(history_, *needless))};
  }
  return {stands,
          fmt::format("{} fails{}, {}", subject, named.minimal ? " and is minimal" : "", how)};
}

bool Verifier::proves(Certificate proof, const SubHistory& part, const Guarantee& guarantee) const {
  bool has_all = true;
  const auto to_part = [&]<typename Id>(Id& id) {
    id = part.in_part(id);
    has_all = has_all && id != kNone<Id>;
  };
  Certificate::for_each_id(proof, to_part, to_part);
  return has_all && !check_certificate(part.history, guarantee, proof, deadline_);
}

// Taking out any writer of a value drops its reads. So if the members pass without those reads, one
// witness has shown that each of the writers is needed.
std::optional<TxnId> Verifier::needless_member(const Guarantee& guarantee,
                                               std::span<const TxnId> members) const {
  std::vector<TxnId> doubtful(members.begin(), members.end());
  std::set<ValueId> tried;
  const bool is_monotonic = violations_carry_over(history_, guarantee);
  for (const OpId o : parts_.surviving(members)) {
    const Operation& op = history_.op(o);
    if (!is_monotonic || !op.reads_register() ||
        parts_.writers_of(op.value()).size() < kFewestRivals || !tried.insert(op.value()).second)
      continue;
    if (has_witness(parts_.verbatim(members, parts_.surviving(members, op.value())).history,
                    guarantee))
      doubtful = difference_of(doubtful, parts_.writers_of(op.value()));
  }
  for (const TxnId t : doubtful) {
    std::vector<TxnId> others(members.begin(), members.end());
    std::erase(others, t);
    if (!others.empty() && !has_witness(parts_.of(others).history, guarantee)) return t;
  }
  return std::nullopt;
}

bool Verifier::has_witness(const History& history, const Guarantee& guarantee) const {
  return holds(history, guarantee, {.deadline = deadline_, .definition = find_classical_execution});
}

bool Verifier::decide(const History& history, const Guarantee& guarantee) const {
  if (is_small(history) && !guarantee.is_classical())
    return search_by_brute_force(history, guarantee, deadline_).has_value();
  return has_witness(history, guarantee);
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
    Execution execution{names_.transactions(named.order)};
    for (const NamedChoice& choice : named.choices) {
      execution.choices.push_back(
          {names_.operation(choice.read),
           choice.writer ? names_.transaction(*choice.writer) : kInitialState});
    }
    std::ranges::sort(execution.choices, {}, &ReadChoice::read);
    witness.parts.push_back({names_.sessions(named.sessions), std::move(execution)});
  }
  return witness;
}

}  // namespace isoproof
