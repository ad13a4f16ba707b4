// scripts/sanitize also runs these under ThreadSanitizer.
#include <gtest/gtest.h>

#include <filesystem>
#include <thread>

#include "evidence/check.h"
#include "research/generate/generate.h"
#include "support/thread_pool.h"

namespace isoproof::tests {
namespace {

std::vector<Guarantee> every_level() {
  std::vector<Guarantee> levels;
  for (const Level level : standard_levels()) levels.push_back({{level}});
  return levels;
}

// The short ones have few values, so that every method gets a turn.
History stored_at(Level level, bool is_long) {
  return generate_history({.level = level,
                           .transactions = is_long ? 2500U : 20U,
                           .sessions = 6,
                           .operations = 4,
                           .values = is_long ? 0U : 3U});
}

TEST(Threads, AnyNumberGivesTheSameVerdicts) {
  const std::vector<Guarantee> levels = every_level();
  for (const Level store : {Level::serializable, Level::snapshot_isolation, Level::causal,
                            Level::parallel_snapshot_isolation, Level::read_committed}) {
    for (const bool is_long : {false, true}) {
      const History history = stored_at(store, is_long);
      const auto alone = check(history, levels, {.threads = 1, .evidence_seconds = 0});
      const auto together =
          check(history, levels, {.threads = 5, .evidence_seconds = 0.05, .patience = 0.01});
      for (std::size_t i = 0; i < levels.size(); ++i) {
        EXPECT_NE(together[i].verdict, Verdict::unknown) << together[i].reason;
        EXPECT_EQ(together[i].verdict, alone[i].verdict) << info(store).name << levels[i].name();
        EXPECT_EQ(together[i].statistics.faults, 0U);
      }
    }
  }
}

TEST(Threads, OneThatWaitsTakesNoOpenEndedWork) {
  const ThreadPool pool(1);
  bool did_brief = false, did_open_ended = false;
  const Offer open_ended([&] { did_open_ended = true; }, {}, Offer::Span::open_ended);
  const Offer brief([&] { did_brief = true; });
  ThreadPool::help_until(Offer::Clock::time_point::max(), [&] { return did_brief; });
  EXPECT_FALSE(did_open_ended);
}

TEST(Threads, NoneOutlivesItsCheck) {
  const auto threads_after_a_check = [] {
    check(stored_at(Level::causal, true), every_level(), {.threads = 4, .patience = 0.01});
    // The system may list a thread for a moment after it has been joined.
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  // ThreadSanitizer has one of its own.
  EXPECT_LE(threads_after_a_check(), 2);
}

// The moments fall into the search, Z3's turns, shrinking and confirming.
TEST(Threads, ACancellationAtAnyMomentSpoilsNeitherThatCheckNorTheNext) {
  const History history = stored_at(Level::read_committed, false);
  const Guarantee level{{Level::strong_session_serializable}};
  for (const Engine engine : {Engine::automatic, Engine::smt}) {
    for (int microseconds = 50; microseconds < 100'000; microseconds += microseconds / 2) {
      Cancellation cancellation;
      const std::jthread canceller([&] {
        std::this_thread::sleep_for(std::chrono::microseconds(microseconds));
        cancellation.cancel();
      });
      const Result cut = check(history, level, {engine, Deadline(cancellation), 3});
      EXPECT_TRUE(cut.verdict == Verdict::violated || cut.reason == "interrupted") << cut.reason;
      EXPECT_EQ(cut.statistics.faults, 0U);
      EXPECT_FALSE(holds(history, level, {Engine::plain}));
    }
  }
}

}  // namespace
}  // namespace isoproof::tests
