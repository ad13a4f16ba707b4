#include "evidence/words/preface.h"

#include <algorithm>
#include <array>
#include <set>

namespace isoproof::telling {
namespace {

// One thing that a level asks of a transaction, and the clauses that call for saying it.
struct Requirement {
  Demand demand;
  Rule rule;
  // Of the point that the clause binds; `boundary` for any.
  Role role;
  std::string_view text;
};

constexpr Role kAny = Role::boundary;

// The first row that fits a clause speaks for it.
constexpr auto kRequirements = std::to_array<Requirement>({
    {Demand::state_is_parent, Rule::not_overwritten, Role::commit,
     "reads the state left by those before it"},
    {Demand::items_at_parent, Rule::not_overwritten, Role::commit,
     "finds the rows that it reads as those before it left them"},
    {Demand::complete_state, Rule::not_overwritten, Role::snapshot,
     "reads from a single snapshot taken before it commits"},
    {Demand::preread, Rule::not_overwritten, Role::read,
     "takes every read from some state before its commit"},
    {Demand::preread, Rule::not_overwritten, Role::commit,
     "finds all earlier appends in a list that it has appended to"},
    {Demand::complete_state, Rule::reads_from, Role::snapshot,
     "reads from a single snapshot taken before it commits"},
    {Demand::preread, Rule::reads_from, kAny, "reads only what was committed before it"},
    {Demand::sees_dependencies, Rule::no_lost_update, kAny,
     "sees every earlier write to a key that it both reads and writes"},
    {Demand::written_items_at_parent, Rule::no_lost_update, kAny,
     "sees every earlier write to a key that it both reads and writes"},
    {Demand::no_write_conflict, Rule::no_write_conflict, kAny,
     "writes no key that another has written since its snapshot"},
    {Demand::preread, Rule::append_order, kAny, "finds lists in the order of their appends"},
    {Demand::lists_are_prefixes, Rule::append_order, kAny,
     "finds lists in the order of their appends"},
    {Demand::preread, Rule::append_not_seen, kAny, "finds no gaps in the lists that it reads"},
    {Demand::lists_are_prefixes, Rule::append_not_seen, kAny,
     "finds no gaps in the lists that it reads"},
    {Demand::irc, Rule::reads_move_forward, kAny, "never goes back to an older state as it reads"},
    {Demand::commit_after_session, Rule::session_order, Role::commit,
     "comes after its session's earlier transactions"},
    {Demand::state_after_session, Rule::session_order, kAny,
     "sees its session's earlier transactions"},
    {Demand::reads_after_session, Rule::session_order, kAny,
     "sees its session's earlier transactions"},
    {Demand::state_after_real_time, Rule::real_time, kAny,
     "sees every transaction that ended before it started"},
    {Demand::commit_after_real_time, Rule::real_time, kAny,
     "comes after every transaction that ended before it started"},
    {Demand::reads_after_session_writes, Rule::read_my_writes, kAny,
     "sees its session's earlier writes"},
    {Demand::reads_after_session_reads, Rule::monotonic_reads, kAny,
     "reads no state older than what its session has already seen"},
    {Demand::writers_in_session_order, Rule::monotonic_writes, kAny,
     "writes only after its session's earlier writes"},
    {Demand::writers_after_session_reads, Rule::writes_follow_reads, kAny,
     "writes only after the writes that its session has read"},
    {Demand::sees_sources, Rule::must_see, kAny,
     "sees all the writes of any transaction that it reads from"},
    {Demand::sees_earlier_sources, Rule::must_see, kAny,
     "sees all the writes of a transaction once it has read from it"},
    {Demand::sees_session, Rule::must_see, kAny,
     "sees the writes of its session's earlier transactions"},
    {Demand::sees_dependencies, Rule::must_see, kAny,
     "sees all that it depends on through reads and overwrites"},
    {Demand::sees_causal_past, Rule::must_see, kAny,
     "sees all that it depends on through reads and session order"},
});

// The last two stand for a demand on every transaction, and are told as that one.
constexpr bool has_words(Demand demand) {
  return std::ranges::count(kRequirements, demand, &Requirement::demand) > 0 ||
         demand == Demand::everyone_preread || demand == Demand::everyone_in_session_order;
}
static_assert(
    [] {
      for (int i = 0; i < static_cast<int>(Demand::count); ++i) {
        if (!has_words(static_cast<Demand>(i))) return false;
      }
      return true;
    }(),
    "every demand needs a row");

// Whether the demand's kind of dependence covers the lemma's path.
bool covers(Demand demand, const Lemma& lemma) {
  using Kind = Lemma::Step::Kind;
  const auto has = [&](Kind kind) {
    return std::ranges::count(lemma.path, kind, &Lemma::Step::kind) > 0;
  };
  if (demand == Demand::sees_dependencies) return !has(Kind::session);
  if (demand == Demand::sees_causal_past) return !has(Kind::overwrites);
  return lemma.path.size() == 1 &&
         has(demand == Demand::sees_session ? Kind::session : Kind::reads_from);
}

class Preface {
 public:
  Preface(Script& script, const ToldProof& told)
      : s_(script), r_(told), encoding_(told.encoding), history_(encoding_.history) {}

  void tell_requirements(const Guarantee& guarantee, TxnId tested) {
    const std::string rules = requirements();
    if (rules.empty()) return;
    if (tested == kNone<TxnId>) {
      s_.say("For {} to hold, there must be an order in which {}.", guarantee.name(), rules);
    } else {
      s_.say(
          "Under {}, each session may have its own order of the transactions, but {} has none. "
          "It needs one in which {}.",
          guarantee.name(), s_.session(tested), rules);
    }
  }

  void tell_own_levels() {
    std::map<Level, std::vector<TxnId>> by_level;
    for (const TxnId t : encoding_.transactions) {
      const std::optional<Level> level = history_.level(t);
      if (level && s_.has_mentioned(t)) by_level[*level].push_back(t);
    }
    std::vector<std::string> items;
    items.reserve(by_level.size());
    for (const auto& [level, members] : by_level) {
      items.push_back(fmt::format("{} ran at {}", s_.names(members), info(level).name));
    }
    if (!items.empty()) s_.say("{}.", listed(items));
  }

  void tell_outcomes() {
    // A proof of commit may rest on an earlier one.
    std::set<TxnId> needed;
    const auto& proofs = encoding_.proofs_of_commit;
    for (std::size_t i = proofs.size(); i-- > 0;) {
      const auto [writer, read] = proofs[i];
      if (!s_.has_mentioned(writer) && !needed.contains(writer)) continue;
      needed.insert({writer, history_.transaction_of(read)});
    }
    for (const auto& [writer, read] : proofs) {
      if (!needed.contains(writer)) continue;
      s_.draw({writer, history_.transaction_of(read), Dependency::Kind::write_read, read});
      s_.say("The outcome of {} is unknown, but it must have committed: {}.", s_.name(writer),
             Phrases(s_, r_).read_from(read, writer));
    }
    std::vector<TxnId> open;
    for (const TxnId t : encoding_.transactions) {
      if (encoding_.is_optional(t) && s_.has_mentioned(t)) open.push_back(t);
    }
    const Argument& root = r_.proof.root;
    if (open.empty() || (root.by.has_clause() && r_.clause(root.by).is_fault())) return;
    s_.say(
        "The outcome of {} is unknown. Below, a transaction that never committed counts as "
        "coming after all the others.",
        s_.names(open));
  }

 private:
  TxnId bound_by(const Clause& clause) const {
    const bool is_readers = is_about_operation(clause.rule);
    return is_readers ? history_.transaction_of(clause.operation) : clause.second;
  }

  bool fits(const Requirement& row, const Clause& clause) const {
    return row.rule == clause.rule && encoding_.demands.of(bound_by(clause)).has(row.demand) &&
           (row.role == kAny || row.role == r_.clauses.points[clause.at].role) &&
           (clause.lemma == nullptr || covers(row.demand, *clause.lemma));
  }

  // For each row, the transactions of which the proof asks it.
  std::vector<std::set<TxnId>> uses() const {
    std::vector<std::set<TxnId>> uses(kRequirements.size());
    for (const ClauseId id : clauses_of(r_.proof)) {
      const Clause& clause = r_.clauses.all[id];
      if (clause.is_fault() || clause.is_choice()) continue;
      const auto* row =
          std::ranges::find_if(kRequirements, [&](auto& r) { return fits(r, clause); });
      if (row == kRequirements.end()) continue;
      row = std::ranges::find(kRequirements, row->text, &Requirement::text);
      uses[row - kRequirements.begin()].insert(bound_by(clause));
    }
    return uses;
  }

  // "each", unless some of the transactions are let off.
  std::string subject(std::string_view text, const std::set<TxnId>& bound) {
    const auto is_bound = [&](TxnId t) {
      return std::ranges::any_of(kRequirements, [&](const Requirement& row) {
        return row.text == text && encoding_.demands.of(t).has(row.demand);
      });
    };
    if (std::ranges::all_of(encoding_.transactions, is_bound)) return "each transaction";
    return (bound.size() > 1 ? "each of " : "") + s_.names(std::vector(bound.begin(), bound.end()));
  }

  std::string requirements() {
    const std::vector<std::set<TxnId>> all = uses();
    std::vector<std::string> items;
    std::string previous;
    bool reads_are_told = false;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Requirement& row = kRequirements[i];
      // Any account of where reads take place says this much already.
      if (all[i].empty() || (row.rule == Rule::reads_from && reads_are_told)) continue;
      reads_are_told = reads_are_told || row.demand != Demand::preread || row.role == Role::read;
      const std::string who = subject(row.text, all[i]);
      items.push_back((who == previous ? "" : who + " ") + std::string(row.text));
      previous = who;
    }
    return listed(items);
  }

  Script& s_;
  const ToldProof& r_;
  const Encoding& encoding_;
  const History& history_;
};

}  // namespace

void add_preface(Script& script, const ToldProof& told, const Guarantee& guarantee, TxnId tested) {
  const std::size_t story = script.length();
  Preface preface(script, told);
  if (guarantee.has(Level::mixed)) preface.tell_own_levels();
  preface.tell_requirements(guarantee, tested);
  preface.tell_outcomes();
  script.bring_forward(story);
}

}  // namespace isoproof::telling
