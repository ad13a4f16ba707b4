// Rewrites an argument for a checker that knows nothing of the encodings. A clause becomes the rule
// behind it, and what the encoding took for granted gets steps of its own.
#include "evidence/argument/certify.h"

#include <algorithm>
#include <map>

#include "checker/log_writer.h"
#include "encodings/list_orders.h"
#include "support/errors.h"
#include "support/sorted.h"

namespace isoproof::proving {
namespace {

using Ordering = Certificate::Fact;
using Law = Certificate::Rule;

class Certifier {
 public:
  explicit Certifier(const Reasoning& reasoning)
      : proof_(reasoning.proof),
        clauses_(reasoning.clauses),
        encoding_(reasoning.failure->encoding),
        history_(encoding_.history) {}

  std::vector<Certificate::Step> steps() && {
    refute(proof_.root);
    return std::move(steps_);
  }

 private:
  std::size_t add(Certificate::Step step) {
    if (step.rule != Law::cycle && step.rule != Law::discharge) sort_unique(step.from);
    steps_.push_back(std::move(step));
    return steps_.size() - 1;
  }

  Moment moment(PointId p) const {
    const Point& point = clauses_.points[p];
    switch (point.role) {
      case Role::commit:
        return Moment::commit(point.transaction);
      case Role::snapshot:
        return Moment::snapshot(point.transaction);
      case Role::read:
        return Moment::read(point.operation);
      case Role::source:
        return Moment::source(point.operation);
      case Role::option:
        return Moment::choice(point.operation, point.source);
      case Role::boundary:
      case Role::link:
        break;
    }
    return Moment::end();
  }
  Ordering fact(Precedence p) const { return {moment(p.earlier), moment(p.later)}; }

  // The encoding knows that a transaction of unknown outcome committed if it is a sure read's only
  // source.
  void cite_commit(TxnId t, std::vector<std::size_t>& from) {
    const auto proof =
        std::ranges::find(encoding_.proofs_of_commit, t, &std::pair<TxnId, OpId>::first);
    if (proof == encoding_.proofs_of_commit.end()) return;
    if (!commits_.contains(t)) {
      Certificate::Step step{.rule = Law::reads_from,
                             .shows = Ordering{Moment::commit(t), Moment::end()},
                             .operation = proof->second,
                             .writer = t,
                             .at = Moment::end()};
      cite_commit(history_.transaction_of(proof->second), step.from);
      commits_[t] = add(std::move(step));
    }
    from.push_back(commits_[t]);
  }

  void cite(const Chain& chain, std::vector<std::size_t>& from) {
    for (const StepId id : chain) {
      const Step& step = proof_.steps[id];
      if (step.by.has_clause()) {
        if (clauses_.all[step.by.clause].is_obvious()) continue;
        if (!places_.contains(id)) places_[id] = apply(step.by, fact(step.fact), {});
      }
      if (places_.contains(id)) {
        from.push_back(places_[id]);
      } else {
        cite_commit(clauses_.points[step.fact.earlier].transaction, from);
      }
    }
  }

  std::size_t refute(const Argument& argument) {
    std::vector<std::size_t> from;
    cite(argument.cycle, from);
    for (const Argument& inner : argument.cases) {
      const Ordering supposed = fact(proof_.steps[inner.supposition].fact);
      const std::size_t supposition = places_[inner.supposition] = add({Law::suppose, supposed});
      const std::size_t contradiction = refute(inner);
      from.push_back(add({Law::discharge, supposed.opposite(), {supposition, contradiction}}));
    }
    if (argument.by.has_clause()) return apply(argument.by, std::nullopt, std::move(from));
    return add({Law::cycle, std::nullopt, std::move(from)});
  }

  std::size_t apply(const Inference& inference, std::optional<Ordering> shows,
                    std::vector<std::size_t> from) {
    const Clause& clause = clauses_.all[inference.clause];
    if (clause.rule == Rule::incompatible_lists) return refute_fork(clause.operation);
    for (const Chain& chain : inference.support) cite(chain, from);
    Certificate::Step step = law_behind(clause);
    step.shows = shows;
    step.from = std::move(from);
    return add_with_commits(std::move(step));
  }

  std::size_t add_with_commits(Certificate::Step step) {
    Certificate only_this{.steps = {step}};
    Certificate::for_each_id(
        only_this, [&](TxnId t) { cite_commit(t, step.from); },
        [&](OpId o) { cite_commit(history_.transaction_of(o), step.from); });
    return add(std::move(step));
  }

  Certificate::Step law_behind(const Clause& clause) const {
    const OpId o = clause.operation;
    switch (clause.rule) {
      case Rule::impossible_read:
        return having_no_state(history_, o);
      case Rule::reads_from:
        if (clause.is_choice()) return {.rule = Law::has_source, .operation = o};
        return {.rule = Law::reads_from,
                .operation = o,
                .writer = clause.source,
                .at = moment(clause.at)};
      case Rule::not_overwritten:
      case Rule::no_lost_update:
        return {.rule = Law::not_overwritten,
                .operation = o,
                .writer = source_if_needed(clause),
                .other = clause.second,
                .at = moment(clause.at)};
      case Rule::append_order:
      case Rule::append_not_seen:
        return {.rule = Law::append_order,
                .operation = o,
                .writer = clause.first,
                .other = clause.second};
      case Rule::no_write_conflict:
        return {.rule = Law::no_write_conflict, .operation = o, .other = clause.first};
      case Rule::must_see:
        return seeing(history_, *clause.lemma);
      case Rule::reads_move_forward:
        return {.rule = Law::reads_in_order,
                .earlier = moment(clause.premises.back().later),
                .at = moment(clause.at)};
      case Rule::session_order:
      case Rule::real_time:
      case Rule::read_my_writes:
      case Rule::monotonic_writes:
      case Rule::monotonic_reads:
      case Rule::writes_follow_reads:
        return {.rule = rule_of_past(clause.rule),
                .operation = o,
                .earlier = what_comes_first(clause),
                .at = moment(clause.at)};
      case Rule::incompatible_lists:
      case Rule::read_before_commit:
      case Rule::snapshot_before_commit:
        break;
    }
    throw InternalError("a proof uses a clause that no rule stands behind");
  }

  Moment what_comes_first(const Clause& clause) const {
    if (!follows_reads(clause.rule)) return Moment::commit(clause.first);
    // A read's moment is the later one in the premise that says otherwise.
    return clause.source != kNone<TxnId> ? Moment::commit(clause.source)
                                         : moment(clause.premises.back().later);
  }

  // A list shows by itself what it missed.
  TxnId source_if_needed(const Clause& clause) const {
    const bool is_register = history_.op(clause.operation).reads_register();
    return is_register && clause.source != history_.transaction_of(clause.operation) ? clause.source
                                                                                     : kNone<TxnId>;
  }

  // Where two lists part ways, each puts its own element's appender before the other's.
  std::size_t refute_fork(OpId read) {
    const Fork fork = find_fork(encoding_, read).value();
    const auto orders = [&](OpId o, TxnId first, TxnId second) {
      return add_with_commits({.rule = Law::append_order,
                               .shows = Ordering{Moment::commit(first), Moment::commit(second)},
                               .operation = o,
                               .writer = first,
                               .other = second});
    };
    const std::size_t one = orders(read, fork.appender, fork.other_appender);
    const std::size_t other = orders(fork.other_read, fork.other_appender, fork.appender);
    return add({Law::cycle, std::nullopt, {one, other}});
  }

  const Proof& proof_;
  const Clauses& clauses_;
  const Encoding& encoding_;
  const History& history_;
  std::vector<Certificate::Step> steps_;
  // In `steps_`.
  std::map<StepId, std::size_t> places_;
  std::map<TxnId, std::size_t> commits_;
};

Certificate of_returning_value(const ReturningValue& returning_value, const History& history) {
  Certificate certificate{.steps = {{Law::value_comes_back}}};
  std::vector<OpId>& turns = certificate.steps.front().operations;
  for (const auto [change, read] : returning_value.appearances) {
    if (change != kNone<OpId>) turns.push_back(change);
    turns.push_back(read);
    if (returning_value.end_of_initial != kNone<OpId>)
      certificate.rivals.push_back({read, history.transaction_of(returning_value.end_of_initial)});
  }
  return certificate;
}

Certificate of_circular_values(const CircularValues& circular_values, const Reasoning& reasoning) {
  Certificate certificate{.steps = {{Law::none_is_first}}};
  std::vector<OpId>& reads = certificate.steps.front().operations;
  reads.push_back(circular_values.values.front().read);
  // Every session's execution fails in the same way.
  if (reasoning.guarantee.per_session())
    certificate.session_of = reasoning.part.history.transaction_of(reads.front());
  for (const CircularValues::Value& value : circular_values.values)
    reads.insert(reads.end(), value.waits.begin(), value.waits.end());
  sort_unique(reads);
  return certificate;
}

}  // namespace

std::vector<Certificate::Rivals> rivals_in_time(const Focus& focus) {
  std::vector<Certificate::Rivals> rivals;
  for (const RivalGroup& group : focus.groups) {
    if (group.reason == RivalGroup::Reason::overwritten ||
        group.reason == RivalGroup::Reason::too_late)
      rivals.push_back({group.read, group.pivot});
  }
  return rivals;
}

std::optional<Certificate> certify(const Reasoning& reasoning) {
  using enum Reasoning::Kind;
  if (reasoning.kind == none || reasoning.kind == satisfiable) return std::nullopt;
  Certificate certificate;
  if (reasoning.kind == returning_value)
    certificate = of_returning_value(*reasoning.returning_value, reasoning.part.history);
  if (reasoning.kind == circular_values)
    certificate = of_circular_values(*reasoning.circular_values, reasoning);
  if (reasoning.kind == shortage)
    certificate.steps = {{.rule = Law::value_runs_out, .operations = reasoning.shortage->reads}};
  if (reasoning.kind == proof)
    certificate = {reasoning.failure->tested, {}, Certifier(reasoning).steps()};
  const SubHistory& part = reasoning.part;
  Certificate::for_each_id(
      certificate, [&](TxnId& t) { t = part.original_transaction[t]; },
      [&](OpId& o) { o = part.original_operation[o]; });
  if (reasoning.kind == sourceless_read)
    certificate.steps = {{.rule = Law::has_source, .operation = reasoning.focus.sourceless}};

  std::vector<OpId> used;
  Certificate::for_each_id(
      certificate, [](TxnId) {}, [&](OpId o) { used.push_back(o); });
  sort_unique(used);
  for (const Certificate::Rivals& rivals : rivals_in_time(reasoning.focus)) {
    if (std::ranges::binary_search(used, rivals.read)) certificate.rivals.push_back(rivals);
  }
  return certificate;
}

}  // namespace isoproof::proving
