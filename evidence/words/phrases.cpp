#include "evidence/words/phrases.h"

#include <array>

#include "evidence/words/wording.h"

namespace isoproof::telling {
namespace {

constexpr std::size_t kLongestRoute = 12;

}  // namespace

std::string Phrases::point(PointId p) {
  const Point& point = r_.clauses.points[p];
  switch (point.role) {
    case Role::snapshot:
      return s_.name(point.transaction) + "'s snapshot";
    case Role::read:
      return s_.noun(point.operation);
    case Role::source:
      return "the earliest state for " + s_.noun(point.operation);
    case Role::boundary:
    case Role::commit:
    case Role::option:
    case Role::link:
      break;
  }
  return s_.name(point.transaction);
}

// Beside a snapshot or a read, a bare name would leave open which moment is meant.
std::string Phrases::commit(PointId p) {
  return point(p) + (r_.clauses.points[p].role == Role::commit ? "'s commit" : "");
}

std::string Phrases::fact(Precedence p) {
  if (!is_condition(p)) {
    const bool bare = r_.clauses.points[p.earlier].role == Role::commit &&
                      r_.clauses.points[p.later].role == Role::commit;
    const std::string earlier = bare ? point(p.earlier) : commit(p.earlier);
    return earlier + " comes before " + (bare ? point(p.later) : commit(p.later));
  }
  const bool happened = p.later == kEnd;
  const Point& point = r_.clauses.points[happened ? p.earlier : p.later];
  if (point.role != Role::option) {
    return s_.name(point.transaction) + (happened ? " committed" : " did not commit");
  }
  const bool initial = point.source == kInitialState;
  if (!initial) s_.value(s_.write_by(point.source, point.operation));
  return fmt::format("{} {} {}", s_.noun(point.operation), happened ? "saw" : "did not see",
                     initial ? "the initial value" : s_.name(point.source) + "'s write");
}

std::string Phrases::route(const Chain& chain) {
  std::string text = point(r_.step(chain.front()).fact.earlier);
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const std::string next = point(r_.step(chain[i]).fact.later);
    if (!s_.is_abridged() || chain.size() <= kLongestRoute || i < kLongestRoute / 2 ||
        i + 2 >= chain.size()) {
      text += " → " + next;
    } else if (i == kLongestRoute / 2) {
      text += " → …";
    }
  }
  return text;
}

std::string Phrases::shown(Precedence p, const Chain& chain) {
  if (is_condition(p)) return fact(p);
  std::size_t told = 0;
  for (const StepId id : chain) {
    if (r_.step(id).fact.earlier == kEnd) return fact(r_.step(id).fact);
    if (r_.clause(id) == nullptr || !r_.clause(id)->is_obvious()) ++told;
  }
  const std::string text = fact(p);
  return told <= 1 ? text : fmt::format("{} ({})", text, route(chain));
}

std::vector<OpId> Phrases::appends_in(OpId read, TxnId t) const {
  const Sources& sources = r_.encoding.sources;
  std::vector<OpId> appends;
  for (const ValueId element : s_.history().elements(s_.history().op(read).list())) {
    if (sources.appender(element) == t) appends.push_back(sources.append(element));
  }
  return appends;
}

// The last of them. Under read-uncommitted, a list may have some of a transaction's appends.
OpId Phrases::append_lacking(OpId read, TxnId t) const {
  const std::vector<OpId> shown = appends_in(read, t);
  OpId last = kNone<OpId>;
  for (const OpId o : s_.history().op_ids(t)) {
    const Operation& op = s_.history().op(o);
    if (op.is_write() && op.key() == s_.history().op(read).key() &&
        std::ranges::count(shown, o) == 0)
      last = o;
  }
  return last;
}

// A read stays in a sub-history only if every write of its value does, so this holds of the whole.
bool Phrases::is_sole_writer(TxnId t, OpId read) const {
  const History& history = s_.history();
  const Operation& seen = history.op(read);
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (op.is_write() && op.value() == seen.value() && history.transaction_of(o) != t) return false;
  }
  return history.initial(seen.key()) != seen.value();
}

std::string Phrases::read_from(OpId read, TxnId source) {
  const bool is_indirect = s_.original(read).is_indirect();
  if (source == kInitialState)
    return s_.did(read) +
           (is_indirect ? ", as before any write of " + s_.key(read) : ", the initial value");
  const OpId write = s_.write_by(source, read);
  if (is_indirect) {
    const bool is_chosen = r_.encoding.sources.origin(read) == Origin::ambiguous;
    return fmt::format("{}, {}", s_.did(read),
                       is_chosen ? "having seen " + s_.noun(write)
                                 : fmt::format("which only {} explains", s_.noun(write)));
  }
  const std::string value = s_.value(write);
  if (r_.encoding.sources.origin(read) == Origin::ambiguous) {
    return fmt::format("{} from {}", s_.did(read), s_.name(source));
  }
  if (s_.has_rivals(read)) {
    return fmt::format("{}, which can only have come from {}", s_.did(read), s_.name(source));
  }
  if (s_.history().op(read).reads_register()) {
    return fmt::format("{}, which {}{} wrote", s_.did(read),
                       is_sole_writer(source, read) ? "only " : "", s_.name(source));
  }
  return fmt::format("{}, which holds the {} that {} appended", s_.did(read, {&write, 1}), value,
                     s_.name(source));
}

std::string Phrases::lacks(OpId read, TxnId appender) {
  return fmt::format("{}, which lacks the {} that {} appended", s_.did(read),
                     s_.value(s_.write_by(appender, read)), s_.name(appender));
}

std::string Phrases::ran_before(TxnId first, TxnId second) {
  return fmt::format("{} ran before {} in {}", s_.name(first), s_.name(second), s_.session(first));
}

std::string Phrases::missed_write(const Clause& clause, bool source_is_known) {
  const OpId read = clause.operation;
  if (clause.follows_own_append) {
    return fmt::format("After its own append of {}, {}",
                       s_.value(appends_in(read, clause.first).back()), lacks(read, clause.second));
  }
  if (s_.history().op(read).reads_list()) return lacks(read, clause.second);
  const OpId write = s_.write_by(clause.second, read);
  if (clause.source == kInitialState && source_is_known) {
    if (s_.original(read).is_indirect())
      return fmt::format("{}, missing {}", s_.did(read), s_.noun(write));
    return fmt::format("{}, and missed {}", read_from(read, kInitialState), s_.noun(write));
  }
  const std::string start = s_.name(clause.source);
  const std::string seen = source_is_known ? read_from(read, clause.source) + ", so"
                           : s_.original(read).is_indirect()
                               ? fmt::format("If {}, then", read_from(read, clause.source))
                               : fmt::format("If {} from {}, then", s_.did(read), start);
  return fmt::format("{} {} cannot come between {} and {}", seen, s_.noun(write), start,
                     point(clause.at));
}

std::string Phrases::list_order(const Clause& clause) {
  const OpId read = clause.operation;
  const bool is_absent = clause.rule == Rule::append_not_seen;
  const std::array focus{
      appends_in(read, clause.first).front(),
      is_absent ? append_lacking(read, clause.second) : appends_in(read, clause.second).back()};
  return fmt::format("{}, which has {}'s {} {} {}'s {}", s_.did(read, focus), s_.name(clause.first),
                     s_.value(focus[0]), is_absent ? "but not" : "before", s_.name(clause.second),
                     s_.value(focus[1]));
}

OpId Phrases::any_write(TxnId t) const {
  for (const OpId o : s_.history().op_ids(t)) {
    if (r_.encoding.sources.is_last_write(o)) return o;
  }
  return kNone<OpId>;
}

std::string Phrases::session_rule(const Clause& clause) {
  if (clause.rule == Rule::session_order) return ran_before(clause.first, clause.second);
  const std::string earlier = clause.operation == kNone<OpId> ? s_.did(any_write(clause.first))
                              : clause.source == kNone<TxnId>
                                  ? s_.did(clause.operation)
                                  : read_from(clause.operation, clause.source);
  const bool orders_writes =
      clause.rule == Rule::monotonic_writes || clause.rule == Rule::writes_follow_reads;
  return fmt::format(
      "{}, and {} later in the same session ({})", earlier,
      orders_writes ? s_.did(any_write(clause.second)) : s_.name(clause.second) + " ran",
      show(s_.history(), s_.history().session(clause.first)));
}

std::string Phrases::one_after_another(OpId first, OpId second) {
  const Operation& op = s_.original(second);
  if (op.in_scan()) return s_.did(second);
  const std::string earlier = s_.did(first);
  if (op.is_scan() || op.is_negation() || !s_.original(first).is_item_read())
    return fmt::format("{}, and then {}", earlier, s_.did(second));
  return fmt::format("{} and then {} = {}", earlier, s_.key(second), s_.value(second));
}

std::string Phrases::evidence(const Clause& clause, bool source_is_known) {
  const History& history = s_.history();
  const OpId o = clause.operation;
  switch (clause.rule) {
    case Rule::reads_from:
      return source_is_known ? read_from(o, clause.source) : s_.did(s_.write_by(clause.source, o));
    case Rule::not_overwritten:
      return missed_write(clause, source_is_known);
    case Rule::no_lost_update:
      return fmt::format("Before {}, {}", s_.noun(s_.write_by(clause.first, o)),
                         missed_write(clause, true));
    case Rule::append_order:
    case Rule::append_not_seen:
      return list_order(clause);
    case Rule::reads_move_forward:
      return one_after_another(r_.clauses.points[clause.premises.back().later].operation, o);
    case Rule::no_write_conflict:
      return fmt::format("{0} and {1}, so {2} cannot commit between {3}'s snapshot and its commit",
                         s_.did(o), s_.did(s_.write_by(clause.first, o)), s_.name(clause.first),
                         s_.name(clause.second));
    case Rule::real_time:
      return fmt::format("{} ended (at {}) before {} started (at {})", s_.name(clause.first),
                         history.end(clause.first).value_or(0), s_.name(clause.second),
                         history.start(clause.second).value_or(0));
    default:
      return session_rule(clause);
  }
}

}  // namespace isoproof::telling
