#include "evidence/words/anomalies.h"

#include <array>

namespace isoproof::telling {
namespace {

constexpr auto kTable = std::to_array<AnomalyInfo>({
    {"aborted-read", "G1a", "A transaction read what an aborted transaction wrote."},
    {"intermediate-read", "G1b", "A transaction saw another one's unfinished work on a key."},
    {"garbage-read", "", "A transaction read a value that nobody wrote."},
    {"future-read", "", "A transaction read a value that it had yet to write itself."},
    {"ignores-own-write", "", "A transaction wrote a key, then read something else from it."},
    {"duplicate-element", "", "A list held an element twice, though it was appended once."},
    {"torn-append", "", "One transaction's appends to a list were split up, reordered or cut."},
    {"impossible-read", "", "A transaction read a value that was never committed for it to see."},
    {"row-outside-query", "", "A scan returned a row that it did not ask for."},
    {"missing-row", "", "A scan lacks a row that was there from the start and never left."},
    {"incompatible-order", "", "Two reads of one list disagree on what was appended first."},
    {"write-cycle", "G0", "Transactions' writes took effect in conflicting orders."},
    {"circular-information-flow", "G1c",
     "Transactions saw each other's writes, so none of them can be the first."},
    {"reads-from-own-future", "", "A transaction read a write that can only have come later."},
    {"lost-append", "", "A list holds a later append, but lacks an earlier one."},
    {"non-repeatable-read", "G-single", "A transaction read one key twice and got two answers."},
    {"backward-read-in-transaction", "G-single",
     "A transaction read a key, then read an older value of it."},
    {"phantom", "G-single", "A scan lacks a row that its transaction saw at another time."},
    {"fractured-read", "G-single",
     "A transaction saw one of another transaction's writes, but missed a second."},
    {"lost-update", "G-single",
     "A transaction read a key and then wrote it, unaware of a write that came in between."},
    {"causality-violation", "G-single", "A transaction saw an effect, but missed its cause."},
    {"read-skew", "G-single",
     "A transaction missed a write, though it read or overwrote one that came no earlier."},
    {"write-skew", "G2-item", "Two transactions each missed a write that the other made."},
    {"predicate-write-skew", "G2",
     "Two transactions each missed a write that the other made, and at least one was of a row that "
     "a scan would have returned."},
    {"long-fork", "G2-item", "Two observers saw two independent writes in opposite orders."},
    {"read-only-anomaly", "G2-item",
     "A read-only transaction saw a state that no serial order of the writers passes through."},
    {"misses-own-write", "", "A session missed a write that it had made earlier."},
    {"non-monotonic-read", "", "A session saw a transaction's write, and later missed one."},
    {"value-comes-back", "",
     "A key went back to an earlier value more often than that was written."},
    {"writes-seen-out-of-order", "", "One session's writes were seen in the opposite order."},
    {"reply-before-post", "",
     "A session saw a write, but missed what that write's session had read before making it."},
    {"sessions-disagree", "", "Two sessions disagree on which of two writes came last."},
    {"store-buffering", "", "Two sessions each wrote, and then missed the other's write."},
    {"stale-read", "", "A transaction missed a write that had taken effect before it started."},
    {"lost-element", "", "An element was added to a set, and then went missing for good."},
    {"causal-reverse", "",
     "A transaction saw a write, but missed another that had ended before that one started."},
    {"no-valid-order", "", "No order of these transactions explains what they read."},
});
static_assert(kTable.size() == static_cast<std::size_t>(Anomaly::no_valid_order) + 1);

}  // namespace

std::span<const AnomalyInfo> anomaly_table() { return kTable; }

const AnomalyInfo& describe(Anomaly anomaly) { return kTable[static_cast<std::size_t>(anomaly)]; }

}  // namespace isoproof::telling
