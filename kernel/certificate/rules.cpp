// One function for each rule. It is true if the rule applies, by the history and the tests asked,
// and the line contradicts it. As in the paper, t takes a test, o is one of its operations, and u
// is another transaction.
#include "kernel/certificate/rules.h"

#include <fmt/core.h>

namespace isoproof::certifying {
namespace {

// A step lacks something that its rule needs.
struct Incomplete : std::exception {};

class Rules {
 public:
  Rules(const History& history, const TestsAsked& asked, Reads& reads,
        const Certificate::Step& step, const Line& line, const Deadline& deadline)
      : history_(history),
        asked_(asked),
        reads_(reads),
        step_(step),
        line_(line),
        deadline_(deadline) {}

  bool is_broken() const {
    using enum ProofRule;
    switch (step_.rule) {
      case impossible_read:
        return has_no_read_states(operation());
      case has_source:
        return has_no_source(operation());
      case reads_from:
        return precedes_its_source(operation(), at());
      case not_overwritten:
        return is_overwritten(operation(), at());
      case append_order:
        return breaks_append_order(operation(), writer(), other());
      case value_comes_back:
        return comes_back_too_often(step_.operations);
      case none_is_first:
        return wait_for_each_other(step_.operations);
      case value_runs_out:
        return outnumber_their_sources(step_.operations);
      case no_write_conflict:
        return has_write_conflict(operation(), other());
      case sees:
        return fails_to_see(operation(), other());
      case reads_in_order:
        return reads_go_back(earlier(), at());
      case choice_follows_source:
        return misplaces_choice(operation(), step_.writer);
      case real_time:
      case session_order:
      case read_my_writes:
      case monotonic_writes:
      case monotonic_reads:
      case writes_follow_reads:
        return (at() == earlier() || precedes(at(), earlier())) && is_ordered_by_rule();
      case suppose:
      case discharge:
      case cycle:
        break;
    }
    return false;
  }

 private:
  using Kind = Moment::Kind;
  using Link = Certificate::Link;

  // Reads

  // preread(t), for a read that is wrong in every execution.
  bool has_no_read_states(OpId o) const {
    const TxnId t = owner(o);
    if (!asked_.preread(t) || !is_in(t)) return false;
    if (is_list(o)) return !reads_.first_appenders(o);
    const std::vector<ValueId> own = reads_.values_written(t, key(o), o);
    return history_.op(o).is_read() && !own.empty() &&
           !history_.accepts(history_.op(o).value(), own.back());
  }

  // A read chooses one of its sources. Without preread(t), only if one is in the execution.
  bool has_no_source(OpId o) const {
    if (is_list(o) || !reads_.reads_from_outside(o) || !is_in(owner(o))) return false;
    const std::vector<TxnId>& sources = reads_.sources(o);
    const auto is_refused = [&](TxnId w) { return precedes(Moment::end(), Moment::choice(o, w)); };
    return std::ranges::all_of(sources, is_refused) &&
           (asked_.preread(owner(o)) ||
            std::ranges::any_of(sources, [&](TxnId w) { return is_in(w); }));
  }

  // Whether o is in the execution and saw w's write. For a list: it shows an element of w's.
  bool saw(OpId o, TxnId w) const {
    const TxnId t = owner(o);
    if (!reads_.reads_from_outside(o) || w == kNone<TxnId> || w == t) return false;
    if (is_list(o)) return asked_.preread(t) && is_in(t) && shows_element_of(o, w);
    if (precedes(Moment::choice(o, w), Moment::end())) return true;
    const std::vector<TxnId>& sources = reads_.sources(o);
    return is_in(t) && std::ranges::all_of(sources, [&](TxnId source) { return source == w; }) &&
           (asked_.preread(t) || (!sources.empty() && is_in(w)));
  }

  // The source is in the execution, and no later than any read state of o.
  bool precedes_its_source(OpId o, const Moment& at) const {
    const TxnId t = owner(o);
    const bool follows_source =
        at == Moment::end() || is_read_state(at, o) ||
        (asked_.preread(t) && (at == Moment::commit(t) || at == Moment::source(o)));
    return follows_source && saw(o, writer()) && precedes(at, Moment::commit(writer()));
  }

  // A choice that is made stands between its source and, given preread(t), the commit of t.
  bool misplaces_choice(OpId o, TxnId w) const {
    const Moment choice = Moment::choice(o, w);
    return precedes(choice, Moment::end()) &&
           ((w != kInitialState && precedes(choice, Moment::commit(real(w)))) ||
            (asked_.preread(owner(o)) && precedes(Moment::commit(owner(o)), choice)));
  }

  // Whether the tests make the state just before `at` a read state of o.
  bool is_read_state(const Moment& at, OpId o) const {
    const TxnId t = owner(o);
    if (!asked_.preread(t)) return false;
    if (at == Moment::read(o)) return true;
    if (at == Moment::snapshot(t)) return asked_.complete_state(t);
    const bool is_locked =
        history_.op(o).is_item_read() &&
        (asked_.any_of(t, {Level::repeatable_read}) ||
         (asked_.any_of(t, {Level::cursor_stability}) && reads_.writes(t, key(o))));
    // Under parallel snapshot isolation, t sees every earlier writer of a key that it writes.
    return at == Moment::commit(t) &&
           (asked_.parent_is_complete(t) || is_locked ||
            (is_list(o) && reads_.follows_own_write(o)) ||
            (asked_.any_of(t, {Level::parallel_snapshot_isolation}) && reads_.writes(t, key(o))));
  }

  // Given preread(t): whether o is in the execution, and last(o) < pos(u).
  bool misses(OpId o, TxnId u) const {
    if (!reads_.writes(u, key(o))) return false;
    if (is_list(o)) return is_in(owner(o)) && !shows_element_of(o, u);
    const TxnId w = step_.writer;
    return saw(o, w) && (w == kInitialState || precedes(w, u));
  }

  bool is_overwritten(OpId o, const Moment& at) const {
    return is_read_state(at, o) && misses(o, other()) && precedes(Moment::commit(other()), at);
  }

  // The list's elements that the execution appends are a prefix of the final list. So an element
  // of u's is appended before each element that comes later in the list, or is not in it.
  bool breaks_append_order(OpId o, TxnId u, TxnId v) const {
    const TxnId t = owner(o);
    const bool is_asked = asked_.preread(t) || (asked_.lists_are_prefixes(t) && is_in(u));
    if (!is_list(o) || !is_asked || !is_in(t) || !shows_element_of(o, u)) return false;
    const std::vector<ValueId> elements = history_.elements(history_.op(o).list());
    const std::vector<TxnId> appenders = reads_.appender_of_each(o);
    const std::vector<ValueId> appended = reads_.values_written(v, key(o));
    std::vector<ValueId> shown;
    for (std::size_t i = 0; i < elements.size(); ++i) {
      if (appenders[i] == v) shown.push_back(elements[i]);
    }
    if (u == v) return std::ranges::mismatch(shown, appended).in1 != shown.end();
    const bool comes_later = std::count(std::ranges::find(appenders, u), appenders.end(), v) > 0;
    const bool is_lacking = std::set(shown.begin(), shown.end()).size() < appended.size();
    return (comes_later || is_lacking) && precedes(v, u);
  }

  // Reads of one value take turns with operations that show the key with another, each surely
  // after the one before. Then no two of the reads have the same source.
  bool comes_back_too_often(std::span<const OpId> turns) const {
    std::set<TxnId> sources;
    for (std::size_t i = 0; i < turns.size(); ++i) {
      deadline_.check();
      const OpId o = turns[i];
      const TxnId t = owner(o);
      const bool is_read = reads_.reads_from_outside(o);
      if (history_.is_list(key(o)) || key(o) != key(turns[0]) || !asked_.preread(t) ||
          history_.status(t) != Status::committed || !(is_read || reads_.is_last_write(o))) {
        return false;
      }
      const ValueId value = history_.op(turns[0]).value();
      const ValueId own = history_.op(o).value();
      if (history_.is_set(value) ||
          (i % 2 == 0 ? !is_read || own != value : history_.accepts(own, value)))
        return false;
      if (i > 0 && !asked_.sees_in_real_time(owner(turns[i - 1]), t) &&
          (is_read || owner(turns[i - 1]) != t)) {
        return false;
      }
      if (i % 2 == 0) sources.insert(reads_.sources(o).begin(), reads_.sources(o).end());
    }
    return sources.size() < (turns.size() + 1) / 2;
  }

  // Each of these reads is overwritten by its own transaction at once, so no two share a source. Of
  // the sources that come before all of them, only the last is left.
  bool outnumber_their_sources(std::span<const OpId> reads) const {
    std::set<TxnId> readers;
    std::set<TxnId> sources;
    for (const OpId o : reads) {
      deadline_.check();
      const TxnId t = owner(o);
      const bool is_fresh =
          is_read_state(Moment::commit(t), o) || (asked_.preread(t) && asked_.no_write_conflict(t));
      if (is_list(o) || key(o) != key(reads[0]) || history_.status(t) != Status::committed ||
          !reads_.reads_from_outside(o) || !reads_.writes(t, key(o)) || !is_fresh)
        return false;
      readers.insert(t);
      sources.insert(reads_.sources(o).begin(), reads_.sources(o).end());
    }
    const bool has_leftover =
        std::erase_if(sources, [&](TxnId w) {
          return w == kInitialState || std::ranges::all_of(readers, [&](TxnId t) {
                   return asked_.follows_in_real_time(w, t);
                 });
        }) > 0;
    std::erase_if(sources, [&](TxnId w) {
      return std::ranges::all_of(readers,
                                 [&](TxnId t) { return asked_.follows_in_real_time(t, w); });
    });
    return readers.size() > sources.size() + (has_leftover ? 1 : 0);
  }

  // Of these reads, take the one in the execution whose source comes first. That source has to
  // follow the source of another of them.
  bool wait_for_each_other(std::span<const OpId> reads) const {
    std::set<TxnId> readers;
    std::map<SessionId, TxnId> first_readers;
    for (const OpId o : reads) {
      const TxnId t = owner(o);
      if (is_list(o) || !reads_.reads_from_outside(o) || !asked_.preread(t)) return false;
      readers.insert(t);
      if (history_.status(t) != Status::committed) continue;
      TxnId& first = first_readers.try_emplace(history_.session(t), t).first->second;
      first = std::min(first, t);
    }
    const auto waits = [&](TxnId w) {
      if (w == kInitialState || readers.contains(w)) return w != kInitialState;
      const auto first = first_readers.find(history_.session(w));
      return first != first_readers.end() && first->second < w &&
             (asked_.of_everyone(Level::writes_follow_reads) || asked_.commit_follows_session(w));
    };
    return !first_readers.empty() && std::ranges::all_of(reads, [&](OpId o) {
      deadline_.check();
      return std::ranges::all_of(reads_.sources(o), waits);
    });
  }

  // Commit tests

  // The snapshot is followed, up to the parent, by no write to a key that t writes.
  bool has_write_conflict(OpId o, TxnId u) const {
    const TxnId t = owner(o);
    return asked_.no_write_conflict(t) && is_in(t) && history_.op(o).is_write() &&
           reads_.writes(u, key(o)) && precedes(Moment::snapshot(t), Moment::commit(u)) &&
           precedes(u, t);
  }

  // The path leads from u to t, so t sees u: pos(u) <= last(o) if u writes o's key.
  bool fails_to_see(OpId o, TxnId u) const {
    const TxnId t = owner(o);
    TxnId reached = u;
    for (const Link& link : step_.path) {
      deadline_.check();
      if (!depends(reached, link)) return false;
      reached = link.to;
    }
    const auto lacks = [&](Link::Kind kind) {
      return std::ranges::count(step_.path, kind, &Link::kind) == 0;
    };
    const bool must_see =
        (asked_.any_of(t, {Level::parallel_snapshot_isolation}) && lacks(Link::Kind::session)) ||
        (asked_.any_of(t, {Level::transactional_causal}) && lacks(Link::Kind::overwrites)) ||
        (step_.path.size() == 1 && must_see_directly(o, step_.path[0]));
    return !step_.path.empty() && reached == t && must_see && reads_.writes(u, key(o)) &&
           (u == t || precedes(t, u) || misses(o, u));
  }

  bool must_see_directly(OpId o, const Link& link) const {
    using enum Level;
    const TxnId t = owner(o);
    if (link.kind == Link::Kind::session) return asked_.any_of(t, {strong_session_read_atomic});
    return link.kind == Link::Kind::reads_from &&
           (asked_.any_of(t, {read_atomic, strong_session_read_atomic}) ||
            (asked_.any_of(t, {monotonic_atomic_view}) && link.operation < o &&
             !history_.are_of_one_scan(link.operation, o)));
  }

  // Whether both are in the execution, and the later depends directly on u.
  bool depends(TxnId u, const Link& link) const {
    const TxnId t = real(link.to);
    if (!is_in(u) || !is_in(t)) return false;
    if (link.kind == Link::Kind::session) return is_earlier_in_session(u, t);
    const OpId o = link.operation;
    if (o == kNone<OpId> || owner(o) != t) return false;
    if (link.kind == Link::Kind::overwrites)
      return history_.op(o).is_write() && reads_.writes(u, key(o)) && precedes(u, t);
    if (asked_.preread(t)) return saw(o, u);
    // A read with no read states reads from no one.
    if (!is_list(o)) return saw(o, u) && precedes(u, t);
    return u != t && shows_element_of(o, u) && list_has_read_states(o);
  }

  bool list_has_read_states(OpId o) const {
    const std::optional<std::vector<TxnId>> first = reads_.first_appenders(o);
    if (!first || first->empty()) return first.has_value();
    for (std::size_t i = 1; i < first->size(); ++i) {
      if (!precedes((*first)[i - 1], (*first)[i])) return false;
    }
    const std::set<TxnId> shown(first->begin(), first->end());
    for (const TxnId u : history_.transactions()) {
      const bool matters =
          u == owner(o) || (history_.status(u) != Status::aborted && reads_.writes(u, key(o)));
      if (matters && !shown.contains(u) && !precedes(first->back(), u)) return false;
    }
    return true;
  }

  // Real time and the session tests

  // Each of these rules gives t a past, and puts some of t's moments after it. That holds also
  // where t is not in the execution, since its moments then follow the end.
  bool is_ordered_by_rule() const {
    const auto is_past = [&](const Moment& m) {
      return m == Moment::past(step_.rule, m.transaction);
    };
    const TxnId t = is_past(at()) ? at().transaction : owner(at());
    if (!is_past(at()) && !follows_its_past(t)) return false;
    if (!is_past(earlier())) return is_in_the_past_of(t);
    // A later transaction's past holds an earlier one's.
    const TxnId u = earlier().transaction;
    if (u == t) return !is_past(at());
    if (step_.rule != ProofRule::real_time) return is_earlier_in_session(u, t);
    return history_.start(u) < history_.start(t) ||
           (history_.start(u) == history_.start(t) && !is_past(at()));
  }

  // Whether the rule puts `earlier` in the past of t.
  bool is_in_the_past_of(TxnId t) const {
    using enum ProofRule;
    const bool is_about_reads = step_.rule == monotonic_reads || step_.rule == writes_follow_reads;
    const TxnId u = is_about_reads ? owner(operation()) : owner(earlier());
    if (!is_about_reads && earlier() != Moment::commit(u)) return false;
    if (step_.rule == real_time) return asked_.ended_before(u, t);
    if (!is_earlier_in_session(u, t) || !is_in(u)) return false;
    if (!is_about_reads) return step_.rule == session_order || writes_anything(u);
    // Unless transactions have levels of their own, all that binds u's read binds t's reads too.
    return is_at_most_first(operation()) ||
           (step_.rule == monotonic_reads && earlier() == Moment::read(operation()) &&
            !asked_.of_everyone(Level::mixed));
  }

  // Whether t's tests put `at` after the past that the rule gives it.
  bool follows_its_past(TxnId t) const {
    const Kind kind = at().kind;
    switch (step_.rule) {
      case ProofRule::real_time:
        return kind == Kind::snapshot ? asked_.snapshot_follows_real_time(t)
                                      : kind == Kind::commit && asked_.has_real_time(t);
      case ProofRule::session_order:
        if (kind == Kind::snapshot) return asked_.snapshot_follows_session(t);
        if (kind == Kind::read) return asked_.any_of(t, {Level::sequential, Level::causal});
        return kind == Kind::commit && asked_.commit_follows_session(t);
      case ProofRule::read_my_writes:
        return asked_.any_of(t, {Level::read_my_writes}) && is_at_an_operation(t);
      case ProofRule::monotonic_reads:
        return asked_.any_of(t, {Level::monotonic_reads}) && is_at_an_operation(t);
      default:
        return kind == Kind::commit && writes_anything(t) &&
               asked_.of_everyone(step_.rule == ProofRule::monotonic_writes
                                      ? Level::monotonic_writes
                                      : Level::writes_follow_reads);
    }
  }

  // irc(t)
  bool reads_go_back(const Moment& a, const Moment& b) const {
    using enum Level;
    return a.kind == Kind::read && b.kind == Kind::read && owner(a) == owner(b) &&
           a.operation < b.operation && !history_.are_of_one_scan(a.operation, b.operation) &&
           precedes(b, a) && asked_.any_of(owner(a), {sequential, monotonic_reads, causal});
  }

  // earlier <= first(p)
  bool is_at_most_first(OpId p) const {
    return earlier() == Moment::source(p) ||
           (earlier().kind == Kind::commit && saw(p, earlier().transaction));
  }
  // What comes no later than last(o), for every o in t, comes before `at`.
  bool is_at_an_operation(TxnId t) const {
    return at().kind == Kind::read || (at().kind == Kind::commit && !history_.ops(t).empty());
  }
  // The history and the line

  bool precedes(const Moment& a, const Moment& b) const { return line_.precedes(a, b); }
  bool precedes(TxnId u, TxnId t) const { return precedes(Moment::commit(u), Moment::commit(t)); }
  // Whether t is in the execution, as any of its moments can show.
  bool is_in(TxnId t) const {
    return t == kInitialState || precedes(Moment::commit(t), Moment::end()) ||
           (step_.at && owner_of(history_, *step_.at) == t && precedes(*step_.at, Moment::end()));
  }
  bool is_earlier_in_session(TxnId u, TxnId t) const {
    return u < t && history_.session(u) == history_.session(t);
  }
  bool writes_anything(TxnId t) const {
    return std::ranges::any_of(history_.ops(t), &Operation::is_write);
  }
  bool shows_element_of(OpId o, TxnId u) const {
    return std::ranges::count(reads_.appender_of_each(o), u) > 0;
  }
  bool is_list(OpId o) const { return history_.op(o).reads_list(); }
  KeyId key(OpId o) const { return history_.op(o).key(); }
  TxnId owner(OpId o) const { return history_.transaction_of(o); }
  TxnId owner(const Moment& moment) const { return real(owner_of(history_, moment)); }

  // The step

  static TxnId real(TxnId t) {
    if (t == kNone<TxnId> || t == kInitialState) throw Incomplete();
    return t;
  }
  TxnId writer() const { return real(step_.writer); }
  TxnId other() const { return real(step_.other); }
  OpId operation() const {
    if (step_.operation == kNone<OpId>) throw Incomplete();
    return step_.operation;
  }
  static const Moment& present(const std::optional<Moment>& moment) {
    if (!moment) throw Incomplete();
    return *moment;
  }
  const Moment& earlier() const { return present(step_.earlier); }
  const Moment& at() const { return present(step_.at); }

  const History& history_;
  const TestsAsked& asked_;
  Reads& reads_;
  const Certificate::Step& step_;
  const Line& line_;
  const Deadline& deadline_;
};

std::vector<OpId> operations_in(std::span<const Certificate::Rivals> rivals,
                                std::span<const Certificate::Step> steps) {
  std::vector<OpId> operations;
  for (const Certificate::Rivals& group : rivals) operations.push_back(group.read);
  for (const Certificate::Step& step : steps) {
    if (step.operation != kNone<OpId>) operations.push_back(step.operation);
    operations.insert(operations.end(), step.operations.begin(), step.operations.end());
    for (const Certificate::Link& link : step.path) {
      if (link.operation != kNone<OpId>) operations.push_back(link.operation);
    }
  }
  return operations;
}

}  // namespace

RuleBook::RuleBook(const History& history, const Guarantee& guarantee, TxnId session_of,
                   std::span<const Certificate::Rivals> rivals,
                   std::span<const Certificate::Step> steps, const Deadline& deadline)
    : history_(history),
      deadline_(deadline),
      asked_(history, guarantee, session_of),
      reads_(history, operations_in(rivals, steps)) {
  if (guarantee.per_session() != (session_of != kNone<TxnId>) ||
      (session_of != kNone<TxnId> && history.status(session_of) == Status::aborted))
    flaw_ = "it is not about an execution that the level asks for";
  for (std::size_t i = 0; i < rivals.size() && !flaw_; ++i) {
    deadline.check();
    if (!reads_.rule_out(rivals[i], asked_))
      flaw_ = fmt::format("real time does not rule out its rivals {}", i);
  }
}

bool breaks_rule(const History& history, const TestsAsked& asked, Reads& reads,
                 const Certificate::Step& step, const Line& line, const Deadline& deadline) try {
  return Rules(history, asked, reads, step, line, deadline).is_broken();
} catch (const Incomplete&) {
  return false;
}

}  // namespace isoproof::certifying
