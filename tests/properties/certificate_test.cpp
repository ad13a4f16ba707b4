// Certificates: the prover's are accepted, and nothing is accepted against a history that holds.
#include "kernel/certificate.h"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "evidence/argument/confirm.h"
#include "kernel/carry_over.h"
#include "kernel/certificate/rules.h"
#include "kernel/replay/choices.h"
#include "research/brute_force/brute_force.h"
#include "support/errors.h"
#include "tests/histories/cases.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

using Law = Certificate::Rule;
constexpr std::size_t kLaws = static_cast<std::size_t>(Law::writes_follow_reads) + 1;

Certificate certificate_of(const History& history, const Guarantee& guarantee) {
  return *check(history, guarantee).counterexamples.at(0).certificate;
}

TEST(Certificates, EveryLabelledViolationPassesBothChecks) {
  for (const Case& known : all_cases()) {
    for (const Label& label : known.labels) {
      if (label.holds) continue;
      const Result result = check(known.history, label.guarantee, unhurried());
      ASSERT_EQ(result.verdict, Verdict::violated) << result.reason;
      EXPECT_EQ(result.counterexamples[0].confirmed_by(), (std::vector<std::string>{"z3", "proof"}))
          << recipe(known.history, label.guarantee);
    }
  }
}

TEST(Certificates, EverySmallViolationHasOne) {
  for_rounds(500, 21, [](Dice& dice) {
    const History history = any_small_history(dice, 6);
    for (const Guarantee& guarantee : levels_and_combinations(dice, 8)) {
      const Result result = check(history, guarantee, unhurried());
      EXPECT_NE(result.verdict, Verdict::unknown) << result.reason << recipe(history, guarantee);
      if (result.verdict != Verdict::violated || !violations_carry_over(history, guarantee))
        continue;
      EXPECT_TRUE(result.counterexamples[0].certificate) << recipe(history, guarantee);
    }
    return !HasFailure();
  });
}

// Random parts of a certificate about one history.
class Forger {
 public:
  Forger(const History& history, Dice& dice) : history_(history), dice_(dice) {}

  TxnId transaction() { return id_at<TxnId>(dice_.between(0, history_.transaction_count() - 1)); }
  TxnId writer() { return dice_.one_in(4) ? kInitialState : transaction(); }
  OpId operation() { return id_at<OpId>(dice_.between(0, history_.operation_count() - 1)); }

  // Mostly one that has to do with the operation.
  Moment moment(OpId near) {
    const OpId o = dice_.one_in(2) ? near : operation();
    const TxnId t = dice_.one_in(2) ? history_.transaction_of(near) : transaction();
    return dice_.pick(std::array{Moment::commit(t), Moment::commit(t), Moment::commit(t),
                                 Moment::snapshot(t), Moment::read(o), Moment::source(o),
                                 Moment::end()});
  }

  Certificate::Step step() {
    const OpId o = operation();
    Certificate::Step step{static_cast<Law>(dice_.between(0, kLaws - 1)),
                           {},
                           {},
                           o,
                           writer(),
                           transaction(),
                           moment(o),
                           moment(o)};
    for (std::size_t links = dice_.between(1, 3); links-- > 0;) {
      const OpId by = operation();
      step.path.push_back({static_cast<Certificate::Link::Kind>(dice_.between(0, 2)),
                           history_.transaction_of(by), by});
    }
    for (std::size_t turns = dice_.between(1, 3); turns-- > 0;)
      step.operations.push_back(operation());
    return step;
  }

  void mutate(Certificate& certificate) {
    Certificate::Step& victim = dice_.pick(certificate.steps);
    const Certificate::Step other = step();
    const OpId o = operation();
    switch (dice_.between(0, 9)) {
      case 0:
        victim.rule = other.rule;
        break;
      case 1:
        victim.operation = o;
        break;
      case 2:
        victim.writer = other.writer;
        break;
      case 3:
        victim.other = other.other;
        break;
      case 4:
        victim.at = other.at;
        break;
      case 5:
        victim.earlier = other.earlier;
        break;
      case 6:
        victim.shows = {moment(o), moment(o)};
        break;
      case 7:
        victim.from = {dice_.between(0, certificate.steps.size())};
        break;
      case 8:
        certificate.rivals.push_back({o, dice_.one_in(2) ? kNone<TxnId> : transaction()});
        break;
      default:
        certificate.session_of = dice_.one_in(2) ? kNone<TxnId> : transaction();
    }
  }

 private:
  const History& history_;
  Dice& dice_;
};

// The moments of an execution that passes, placed as docs/proofs.md defines them.
class TrueLine {
 public:
  TrueLine(const History& history, const Guarantee& guarantee, const Witness::Part& part)
      : history_(history),
        asked_(history, guarantee, member_of(history, part)),
        timeline_(history, part.execution.order, {}) {
    EXPECT_FALSE(pass_with_some_choice(timeline_, {history, guarantee, part.sessions}, {}));
    places_[Moment::end()] = {kOutside, -1};
    for (const TxnId t : history.transactions()) place(t);
  }

  const certifying::TestsAsked& asked() const { return asked_; }

  certifying::Line line() const {
    std::vector<Moment> moments;
    for (const auto& [moment, place] : places_) moments.push_back(moment);
    std::ranges::stable_sort(moments, {}, [&](const Moment& m) { return places_.at(m); });
    std::set<Certificate::Fact> facts;
    for (std::size_t i = 1; i < moments.size(); ++i) facts.insert({moments[i - 1], moments[i]});
    return {history_, facts};
  }

 private:
  static constexpr StateIndex kOutside = 1000;
  // The state that a moment follows, and its turn among those that follow the same.
  using Place = std::pair<StateIndex, int>;

  static TxnId member_of(const History& history, const Witness::Part& part) {
    return part.sessions.empty() ? kNone<TxnId> : history.members(part.sessions[0])[0];
  }

  StateIndex floor_of(TxnId t) {
    StateIndex floor = 0;
    for (const TxnId u : history_.members(history_.session(t))) {
      if (u >= t || timeline_.pos(u) == 0) continue;
      const bool writes = std::ranges::any_of(history_.ops(u), &Operation::is_write);
      if (asked_.any_of(t, {Level::sequential, Level::causal}) ||
          (writes && asked_.any_of(t, {Level::read_my_writes})))
        floor = std::max(floor, timeline_.pos(u));
      if (!asked_.any_of(t, {Level::monotonic_reads})) continue;
      for (const ReadStates& states : timeline_.read_states(u))
        floor = std::max(floor, states.first);
    }
    return floor;
  }

  void place(TxnId t) {
    const bool is_in = timeline_.pos(t) != 0;
    const StateIndex pos = is_in ? timeline_.pos(t) : kOutside + 1 + index(t);
    const bool has_states = is_in && asked_.preread(t);
    StateIndex floor = has_states ? floor_of(t) : 0;
    StateIndex complete = pos - 1;
    for (const OpId o : history_.op_ids(t)) {
      const ReadStates states =
          is_in ? timeline_.read_states(t)[index(o) - history_.op_ids(t).first] : ReadStates{};
      const int turn = 2 * static_cast<int>(index(o)) + 1;
      places_[Moment::source(o)] = {has_states ? states.first : pos - 1, turn};
      places_[Moment::read(o)] = {has_states ? std::max(floor, states.first) : pos - 1, turn + 1};
      if (has_states &&
          asked_.any_of(t, {Level::sequential, Level::causal, Level::monotonic_reads}))
        floor = std::max(floor, states.first);
      if (has_states) complete = std::min(complete, states.last);
      place_choices(o, is_in, states);
    }
    places_[Moment::snapshot(t)] = {complete, 1};
    places_[Moment::commit(t)] = {pos, 0};
  }

  void place_choices(OpId o, bool is_in, ReadStates states) {
    certifying::Reads reads(history_, {&o, 1});
    if (!history_.op(o).reads_register() || !reads.reads_from_outside(o)) return;
    TxnId chosen = states.empty() ? kNone<TxnId> : timeline_.producer(states.first);
    for (const TxnId w : reads.sources(o)) {
      const bool is_later =
          w != kInitialState && timeline_.pos(w) > timeline_.pos(history_.transaction_of(o));
      if (is_in && chosen == kNone<TxnId> && is_later) chosen = w;
      places_[Moment::choice(o, w)] = {w == chosen ? 0 : 2 * kOutside, 0};
    }
  }

  const History& history_;
  certifying::TestsAsked asked_;
  replaying::Timeline timeline_;
  std::map<Moment, Place> places_;
};

TEST(Certificates, NoRuleForbidsAnExecutionThatPasses) {
  for_rounds(600, 22, [](Dice& dice) {
    const History history = any_small_history(dice);
    if (history.operation_count() == 0) return true;
    const std::vector<Guarantee> guarantees = levels_and_combinations(dice, 16);
    const Guarantee& guarantee = dice.pick(guarantees);
    const std::optional<Witness> witness = search_by_brute_force(history, guarantee);
    if (!witness) return true;
    const TrueLine truth(history, guarantee, dice.pick(witness->parts));
    const certifying::Line line = truth.line();
    certifying::Reads reads(history, ids<OpId>(history.operation_count()).to_vector());
    Forger forger(history, dice);
    for (int i = 0; i < 20; ++i)
      reads.rule_out({forger.operation(), dice.one_in(2) ? kNone<TxnId> : forger.transaction()},
                     truth.asked());
    for (int i = 0; i < 5000 && !HasFailure(); ++i) {
      const Certificate::Step step = forger.step();
      EXPECT_FALSE(breaks_rule(history, truth.asked(), reads, step, line, {}))
          << "rule " << static_cast<int>(step.rule) << " " << recipe(history, guarantee);
    }
    return !HasFailure();
  });
}

TEST(Certificates, NoneIsAcceptedAtALevelThatHolds) {
  for_rounds(300, 23, [](Dice& dice) {
    const History history = any_small_history(dice);
    std::vector<Certificate> real;
    std::vector<Guarantee> holding;
    for (const Result& result : check(history, levels_and_combinations(dice, 8))) {
      if (result.verdict == Verdict::holds) holding.push_back(result.guarantee);
      for (const Counterexample& found : result.counterexamples) {
        if (found.certificate) real.push_back(*found.certificate);
      }
    }
    if (real.empty() || holding.empty()) return true;
    Forger forger(history, dice);
    for (int i = 0; i < 1000 && !HasFailure(); ++i) {
      Certificate forged = dice.pick(real);
      for (std::size_t changes = dice.between(0, 2); changes-- > 0;) forger.mutate(forged);
      const Guarantee& guarantee = dice.pick(holding);
      EXPECT_TRUE(check_certificate(history, guarantee, forged)) << recipe(history, guarantee);
    }
    return !HasFailure();
  });
}

TEST(Certificates, EveryStepIsChecked) {
  for (const Case& known : classic_cases()) {
    for (const Label& label : known.labels) {
      if (label.holds) continue;
      const Certificate real = certificate_of(known.history, label.guarantee);
      const auto expect_rejected = [&](std::size_t place, const auto& change) {
        Certificate forged = real;
        change(forged.steps[place]);
        EXPECT_TRUE(check_certificate(known.history, label.guarantee, forged))
            << known.name << " at " << label.guarantee.name() << ", step " << place;
      };
      for (std::size_t i = 0; i < real.steps.size(); ++i) {
        expect_rejected(i, [&](Certificate::Step& step) { step.from.push_back(i); });
        if (real.steps[i].rule != Law::suppose) {
          expect_rejected(i, [](Certificate::Step& step) { step = {Law::suppose, step.shows}; });
          expect_rejected(i, [](Certificate::Step& step) { step = {Law::cycle, step.shows}; });
        }
        if (real.steps[i].shows)
          expect_rejected(i, [](Certificate::Step& step) { step.shows = step.shows->opposite(); });
      }
      Certificate cut = real;
      cut.steps.pop_back();
      EXPECT_TRUE(check_certificate(known.history, label.guarantee, cut)) << known.name;
    }
  }
}

// Neither cases nor Z3 can show this of so many writers.
TEST(Certificates, ShowThatValuesWaitForEachOther) {
  for (const bool by_sessions : {false, true}) {
    Draft draft;
    draft.keys.resize(2);
    for (std::size_t i = 0; i < 40; ++i) {
      const Draft::Op read{false, i % 2, {1}};
      const Draft::Op write{true, 1 - i % 2, {1}};
      if (by_sessions) draft.transactions.push_back({.session = i, .ops = {read}});
      draft.transactions.push_back(
          {.session = i, .ops = by_sessions ? std::vector{write} : std::vector{read, write}});
    }
    const History history = draft.build();
    const Guarantee guarantee{{by_sessions ? Level::writes_follow_reads : Level::read_committed}};
    Certificate certificate = certificate_of(history, guarantee);
    ASSERT_EQ(certificate.steps.size(), 1);
    EXPECT_EQ(certificate.steps[0].rule, Law::none_is_first);
    const Level weaker = by_sessions ? Level::monotonic_writes : Level::read_uncommitted;
    EXPECT_TRUE(check_certificate(history, {{weaker}}, certificate));
    certificate.steps[0].operations.pop_back();
    EXPECT_TRUE(check_certificate(history, guarantee, certificate));
  }
}

TEST(Confirmation, ACounterexampleThatHoldsIsAnInternalError) {
  const History& history = classic("bank-write-skew");
  Counterexample wrong{history.transactions().to_vector()};
  EXPECT_THROW(confirm(SubHistories(history), {{Level::snapshot_isolation}}, wrong, {}, {}),
               InternalError);
}

TEST(Confirmation, NothingPassesWithoutTime) {
  const History& history = classic("bank-write-skew");
  Counterexample found{history.transactions().to_vector()};
  const SubHistories parts(history);
  const Deadline over = Deadline::after(0);
  EXPECT_THROW(confirm(parts, {{Level::serializable}}, found, over, over), Stopped);
  EXPECT_TRUE(found.confirmed_by().empty());
  confirm(parts, {{Level::serializable}}, found, {}, {});
  EXPECT_EQ(found.confirmed_by(), (std::vector<std::string>{"z3", "proof"}));
}

}  // namespace
}  // namespace isoproof::tests
