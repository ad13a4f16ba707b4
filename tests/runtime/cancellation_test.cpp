#include <gtest/gtest.h>

#include <future>
#include <latch>
#include <mutex>

#include "evidence/check.h"
#include "research/generate/generate.h"

namespace isoproof::tests {
namespace {

TEST(Cancellation, ReachesEveryDeadlineThatIsMadeFromIt) {
  Cancellation cancellation;
  const std::atomic<bool> never = false;
  const Deadline deadline = Deadline(cancellation).within(1e6).or_when(never);
  EXPECT_FALSE(deadline.expired());
  cancellation.cancel();
  EXPECT_TRUE(deadline.expired());
  EXPECT_TRUE(deadline.with_grace(1e6).is_cancelled());
  EXPECT_FALSE(deadline.with_grace(1e6).expired());
  EXPECT_FALSE(Deadline().expired());
}

TEST(Deadlines, KeepEachFlag) {
  for (const bool sets_first : {false, true}) {
    std::atomic<bool> first = false, second = false;
    const Deadline deadline = Deadline().or_when(first).or_when(second);
    EXPECT_FALSE(deadline.expired());
    (sets_first ? first : second) = true;
    EXPECT_TRUE(deadline.expired());
  }
}

TEST(Cancellation, LeavesAConcurrentCheckAlone) {
  const History history = generate_history({.transactions = 1000});
  std::latch under_way(2), cancelled(1);
  const auto check_until = [&](const Cancellation& cancellation) {
    std::once_flag once;
    CheckOptions options{.deadline = Deadline(cancellation)};
    options.progress = [&](std::string_view) {
      std::call_once(once, [&] {
        under_way.count_down();
        cancelled.wait();
      });
    };
    return check(history, Guarantee{{Level::serializable}}, options);
  };
  Cancellation first, second;
  auto stopped = std::async(std::launch::async, check_until, std::cref(first));
  auto spared = std::async(std::launch::async, check_until, std::cref(second));
  under_way.wait();
  first.cancel();
  cancelled.count_down();
  EXPECT_EQ(stopped.get().reason, "interrupted");
  EXPECT_EQ(spared.get().verdict, Verdict::holds);
}

}  // namespace
}  // namespace isoproof::tests
