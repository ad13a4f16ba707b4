#include "checker/log_writer.h"

#include <algorithm>
#include <array>

#include "encodings/list_orders.h"
#include "encodings/session_tests.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

using solver::kEnd;
using solver::kOrigin;
using Inference = NogoodLog::Inference;

NogoodLog::LineId cite(solver::LineId line) { return NogoodLog::LineId{index(line)}; }

}  // namespace

ProofRule rule_of_past(Rule rule) {
  switch (rule) {
    case Rule::session_order:
      return ProofRule::session_order;
    case Rule::read_my_writes:
      return ProofRule::read_my_writes;
    case Rule::monotonic_reads:
      return ProofRule::monotonic_reads;
    case Rule::monotonic_writes:
      return ProofRule::monotonic_writes;
    case Rule::writes_follow_reads:
      return ProofRule::writes_follow_reads;
    default:
      return ProofRule::real_time;
  }
}

Certificate::Step seeing(const History& history, const Lemma& lemma) {
  using Kind = Certificate::Link::Kind;
  // A list shows by itself what it missed.
  const bool names_source =
      history.op(lemma.read).reads_register() && lemma.source != lemma.path.back().to;
  Certificate::Step step{.rule = ProofRule::sees,
                         .operation = lemma.read,
                         .writer = names_source ? lemma.source : kNone<TxnId>,
                         .other = lemma.path.front().from};
  for (const Lemma::Step& link : lemma.path) {
    const Kind kind = link.kind == Lemma::Step::Kind::reads_from   ? Kind::reads_from
                      : link.kind == Lemma::Step::Kind::overwrites ? Kind::overwrites
                                                                   : Kind::session;
    step.path.push_back({kind, link.to, link.operation});
  }
  return step;
}

Certificate::Step having_no_state(const History& history, OpId read) {
  const TxnId t = history.transaction_of(read);
  const bool follows_own_write = std::ranges::any_of(
      history.ops(t).first(index(read) - history.op_ids(t).first),
      [&](const Operation& op) { return op.is_write() && op.key() == history.op(read).key(); });
  const bool has_no_source = history.op(read).reads_register() && !follows_own_write;
  return {.rule = has_no_source ? ProofRule::has_source : ProofRule::impossible_read,
          .operation = read};
}

// Moments and facts

NogoodLog::MomentId LogWriter::id_of(const Moment& moment) {
  const auto [known, is_new] = moments_.try_emplace(moment);
  if (is_new) known->second = log_.moments.add(moment);
  return known->second;
}

NogoodLog::MomentId LogWriter::id_of(PointId point) {
  if (const auto known = points_.find(point); known != points_.end()) return known->second;
  const MomentId id = points_[point] = id_of(moment_of(point));
  if (point != kEnd && !encoding_.problem.is_optional(point)) is_in(point);
  return id;
}

Moment LogWriter::moment_of(PointId point) const {
  const auto [role, t, o] = encoding_.points[point];
  switch (role) {
    case Role::commit:
      return Moment::commit(t);
    case Role::snapshot:
      return Moment::snapshot(t);
    case Role::read:
      return Moment::read(o);
    case Role::source:
      return Moment::source(o);
    case Role::option:
      return Moment::choice(
          o, std::ranges::find(encoding_.repeated(o)->options, point, &RepeatedRead::Option::point)
                 ->writer);
    case Role::link:
      return Moment::past(rule_of_past(encoding_.rule_of_link(point)), t);
    case Role::boundary:
      break;
  }
  return Moment::end();
}

LogWriter::Facts LogWriter::facts_of(std::span<const Precedence> nogood) {
  std::vector<Precedence> comparisons;
  encoding_.problem.for_each_comparison(nogood, [&](Precedence p) { comparisons.push_back(p); });
  return as_facts(comparisons);
}

LogWriter::Facts LogWriter::as_facts(std::span<const Precedence> comparisons) {
  Facts facts;
  for (const auto [earlier, later] : comparisons) facts.push_back({id_of(earlier), id_of(later)});
  return facts;
}

// Makes known that the point precedes the end.
solver::LineId LogWriter::is_in(PointId required) {
  if (const auto known = lines_in_.find(required); known != lines_in_.end()) return known->second;
  const auto [role, t, o] = encoding_.points[required];
  const bool is_plain = role == Role::link || history_.status(t) == Status::committed;
  if (!is_plain) prove_commit(t);
  if (!is_plain && role == Role::commit) return lines_in_[required];
  const Facts is_out{{id_of(Moment::end()), id_of(moment_of(required))}};
  const LineId line = by_rule({ProofRule::cycle}, is_out);
  return lines_in_[required] = is_plain ? line : by_propagation(is_out, {&line, 1});
}

// One of unknown outcome is required if it is the only source of a required read.
void LogWriter::prove_commit(TxnId t) {
  if (proofs_of_commit_.empty())
    proofs_of_commit_.insert(encoding_.proofs_of_commit.begin(), encoding_.proofs_of_commit.end());
  std::vector<TxnId> unproven;
  for (; history_.status(t) != Status::committed && !lines_in_.contains(encoding_.commit(t));
       t = history_.transaction_of(proofs_of_commit_.at(t))) {
    unproven.push_back(t);
  }
  for (; !unproven.empty(); t = unproven.back(), unproven.pop_back()) {
    const TxnId writer = unproven.back();
    const MomentId end = id_of(Moment::end());
    const Facts is_out{{end, id_of(Moment::commit(writer))}};
    Facts nogood = is_out;
    if (history_.status(t) != Status::committed) nogood.push_back({id_of(Moment::commit(t)), end});
    log_.rules.push_back({.rule = ProofRule::reads_from,
                          .operation = proofs_of_commit_[writer],
                          .writer = writer,
                          .at = Moment::end()});
    const LineId line = add(Inference::rule, std::move(nogood), {});
    lines_in_[encoding_.commit(writer)] = by_propagation(is_out, {&line, 1});
  }
}

// Lines

solver::LineId LogWriter::add(Inference inference, Facts nogood,
                              std::vector<NogoodLog::Citation> from) {
  sort_unique(nogood);
  return LineId{index(log_.lines.add({inference, std::move(nogood), std::move(from)}))};
}

// A rule sees only its own facts, so it is told which of its transactions are known to be in.
solver::LineId LogWriter::by_rule(Step step, Facts nogood) {
  if (!encoding_.proofs_of_commit.empty()) {
    std::vector<TxnId> named;
    const auto name = [&](TxnId t, OpId o) {
      named.push_back(t);
      if (o != kNone<OpId>) named.push_back(history_.transaction_of(o));
    };
    name(step.writer, step.operation);
    name(step.other, kNone<OpId>);
    for (const Certificate::Link& link : step.path) name(link.to, kNone<OpId>);
    for (const auto [earlier, later] : nogood) {
      for (const Moment& moment : {log_.moments[earlier], log_.moments[later]})
        name(moment.transaction, moment.operation);
    }
    sort_unique(named);
    for (const TxnId t : named) {
      if (t >= kInitialState || history_.status(t) != Status::unknown || !encoding_.takes_part(t) ||
          encoding_.is_optional(t))
        continue;
      prove_commit(t);
      nogood.push_back({id_of(Moment::commit(t)), id_of(Moment::end())});
    }
  }
  log_.rules.push_back(std::move(step));
  return add(Inference::rule, std::move(nogood), {});
}

solver::LineId LogWriter::by_propagation(Facts nogood, std::span<const LineId> lines) {
  std::vector<NogoodLog::Citation> from;
  for (const LineId line : lines) from.push_back({cite(line)});
  return add(Inference::propagation, std::move(nogood), std::move(from));
}

solver::LineId LogWriter::none_first(std::span<const Precedence> nogood,
                                     std::span<const Blocked> points) {
  std::vector<NogoodLog::Citation> from;
  PointId required = kNone<PointId>;
  bool has_end = false;
  for (const auto [point, line] : points) {
    if (point == kEnd && line == kNone<LineId>) continue;
    from.push_back({cite(line), id_of(point)});
    has_end = has_end || point == kEnd;
    if (!encoding_.problem.is_optional(point)) required = point;
  }
  // The first of them is in the order, since the end is not the first.
  if (!has_end)
    from.push_back(
        {cite(required == kNone<PointId> ? kNone<LineId> : is_in(required)), id_of(kEnd)});
  return add(Inference::none_first, facts_of(nogood), std::move(from));
}

solver::LineId LogWriter::cycle(std::span<const Precedence> comparisons) {
  Facts facts = as_facts(comparisons);
  std::vector<NogoodLog::Citation> from;
  for (const NogoodLog::Fact fact : facts) from.push_back({kNone<NogoodLog::LineId>, fact.later});
  return add(Inference::none_first, std::move(facts), std::move(from));
}

solver::LineId LogWriter::resolvent(std::span<const Precedence> comparisons,
                                    std::span<const LineId> lines) {
  return by_propagation(as_facts(comparisons), lines);
}

NogoodLog LogWriter::finish() && {
  const LineId last = id_at<LineId>(log_.lines.size() - 1);
  by_propagation({}, {&last, 1});
  return std::move(log_);
}

// Constraints

solver::LineId LogWriter::before(const solver::Before& edge) {
  const auto [earlier, later, reason] = edge;
  const OpId o{reason.subject};
  const TxnId first = encoding_.writer_at(earlier);
  const TxnId second = encoding_.writer_at(later);
  Step step{ProofRule::cycle};
  switch (rule_of(reason)) {
    case Rule::reads_from:
      step = missing(o, later, {earlier, kNone<PointId>});
      if (encoding_.points[later].role == Role::option)
        step.rule = ProofRule::choice_follows_source;
      break;
    case Rule::append_order:
    case Rule::append_not_seen:
      step = {.rule = ProofRule::append_order, .operation = o, .writer = first, .other = second};
      break;
    case Rule::reads_move_forward:
      step = {
          .rule = ProofRule::reads_in_order, .earlier = moment_of(earlier), .at = moment_of(later)};
      break;
    default:
      if (is_about_the_past(rule_of(reason))) step = ordering(reason, earlier, later, kOrigin);
  }
  // A point that has to follow itself is not in the order.
  return by_rule(std::move(step), facts_of({{{later, later == earlier ? kEnd : earlier}}}));
}

solver::LineId LogWriter::in_time(Precedence order) {
  return by_rule({.rule = ProofRule::real_time,
                  .earlier = Moment::commit(encoding_.writer_at(order.earlier)),
                  .at = moment_of(order.later)},
                 facts_of({{{order.later, order.earlier}}}));
}

solver::LineId LogWriter::untouched(const solver::Untouched& constraint, PointId writer) {
  const auto [cell, from, to, reason] = constraint;
  const OpId o{reason.subject};
  Facts facts = facts_of({{{from, writer}, {writer, to}}});
  if (rule_of(reason) != Rule::no_write_conflict)
    return by_rule(missing(o, to, {from, writer}), std::move(facts));
  return by_rule({.rule = ProofRule::no_write_conflict,
                  .operation = o,
                  .other = encoding_.writer_at(writer),
                  .at = moment_of(from)},
                 std::move(facts));
}

solver::LineId LogWriter::forbidden(Reason reason, std::span<const Precedence> nogood) {
  const Rule rule = rule_of(reason);
  const OpId o{reason.subject};
  const auto by = [&](Step step) { return by_rule(std::move(step), facts_of(nogood)); };
  if (is_about_the_past(rule)) {
    const auto [at, earlier] = nogood[0];
    return by(ordering(reason, earlier == kEnd ? at : earlier, at, nogood[1].earlier));
  }
  if (rule == Rule::must_see) return by(seeing(history_, encoding_.lemmas[reason.subject]));
  if (rule == Rule::impossible_read) return by(having_no_state(history_, o));
  if (rule == Rule::incompatible_lists) return refute_fork(o);
  if (rule == Rule::append_order || rule == Rule::append_not_seen) {
    const auto order = std::ranges::find_if(nogood, [](Precedence p) { return p.later != kEnd; });
    const auto [second, first] =
        order != nogood.end() ? *order : Precedence{nogood.back().earlier, nogood.back().earlier};
    return by({.rule = ProofRule::append_order,
               .operation = o,
               .writer = encoding_.writer_at(first),
               .other = encoding_.writer_at(second)});
  }
  // What is left is about a read of a repeated value: one of its options, or all its sources.
  if (nogood.empty() || encoding_.points[nogood[0].earlier].role != Role::option)
    return refute_choices(o, nogood);
  if (rule == Rule::reads_from)
    return by(missing(o, nogood[1].earlier, {nogood[1].later, kNone<PointId>}));
  return by(missing(o, nogood[2].later, {nogood[1].earlier, nogood[1].later}));
}

solver::LineId LogWriter::one_of(Reason reason, PointId at, std::span<const Precedence> nogood,
                                 std::span<const Miss> misses) {
  const OpId o{reason.subject};
  const auto add_facts = [&](Miss miss, Facts& facts) {
    const bool is_late = miss.hider == kNone<PointId>;
    facts.push_back({id_of(is_late ? at : miss.hider), id_of(is_late ? miss.source : at)});
    if (!is_late && miss.source != kOrigin)
      facts.push_back({id_of(miss.source), id_of(miss.hider)});
  };
  if (encoding_.sources.origin(o) != Origin::ambiguous) {
    Facts facts = facts_of(nogood);
    add_facts(misses.front(), facts);
    return by_rule(missing(o, at, misses.front()), std::move(facts));
  }
  std::vector<LineId> lines;
  std::vector<TxnId> writers;
  for (const Miss miss : misses) {
    const TxnId writer = encoding_.writer_at(miss.source);
    if (writer == encoding_.points[at].transaction) continue;
    writers.push_back(writer);
    const auto [known, is_new] = lines_of_misses_.try_emplace({o, at, miss.source, miss.hider});
    if (is_new) {
      Facts facts{{id_of(Moment::choice(o, writer)), id_of(kEnd)}};
      add_facts(miss, facts);
      known->second = by_rule(missing(o, at, miss), std::move(facts));
    }
    lines.push_back(known->second);
  }
  const auto [known, is_new] =
      lines_of_misses_.try_emplace({o, at, kNone<PointId>, kNone<PointId>});
  if (is_new) known->second = has_source(o, at, writers, facts_of({{{at, kEnd}}}));
  lines.push_back(known->second);
  return by_propagation(facts_of(nogood), lines);
}

// The nogood puts one of the reader's points before each source of the read, or each option.
solver::LineId LogWriter::refute_choices(OpId read, std::span<const Precedence> nogood) {
  std::vector<LineId> lines;
  std::vector<TxnId> writers;
  PointId at = encoding_.commit(history_.transaction_of(read));
  for (const auto [earlier, later] : nogood) {
    if (later == kEnd) continue;
    const bool is_option = encoding_.points[later].role == Role::option;
    writers.push_back(is_option ? moment_of(later).transaction : encoding_.writer_at(later));
    if (earlier == kEnd) continue;
    at = earlier;
    Step step = missing(read, at, {encoding_.commit(writers.back()), kNone<PointId>});
    if (is_option) step.rule = ProofRule::choice_follows_source;
    lines.push_back(by_rule(
        std::move(step),
        {{id_of(Moment::choice(read, writers.back())), id_of(kEnd)}, {id_of(at), id_of(later)}}));
  }
  lines.push_back(has_source(read, at, writers, facts_of(nogood)));
  return by_propagation(facts_of(nogood), lines);
}

// The read saw one of the writers, since real time rules out any others.
solver::LineId LogWriter::has_source(OpId read, PointId at, std::span<const TxnId> writers,
                                     Facts given) {
  const RepeatedRead& repeated = *encoding_.repeated(read);
  if (encoding_.demands.of(repeated.reader).has(Demand::state_after_real_time)) {
    log_.rivals.push_back({read});
    if (repeated.overwriter != kNone<TxnId>) log_.rivals.push_back({read, repeated.overwriter});
  }
  for (const TxnId writer : writers)
    given.push_back({id_of(kEnd), id_of(Moment::choice(read, writer))});
  return by_rule({.rule = ProofRule::has_source, .operation = read, .at = moment_of(at)},
                 std::move(given));
}

// Where two lists part ways, each puts its own element's appender before the other's.
solver::LineId LogWriter::refute_fork(OpId read) {
  const Fork fork = find_fork(encoding_, read).value();
  const auto orders = [&](OpId o, TxnId first, TxnId second) {
    return before(
        {encoding_.commit(first), encoding_.commit(second), because(Rule::append_order, o)});
  };
  const std::array lines{orders(read, fork.appender, fork.other_appender),
                         orders(fork.other_read, fork.other_appender, fork.appender)};
  return by_propagation({}, lines);
}

// Rules

// The read cannot have seen that source at `at`.
Certificate::Step LogWriter::missing(OpId read, PointId at, Miss miss) const {
  Step step{.rule = ProofRule::reads_from,
            .operation = read,
            .writer = encoding_.writer_at(miss.source),
            .at = moment_of(at)};
  if (miss.hider == kNone<PointId>) return step;
  step.rule = ProofRule::not_overwritten;
  step.other = encoding_.writer_at(miss.hider);
  const Operation& op = history_.op(read);
  for (ListId list = op.reads_list() ? op.list() : kEmptyList; list != kEmptyList;
       list = history_.node(list).prefix) {
    const TxnId appender = encoding_.sources.last_appender(list);
    if (appender != step.other || appender == encoding_.points[at].transaction) continue;
    // The list has not missed the hider, but shows that it comes before the source.
    step.rule = ProofRule::append_order;
    std::swap(step.writer, step.other);
    break;
  }
  return step;
}

// `condition` is the commit of the transaction that brought `earlier` into the past, if that is
// optional, and otherwise the origin.
Certificate::Step LogWriter::ordering(Reason reason, PointId earlier, PointId at,
                                      PointId condition) const {
  const Rule rule = rule_of(reason);
  Step step{.rule = rule_of_past(rule),
            .operation = encoding_.points[earlier].operation,
            .earlier = moment_of(earlier),
            .at = moment_of(at)};
  if (encoding_.points[earlier].role == Role::commit && follows_reads(rule)) {
    step.operation = find_earlier_read(encoding_, TxnId{reason.subject},
                                       encoding_.writer_at(earlier), condition);
  }
  return step;
}

}  // namespace isoproof
