#include <fmt/core.h>

#include <algorithm>

#include "frontend/campaign/campaign.h"
#include "support/text.h"

namespace isoproof {
namespace {

struct Tally {
  std::size_t tests = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  double seconds = 0;

  void add(const Outcome& outcome) {
    const std::size_t unreadable = outcome.error.empty() ? 0 : 1;
    tests += outcome.claims.size() + unreadable;
    failures += std::ranges::count(outcome.claims, Verdict::violated, &Claim::verdict);
    errors += std::ranges::count(outcome.claims, Verdict::unknown, &Claim::verdict) + unreadable;
    seconds += outcome.seconds;
  }
  std::string attributes() const {
    return fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", tests, failures,
                       errors, seconds);
  }
};

std::string xml(std::string_view text) {
  std::string out;
  for (const char c : printable(text)) {
    const bool is_markup = c == '&' || c == '<' || c == '>' || c == '"';
    out += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return out;
}

std::string error_element(std::string_view type, std::string_view message) {
  return fmt::format(R"(<error type="{}" message="{}"/>)", type, xml(message));
}

std::string failure_element(const Claim& claim) {
  std::string story;
  for (const NamedCounterexample& counterexample : claim.counterexamples) {
    story += fmt::format("{}: {}\n", xml(counterexample.anomaly),
                         xml(joined(counterexample.transactions)));
    for (const std::string& line : counterexample.explanation) story += xml(line) + '\n';
  }
  const std::string anomaly =
      claim.counterexamples.empty() ? "violated" : xml(claim.counterexamples.front().anomaly);
  return fmt::format(R"(<failure type="{0}" message="{1} is violated: {0}">{2}</failure>)", anomaly,
                     xml(claim.level), story);
}

std::string test_case(const Outcome& outcome, std::string_view name, std::string_view body) {
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                     xml(outcome.history), xml(name), body);
}

std::string test_suite(const Outcome& outcome) {
  Tally tally;
  tally.add(outcome);
  std::string out =
      fmt::format("  <testsuite name=\"{}\" {}>\n", xml(outcome.history), tally.attributes());
  if (!outcome.error.empty()) {
    out += test_case(outcome, "input", error_element("bad-input", outcome.error));
  }
  for (const Claim& claim : outcome.claims) {
    std::string body;
    if (claim.verdict == Verdict::violated) body = failure_element(claim);
    if (claim.verdict == Verdict::unknown) body = error_element("unknown", claim.reason);
    out += test_case(outcome, claim.level, body);
  }
  return out + "  </testsuite>\n";
}

}  // namespace

std::string to_junit(std::span<const Outcome> outcomes) {
  Tally tally;
  std::string suites;
  for (const Outcome& outcome : outcomes) {
    tally.add(outcome);
    suites += test_suite(outcome);
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"isoproof\" {}>\n{}"
      "</testsuites>\n",
      tally.attributes(), suites);
}

}  // namespace isoproof
