#include <gtest/gtest.h>
#include <isoproof/isoproof.h>

namespace {

// Alice and Bob each see 60 in their two accounts, and each withdraw 40.
isoproof::History concurrent_withdrawals() {
  using isoproof::read, isoproof::write;
  return isoproof::History(
      {{.id = "alice", .ops = {read("checking", 30), read("savings", 30), write("checking", -10)}},
       {.id = "bob", .ops = {read("checking", 30), read("savings", 30), write("savings", -10)}}},
      {{"checking", 30}, {"savings", 30}});
}

TEST(Bank, KeepsSnapshotIsolation) {
  const isoproof::Result result = concurrent_withdrawals().check("snapshot-isolation");
  EXPECT_TRUE(result.holds()) << result.explanation;
}

TEST(Bank, IsNotSerializable) {
  const isoproof::Result result = concurrent_withdrawals().check("serializable");
  EXPECT_EQ(result.verdict, isoproof::Verdict::violated);
  EXPECT_EQ(result.anomaly, "write-skew") << result.explanation;
}

}  // namespace
