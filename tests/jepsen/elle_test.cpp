// elle-cli's command line, through the program.
#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "tests/jepsen/support.h"

namespace isoproof::testing {
namespace {

class ElleCommand : public ::testing::Test {
 protected:
  struct Outcome {
    int code;
    std::string out;
    std::string err;
  };

  void SetUp() override {
    std::string pattern = ::testing::TempDir() + "isoproof-elle-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder_ = pattern;
    std::filesystem::create_directory(folder_ / "run");
    std::ofstream(folder_ / "skew.edn") << R"(
      {:type :invoke :process 0 :value [[:r :x nil] [:append :y 1]]}
      {:type :invoke :process 1 :value [[:r :y nil] [:append :x 1]]}
      {:type :ok :process 0 :value [[:r :x []] [:append :y 1]]}
      {:type :ok :process 1 :value [[:r :y []] [:append :x 1]]})";
    std::ofstream(folder_ / "run/history.edn") << R"(
      {:type :invoke :process 0 :value [[:append :x 1]]}
      {:type :ok :process 0 :value [[:append :x 1]]}
      {:type :invoke :process 0 :value [[:r :x nil]]}
      {:type :ok :process 0 :value [[:r :x [1]]]})";
    std::ofstream(folder_ / "stale.json") << R"([
      {"type": "invoke", "process": 0, "f": "write", "value": 1},
      {"type": "ok", "process": 0, "f": "write", "value": 1},
      {"type": "invoke", "process": 1, "f": "read"},
      {"type": "ok", "process": 1, "f": "read", "value": null}])";
  }

  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::string contents(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder_ / name).rdbuf();
    return text.str();
  }

  Outcome run(const std::string& arguments) const {
    const std::string command =
        "cd '" + folder_.string() + "' && '" ISOPROOF_PROGRAM "' " + arguments + " >out 2>err";
    const int status = std::system(command.c_str());
    return {WEXITSTATUS(status), contents("out"), contents("err")};
  }

  std::filesystem::path folder_;
};

TEST_F(ElleCommand, PrintsALineForEachPath) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"--model list-append skew.edn run", "skew.edn\tfalse\nrun\ttrue\n"},
      {"elle -m list-append -f edn - <run/history.edn", "-\ttrue\n"},
      {"skew.edn -m list-append -c snapshot-isolation,PL-2+,read-committed", "skew.edn\ttrue\n"},
      {"skew.edn --model=list-append --consistency-models=:PL-SI,repeatable-read",
       "skew.edn\tfalse\n"},
      {"-m list-append -c '' -a cyclic-versions skew.edn", "skew.edn\ttrue\n"},
      {"-m list-append -c snapshot-isolation -a G-SIb,internal skew.edn", "skew.edn\ttrue\n"},
      {"-vm list-append run", "{\"valid?\": true}\n"},
      {"-m list-append -c '' -a G0,G1 skew.edn", "skew.edn\ttrue\n"},
      {"-m list-append -a G-single-process,G2-item-realtime skew.edn", "skew.edn\tfalse\n"},
      {"-m list-append -s 1 -p png -t 1 -b 1 -g 3 -n run", "run\ttrue\n"},
      {"-m cas-register -f json stale.json", "stale.json\tfalse\n"},
      {"-m cas-register -c linearizable stale.json", "stale.json\tfalse\n"},
      {"-m cas-register -c serializable stale.json", "stale.json\ttrue\n"},
      {"-m list-append --timeout 1e-9 run", "run\tunknown\n"},
  };
  for (const auto& [arguments, expected] : cases) {
    const Outcome found = run(arguments);
    EXPECT_EQ(found.out, expected) << arguments << '\n' << found.err;
    EXPECT_EQ(found.code, contains(expected, "false") ? 1 : 0) << arguments;
  }
}

TEST_F(ElleCommand, RefusesByNameWhatItCannotCheck) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"-m bank run", "'bank'"},
      {"-m counter run", "'counter'"},
      {"-m comments run", "Record each write as an :add"},
      {"-m list-append -c serializable,update-serializable run", "'update-serializable'"},
      {"-m list-append -c causal-cerone run", "--level transactional-causal"},
      {"-m list-append -c prefix run", "'prefix' means something else"},
      {"-m list-append -c linearizable run", "'linearizable' means something else"},
      {"-m list-append -c snapshot-isolation -a G2-item run", "'G2-item'"},
      {"-m list-append -c serializable -a G1c-realtime run", "'G1c-realtime'"},
      {"-m list-append -c serializable -a G0-process run", "'G0-process'"},
      {"-m list-append -c '' -a '' run", "left to check"},
      {"-m list-append -f xml run", "edn or json"},
      {"elle run", "--model is missing"},
  };
  for (const auto& [arguments, expected] : cases) {
    const Outcome found = run(arguments);
    EXPECT_EQ(found.code, 2) << arguments;
    EXPECT_EQ(found.out, "") << arguments;
    EXPECT_TRUE(contains(found.err, expected)) << arguments << '\n' << found.err;
  }
}

TEST_F(ElleCommand, AFileOfAnotherModelIsAnError) {
  for (const std::string model : {"rw-register", "cas-register"}) {
    const Outcome found = run("-m " + model + " skew.edn");
    EXPECT_EQ(found.code, 255);
    EXPECT_TRUE(contains(found.err, "skew.edn: line 4: this is no " + model)) << found.err;
  }
  EXPECT_TRUE(contains(run("-m rw-register stale.json").err, "but a cas-register one"));
  const Outcome found = run("-m list-append stale.json missing.edn skew.edn");
  EXPECT_EQ(found.code, 255);
  EXPECT_EQ(found.out, "skew.edn\tfalse\n");
  EXPECT_TRUE(contains(found.err, "no list-append history") && contains(found.err, "missing.edn"));
}

TEST_F(ElleCommand, ShowsTheAnomalyOnRequest) {
  const Outcome found = run("-m list-append -c serializable -v -d plots run skew.edn");
  EXPECT_TRUE(found.out.starts_with(R"({"valid?": true}
{"valid?": false, "anomaly-types": [")"))
      << found.out;
  EXPECT_TRUE(contains(found.out, R"("not": ["repeatable-read"])"));
  EXPECT_TRUE(contains(found.out, R"({"index": "3", "process": "1", "line": 5})"));
  EXPECT_TRUE(contains(contents("plots/skew.svg"), "<svg"));
  EXPECT_TRUE(contains(contents("plots/skew.html"), "skew.edn"));
}

}  // namespace
}  // namespace isoproof::testing
