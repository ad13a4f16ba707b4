// The shapes that tests give to register operations, and Jepsen's text forms.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

// An invocation's fields and its completion's, for a write of 1, a cas to 2, and a read.
using Calls = std::array<std::string, 6>;

std::string edn_of(const Calls& calls) {
  std::string text;
  for (std::size_t i = 0; i < calls.size(); ++i) {
    text += fmt::format("{{:process 0 :type {} :f {}}}\n", i % 2 == 0 ? ":invoke" : ":ok",
                        calls[i].empty() ? calls[i - 1] : calls[i]);
  }
  return text;
}

std::string expected_for(std::string_view key) {
  return fmt::format(
      "initial: {0}=null\n1@0: w({0},1) start=0 end=1\n3@0: r({0},1) w({0},2) start=2 end=3\n"
      "5@0: r({0},2) start=4 end=5\n",
      key);
}

TEST(JepsenShapes, OfOneRegister) {
  for (const Calls& calls : std::vector<Calls>{
           {":put :value 1", "", ":compare-and-set :value [1 2]", "", ":get", ":get :value 2"},
           {":write :value 1", "", ":cas :value {:from 1 :to 2}", "", ":read", ":read :value 2"},
           {":write :value [1]", "", ":cas :value [1 2]", "", ":read :value [nil]",
            ":read :value [2]"},
           {":write :value [1]", "", ":cas :value [[1] [2]]", "", ":read :value [nil]",
            ":read :value [2]"},
           {":write :value [nil 1]", ":write :value [7 1]", ":cas :value [nil [1 2]]",
            ":cas :value [8 [1 2]]", ":read :value [nil nil]", ":read :value [8 2]"},
           {":write :value 1", ":write :value {:value 1 :version 7}", ":cas :value [1 2]", "",
            ":read", ":read :value {:version 8 :value 2}"}}) {
    EXPECT_EQ(reading_of(edn_of(calls), {.strict = true}), expected_for("register"))
        << edn_of(calls);
  }
}

TEST(JepsenShapes, OfIndependentRegisters) {
  for (const Calls& calls : std::vector<Calls>{
           {":write :value [:x 1]", "", ":cas :value [:x 1 2]", "", ":read :value [:x nil]",
            ":read :value [:x 2]"},
           {":write :value [:x 1]", "", ":cas :value [:x {:old 1 :new 2}]", "",
            ":read :value [:x nil]", ":read :value 2"},
           {":put :value [:x 1]", ":put :value :ok", ":cas :value [:x [1 2]]", ":cas :value true",
            ":get :value :x", ":get :value 2"},
           {":put :value [:x 1]", "", ":cas :value [:x 1 2]", "", ":get :value [:x]",
            ":get :value [:x 2]"},
           {":put :key :x :value 1", "", ":cas :key :x :value [1 2]", "", ":get :key :x",
            ":get :value 2"},
           {":write :value {:key :x :value 1}", "", ":cas :value {:key :x :from 1 :to 2}", "",
            ":read :value {:key :x}", ":read :value {:key :x :value 2}"},
           {":write :value {:x 1}", "", ":cas :value {:x [1 2]}", "", ":read :value {:x nil}",
            ":read :value {:x 2}"},
           {":write :value #jepsen.independent.Tuple[:x 1]", "",
            ":cas :value #jepsen.independent.Tuple[:x [1 2]]", "",
            ":read :value #jepsen.independent.Tuple[:x nil]",
            ":read :value #jepsen.independent.Tuple[:x 2]"},
           {":write :value [:x [nil 1]]", ":write :value [:x [7 1]]",
            ":cas :value [:x [nil [1 2]]]", ":cas :value [:x [8 [1 2]]]",
            ":read :value [:x [nil nil]]", ":read :value [:x [8 2]]"}}) {
    EXPECT_EQ(reading_of(edn_of(calls), {.strict = true}), expected_for("x")) << edn_of(calls);
  }
}

TEST(JepsenShapes, AFlagSettlesTheRest) {
  const std::string stamped =
      edn_of({":write :value 1", "", ":cas :value [1 2]", "", ":read", ":read :value [2 :n1 99]"});
  EXPECT_CONTAINS(error_of(stamped), "line 6: the value '[2 :n1 99]' is a collection");
  EXPECT_CONTAINS(error_of(stamped), "--value-shape");
  EXPECT_EQ(reading_of(stamped, {.value_shape = "[value _ _]"}), expected_for("register"));

  const std::string pairs =
      edn_of({":write :value [1 2]", "", ":write :value [3 4]", "", ":read", ":read :value [1 2]"});
  EXPECT_CONTAINS(parse_history(pairs).warnings.at(0), "--value-shape value");
  EXPECT_CONTAINS(reading_of(pairs, {.strict = true, .value_shape = "value"}),
                  "r(register,`[1,2]`)");
}

TEST(JepsenText, OldAndNewGiveTheSameHistory) {
  const std::vector<std::string> lines{
      "0\t:invoke\t:write\t1", "0   :ok     :write  1",  "0\t:invoke\t:cas\t[1 2]",
      "0\t:ok\t:cas\t[1 2]",   "0\t:invoke\t:read\tnil", "0\t:ok\t:read\t2\tslow:\n  at Foo.java"};
  for (const char* front :
       {"", "INFO  jepsen.util - ", "jepsen.control-1 | INFO jepsen.util - ",
        "INFO [2019-01-01 12:00:00,001] jepsen worker 0 - jepsen.util ",
        "2024-03-01 12:00:00,001{GMT}\tINFO\t[jepsen worker 0] jepsen.print: "}) {
    std::string text =
        *front == 0
            ? ""
            : fmt::format("Compiling\n{}Running test:\n{{:type :ok\n :name \"x\"}}\n", front);
    for (const std::string& line : lines) text += front + line + "\r\n";
    text += fmt::format("{}:nemesis\t:info\t:start\t#<unbalanced [\n", front);
    EXPECT_EQ(reading_of(text, {.strict = true}), expected_for("register")) << text;
  }
}

TEST(JepsenText, DamageIsNotPassedOver) {
  const std::string start = "0\t:invoke\t:write\t71\n";
  EXPECT_CONTAINS(error_of(start + "0\t:okk\t:write\t71\n"),
                  "line 2: expected a process, and then");
  EXPECT_CONTAINS(error_of(start + "0\t:ok\t:write\t[71\n" + start),
                  "line 2: the line ends before");
  EXPECT_CONTAINS(error_of("0\t:invoke\t:write\thello world\n"), "expected the end of a :value");
  EXPECT_CONTAINS(error_of(start + "0\t:info\t:write\t71\t:timeout\n3 ok read 9\n"),
                  "line 3: expected a process");
  EXPECT_CONTAINS(error_of(start + "hello\n"), "--skip-foreign-lines");
  EXPECT_CONTAINS(error_of(start + "0\t:ok\t:wri"), "line 2: the file is truncated");
  EXPECT_CONTAINS(parse_history(start + "0\t:ok\t:write\t7").warnings.at(0), "may have been cut");
  EXPECT_CONTAINS(reading_of(start + "0\t:ok\t:write\t7", {.allow_truncated = true}),
                  "w(register,71) unknown");
  EXPECT_CONTAINS(error_of("INFO jepsen.util - " + start + "INFO jepsen.core - Running test\n"),
                  "a second run");
}

}  // namespace
}  // namespace isoproof::tests
