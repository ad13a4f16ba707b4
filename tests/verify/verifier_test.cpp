#include "frontend/verify/verifier.h"

#include <gtest/gtest.h>

#include "frontend/formats/formats.h"
#include "research/brute_force/brute_force.h"
#include "tests/histories/random_history.h"

namespace isoproof::tests {
namespace {

// `mixed` holds, since U's read has no read states. Without X it has some, and T reaches W.
constexpr std::string_view kGainsADependency = R"(
{"id":"X","status":"aborted","ops":[["append","l",1]]}
{"id":"W","level":"read-committed","ops":[["append","l",2],["w","z",1]]}
{"id":"S","level":"serializable","ops":[["r","z",1],["r","q",null]]}
{"id":"U","level":"read-uncommitted","ops":[["r","l",[1,2]],["w","q",1]]}
{"id":"T","level":"psi","ops":[["r","q",1],["r","z",null]]}
)";

// Claims each set of transactions to be a counterexample, although the guarantee holds. Returns how
// many of them do violate it by themselves.
std::size_t expect_no_claim_to_stand(const History& history, const Guarantee& guarantee) {
  Verifier verifier(history, {});
  const SubHistories parts(history);
  std::size_t tempting = 0;
  for (unsigned set = 1; set < 1U << history.transaction_count(); ++set) {
    std::vector<TxnId> members;
    NamedCounterexample named;
    for (const TxnId t : history.transactions()) {
      if ((set >> index(t) & 1) == 0) continue;
      members.push_back(t);
      named.transactions.emplace_back(history.name(t));
    }
    tempting += search_by_brute_force(parts.of(members).history, guarantee) ? 0 : 1;
    const Claim claim{
        guarantee.name(), Verdict::violated, guarantee.single_execution, "", std::nullopt, {named}};
    EXPECT_EQ(verifier.judge(claim).kind, Ruling::Kind::refuted)
        << flags_of(guarantee) << ", set " << set << "\n"
        << lines_of(history);
  }
  return tempting;
}

TEST(Verifier, RefutesAPartThatFailsOnlyBecauseAListLostAnElement) {
  const History history = parse_history(std::string(kGainsADependency)).history;
  EXPECT_EQ(expect_no_claim_to_stand(history, {{Level::mixed}}), 1);
}

TEST(Verifier, AcceptsNoViolationOfWhatHolds) {
  const Draft seed = Draft::of(parse_history(std::string(kGainsADependency)).history);
  std::size_t tempting = 0;
  for_rounds(1500, 31, [&](Dice& dice) {
    Draft draft = seed;
    for (std::size_t changes = dice.between(1, 3); changes-- > 0;) mutate(draft, dice);
    const bool is_seeded = dice.one_in(2) && draft.transactions.size() <= 6;
    const History history = is_seeded ? draft.build() : any_small_history(dice, 6);
    const Guarantee guarantee = is_seeded && dice.one_in(2)
                                    ? Guarantee{{Level::mixed, Level::read_uncommitted}}
                                    : random_combination(dice);
    if (history.transaction_count() >= 5 && search_by_brute_force(history, guarantee))
      tempting += expect_no_claim_to_stand(history, guarantee);
    return !HasFailure();
  });
  EXPECT_GT(tempting, 0);
}

}  // namespace
}  // namespace isoproof::tests
