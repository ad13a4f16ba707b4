#include <gtest/gtest.h>

#include <fstream>
#include <map>
#include <set>

#include "evidence/check.h"
#include "evidence/words/anomalies.h"
#include "frontend/formats/formats.h"
#include "tests/explain/audit.h"
#include "tests/histories/cases.h"

namespace isoproof::tests {
namespace {

// The files whose anomaly has another name.
const std::map<std::string, std::string> kOtherNames{
    {"bank-write-skew", "write-skew"},
    {"list-duplicate-element", "duplicate-element"},
    {"list-grows-under-own-append", "non-repeatable-read"},
    {"list-incompatible-order", "incompatible-order"},
    {"list-lost-append", "lost-append"},
    {"list-read-skew", "fractured-read"},
    {"list-skips-an-append", "write-cycle"},
    {"list-write-cycle", "write-cycle"},
    {"list-write-skew", "write-skew"},
    {"no-forced-cycle", "G-nonadjacent"},
    {"observed-transaction-vanishes", "fractured-read"},
    {"repeated-value-lost-update", "lost-update"},
    {"unknown-outcome-torn", "fractured-read"},
};

// At a real-time level, these fail for a simpler reason.
const std::map<std::string, std::string> kByTheClock{
    {"list-lost-append", "reads-from-own-future"},
    {"misses-own-write", "stale-read"},
    {"repeated-value", "reads-from-own-future"},
    {"reply-before-post", "stale-read"},
    {"sessions-disagree", "stale-read"},
    {"store-buffering", "stale-read"},
    {"value-comes-back", "stale-read"},
    {"writes-seen-out-of-order", "reads-from-own-future"},
};

TEST(Names, OfClassicCasesAreTheSameAtEveryLevel) {
  for (const Case& c : classic_cases()) {
    const std::string name = kOtherNames.contains(c.name) ? kOtherNames.at(c.name) : c.name;
    for (const Label& label : c.labels) {
      if (label.holds) continue;
      const Explanation explanation = explanation_of(c.history, label.guarantee);
      const bool by_the_clock = label.guarantee.needs_real_time() && kByTheClock.contains(c.name);
      if (by_the_clock && label.guarantee.has(Level::strong_read_committed)) {
        EXPECT_EQ(explanation.anomaly, "reads-from-own-future") << text_of(explanation);
        continue;
      }
      if (by_the_clock && !label.guarantee.has(Level::strong_read_uncommitted)) {
        EXPECT_EQ(explanation.anomaly, kByTheClock.at(c.name)) << text_of(explanation);
        continue;
      }
      EXPECT_EQ(explanation.anomaly, name) << label.guarantee.name() << " " << text_of(explanation);
    }
  }
}

// The parts of the text between one delimiter and the next, ends included.
std::vector<std::string> split(const std::string& text, char delimiter) {
  std::vector<std::string> parts(1);
  for (const char c : text) {
    if (c == delimiter) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

TEST(Names, MatchTheManual) {
  std::ifstream manual(ISOPROOF_SOURCE_DIR "/docs/anomalies.md");
  // No small history shows this one.
  std::set<std::string> documented{"no-valid-order"};
  for (std::string row; std::getline(manual, row);) {
    if (!row.starts_with("| `")) continue;
    const std::vector<std::string> quoted = split(row, '`');
    std::string lines;
    for (std::size_t i = 5; i < quoted.size(); i += 2) lines += quoted[i] + "\n";
    const Explanation explanation =
        explanation_of(parse_history(lines).history, parse_guarantee(quoted[3]));
    EXPECT_EQ(explanation.anomaly, quoted[1]) << text_of(explanation);
    EXPECT_EQ(" " + explanation.adya_code + " ", split(row, '|')[2]) << quoted[1];
    documented.insert(quoted[1]);
  }
  for (const telling::AnomalyInfo& anomaly : telling::anomaly_table()) {
    EXPECT_TRUE(documented.contains(std::string(anomaly.name))) << anomaly.name;
  }
}

TEST(Names, OfClassicalLevelsComeFromTheirCounterparts) {
  for (const auto& [level, name] : {std::pair{Level::adya_pl_2, "aborted-read"},
                                    {Level::adya_pl_2_plus, "lost-update"},
                                    {Level::cerone_psi, "causality-violation"},
                                    {Level::adya_pl_si, "long-fork"},
                                    {Level::adya_pl_3, "read-only-anomaly"}}) {
    EXPECT_EQ(explanation_of(classic(name), {{level}}).anomaly, name);
  }
}

TEST(Names, HaveNoAdyaCodeWhereOnlySessionOrderGivesTheVersionOrder) {
  const History history = parse_history("a: w(x,1)\na: w(x,2) w(y,2)\nb: r(x,1) r(y,2)\n").history;
  const Explanation explanation = explanation_of(history, {{Level::strong_session_serializable}});
  EXPECT_EQ(explanation.anomaly, "fractured-read");
  EXPECT_EQ(explanation.adya_code, "");
}

}  // namespace
}  // namespace isoproof::tests
