#include "evidence/argument/clauses.h"

#include <algorithm>

#include "encodings/session_tests.h"
#include "support/tuning.h"

namespace isoproof::proving {
namespace {

using solver::kOrigin;
using solver::Reason;

using namespace tuning::evidence;

class Restater {
 public:
  explicit Restater(const Encoding& encoding)
      : encoding_(encoding),
        history_(encoding.history),
        sources_(encoding.sources),
        problem_(encoding.problem),
        writers_(history_.key_count()),
        followed_(problem_.point_count()) {
    for (const PointId p : problem_.points()) {
      const PointInfo& info = encoding.points[p];
      result_.points.add({info.role, info.transaction, info.operation, problem_.is_optional(p)});
    }
    for (const solver::Write& write : problem_.writes()) {
      writers_[KeyId{index(write.cell)}].push_back(owner(write.writer));
    }
  }

  Clauses restate() && {
    for (const solver::Before& c : problem_.befores()) before(c);
    for (const solver::Forbidden& c : problem_.forbiddens()) forbidden(c);
    for (const solver::Untouched& c : problem_.untoucheds()) untouched(c.reason, c.from, c.to);
    for (const solver::OneOf& c : problem_.one_ofs()) {
      if (!is_repeated(c.reason)) untouched(c.reason, problem_.sources(c).front(), c.at);
    }
    for (const RepeatedRead& read : encoding_.repeated_reads) repeated(read);
    for (const PointId p : problem_.points()) {
      if (encoding_.points[p].role == Role::link) continue;
      for (const Member& member : followed_[p]) follow(member, p, member.reason);
    }
    if (result_.points.size() > kMostPoints) throw Stopped("too many points");
    return std::move(result_);
  }

 private:
  // One of the Predecessors, as some point follows it.
  struct Member {
    PointId point;
    PointId condition;
    Reason reason;
  };

  TxnId owner(PointId p) const {
    return p == kOrigin ? kInitialState : result_.points[p].transaction;
  }
  PointId commit(TxnId t) const { return encoding_.commit(t); }
  Precedence committed(TxnId t) const { return {commit(t), kEnd}; }
  bool is_optional(PointId p) const { return result_.points[p].optional; }

  // Such constraints are restated from the RepeatedRead, which has them in plainer terms.
  bool is_repeated(Reason reason) const {
    return (rule_of(reason) == Rule::reads_from || rule_of(reason) == Rule::not_overwritten) &&
           sources_.origin(OpId{reason.subject}) == Origin::ambiguous;
  }

  // Premises that always hold are left out. "p before p" stands for "p is not before p" here.
  void add(Clause clause, std::span<const Precedence> premises) {
    for (const Precedence p : premises) {
      if (p.later == kOrigin) return;
      const bool always = p.earlier == kOrigin || p.earlier == p.later ||
                          (p.later == kEnd && !is_optional(p.earlier));
      if (always || std::ranges::count(clause.premises, p) > 0) continue;
      clause.premises.push_back(p);
    }
    if (result_.all.size() == kMostClauses) throw Stopped("too many clauses");
    result_.all.add(std::move(clause));
  }
  void add(Clause clause, std::initializer_list<Precedence> premises) {
    add(std::move(clause), std::span(premises.begin(), premises.size()));
  }

  void before(const solver::Before& c) {
    Clause clause{rule_of(c.reason)};
    if (clause.is_temporal()) {
      followed_[c.later].push_back({c.earlier, kOrigin, c.reason});
      return;
    }
    if (is_repeated(c.reason)) return;
    if (is_about_operation(clause.rule)) clause.operation = OpId{c.reason.subject};
    clause.first = owner(c.earlier);
    clause.second = owner(c.later);
    clause.at = c.later;
    if (clause.rule == Rule::reads_from) clause.source = clause.first;
    // What never committed comes after all that did, so the order needs no condition for that.
    const bool both_open = is_optional(c.earlier) && clause.first != clause.second;
    add(clause, {committed(both_open ? clause.second : kInitialState), {c.later, c.earlier}});
  }

  void forbidden(const solver::Forbidden& c) {
    const std::span<const Precedence> all = problem_.precedences(c);
    Clause clause{rule_of(c.reason)};
    if (clause.is_temporal()) {
      followed_[all[0].earlier].push_back({all[0].later, all[1].earlier, c.reason});
      return;
    }
    if (clause.rule == Rule::must_see) return lemma(encoding_.lemmas[c.reason.subject], all);
    if (is_repeated(c.reason)) return;
    clause.operation = OpId{c.reason.subject};
    std::vector<Precedence> premises(all.begin(), all.end());
    std::stable_partition(premises.begin(), premises.end(), is_condition);
    if (!premises.empty() && !is_condition(premises.back())) {
      clause.first = owner(premises.back().later);
      clause.second = owner(premises.back().earlier);
    } else if (clause.rule == Rule::append_order) {
      clause.first = clause.second = owner(all.back().earlier);
    }
    add(clause, premises);
  }

  void lemma(const Lemma& lemma, std::span<const Precedence> all) {
    const TxnId missed = lemma.path.front().from;
    const TxnId reader = lemma.path.back().to;
    const Precedence stale{commit(lemma.source), commit(missed)};
    std::vector<Precedence> premises;
    for (const Precedence p : all) {
      if (!is_condition(p) && is_optional(p.later)) premises.push_back({p.earlier, kEnd});
      if (p != stale) premises.push_back(p);
    }
    std::stable_partition(premises.begin(), premises.end(), is_condition);
    // An append that a list lacks is later than the list's own, which needs no saying.
    if (lemma.source == reader || !history_.op(lemma.read).reads_list()) {
      premises.push_back(stale);
    }
    add({Rule::must_see, lemma.read, lemma.source, missed, reader, commit(reader), &lemma},
        premises);
  }

  void untouched(Reason reason, PointId from, PointId to) {
    const OpId o{reason.subject};
    const TxnId t = owner(to);
    if (rule_of(reason) != Rule::no_write_conflict) {
      return not_overwritten({rule_of(reason), o, owner(from), t, {}, to}, committed(t),
                             writers_[history_.op(o).key()]);
    }
    for (const TxnId other : writers_[history_.op(o).key()]) {
      if (other == t) continue;
      add({Rule::no_write_conflict, o, kNone<TxnId>, other, t, from},
          {committed(t), {commit(other), to}, {from, commit(other)}});
    }
  }

  // One clause for each of these writers of the key that the read did not see.
  void not_overwritten(Clause clause, Precedence condition, std::span<const TxnId> writers) {
    const Operation& read = history_.op(clause.operation);
    const bool is_list = read.reads_list();
    clause.follows_own_append = sources_.origin(clause.operation) == Origin::parent_list;
    std::vector<TxnId> seen{clause.source, clause.first};
    if (is_list) {
      for (const ValueId e : history_.elements(read.list())) seen.push_back(sources_.appender(e));
    }
    std::ranges::sort(seen);
    const PointId source = is_list ? kOrigin : commit(clause.source);
    for (const TxnId other : writers) {
      if (std::ranges::binary_search(seen, other)) continue;
      clause.second = other;
      add(clause, {condition, {source, commit(other)}, {commit(other), clause.at}});
    }
  }

  PointId option(const RepeatedRead& read, TxnId writer) {
    const auto known = std::ranges::find(read.options, writer, &RepeatedRead::Option::writer);
    const PointId point = known != read.options.end()
                              ? known->point
                              : result_.points.add({Role::option, read.reader, read.read, true});
    result_.points[point].source = writer;
    return point;
  }

  void repeated(const RepeatedRead& read) {
    const bool tested = encoding_.demands.of(read.reader).has(Demand::preread);
    std::vector<RepeatedRead::Anchor> anchors = read.anchors;
    if (anchors.empty()) anchors.push_back({tested ? commit(read.reader) : kEnd, false});
    std::vector<Precedence> none{committed(read.reader)};
    std::vector<TxnId> writers;
    sources_.for_each_candidate(read.reader, read.read, [&](TxnId w) { writers.push_back(w); });
    // Unless it matters which write the read saw, one of the same value may come in between.
    std::vector<TxnId> overwriters = writers_[history_.op(read.read).key()];
    if (read.options.empty()) {
      std::erase_if(overwriters, [&](TxnId t) { return std::ranges::count(writers, t) > 0; });
    }
    for (const TxnId writer : writers) {
      const Precedence saw{option(read, writer), kEnd};
      none.push_back(opposite(saw));
      for (const auto [at, latest] : anchors) {
        add({Rule::reads_from, read.read, writer, writer, read.reader, at},
            {saw, {at, commit(writer)}});
        if (!latest) continue;
        not_overwritten({Rule::not_overwritten, read.read, writer, read.reader, {}, at}, saw,
                        overwriters);
      }
    }
    choose(read, tested, writers, std::move(none));
  }

  // `none` says that the reader committed and saw none of the writers.
  void choose(const RepeatedRead& read, bool tested, std::span<const TxnId> writers,
              std::vector<Precedence> none) {
    // An untested read has to choose only if some write of its value committed.
    none.insert(none.begin(), committed(kInitialState));
    for (const TxnId writer : writers) {
      if (!tested) none.front() = committed(writer);
      add({Rule::reads_from, read.read}, none);
      if (!is_optional(none.front().earlier)) break;
    }
  }

  void follow(const Member& member, PointId at, Reason reason) {
    // The end stands for a point that would have to follow itself.
    const Point& point = result_.points[member.point == kEnd ? at : member.point];
    if (point.role == Role::link) {
      for (const Member& inner : followed_[member.point]) follow(inner, at, reason);
      return;
    }
    Clause clause{rule_of(reason),   point.operation,       kNone<TxnId>,
                  point.transaction, TxnId{reason.subject}, at};
    if (follows_reads(clause.rule) && point.role == Role::commit) {
      clause.source = clause.first;
      clause.operation =
          find_earlier_read(encoding_, clause.second, clause.source, member.condition);
      clause.first = history_.transaction_of(clause.operation);
    }
    add(clause, {{member.condition, kEnd}, {at, member.point}});
  }

  const Encoding& encoding_;
  const History& history_;
  const Sources& sources_;
  const solver::Problem& problem_;
  IdVector<KeyId, std::vector<TxnId>> writers_;
  IdVector<PointId, std::vector<Member>> followed_;
  Clauses result_;
};

}  // namespace

Clauses restate(const Encoding& encoding) { return Restater(encoding).restate(); }

}  // namespace isoproof::proving
