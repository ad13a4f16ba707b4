// A large file is loaded ahead of its reader, and freed behind it.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "frontend/formats/format_table.h"
#include "frontend/formats/input/bytes.h"
#include "frontend/formats/recognition.h"
#include "tests/fuzz/fuzz_format.h"

namespace isoproof::tests {
namespace {

// Enough for a file not to be loaded at once, and for its front to be freed.
constexpr std::size_t kLarge = std::size_t{13} << 20;

class LargeFiles : public testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(close(mkstemp(path_.data())), 0); }
  void TearDown() override { std::filesystem::remove(path_); }

  void put(const std::string& text) const { std::ofstream(path_, std::ios::binary) << text; }

  // Text in memory is never freed, so it shows what a reading must give.
  void expect_same_as_in_memory(const std::string& text, const ReadOptions& options = {}) const {
    put(text);
    const std::string from_file = all_that_is_told([&] { return read_history(path_, options); });
    EXPECT_TRUE(from_file == all_that_is_told([&] { return parse_history(text, options); }))
        << text.substr(0, 200) << "\ngives\n"
        << from_file.substr(0, 200);
  }

  std::string path_ = testing::TempDir() + "large-XXXXXX";
  const ThreadPool pool_{2};
};

// Long lines keep the histories short. The pattern gets a line's number, and its filling.
std::string large(std::string_view pattern) {
  const std::string filling(1000, 'x');
  std::string text;
  for (int i = 1; text.size() < kLarge; ++i) text += fmt::format(fmt::runtime(pattern), i, filling);
  return text;
}

TEST_F(LargeFiles, MayBeTruncatedOnceTheyAreLoaded) {
  const std::string text = large("{0} {1}\n");
  put(text);
  const Bytes bytes = load_bytes(path_, {});
  std::filesystem::resize_file(path_, 0);
  EXPECT_TRUE(bytes.view() == text);
}

TEST_F(LargeFiles, ThatShrinkWhileTheyAreReadAreRefused) {
  for (const auto& [format, pattern] :
       {std::pair{"jsonl", R"({{"id":"{0}{1}","ops":[]}})"},
        std::pair{"plume", "w(1,{0},1,{0}) # {1}\n"},
        std::pair{"edn", R"({{:type :ok, :process {0}, :f :txn, :value [[:w 1 "{0}{1}"]]}})"}}) {
    put(large(pattern));
    const ReadOptions options;
    const Bytes bytes = load_bytes(path_, options, {}, is_enough_to_start);
    std::filesystem::resize_file(path_, 1000);
    Source source(bytes.view(), options, bytes.file());
    const auto read = [&, reader = find_format(format).read] {
      return LoadedHistory{reader(source)};
    };
    EXPECT_EQ(all_that_is_told(read), "the file shrank while it was being read");
  }
}

TEST_F(LargeFiles, MayHoldMoreInOnePlaceThanIsLoadedAhead) {
  const std::string filling(kLarge, 'x');
  const std::string native = R"({"ops":[["w",1,null]]})"
                             "\n";
  const std::string edn = "{:type :ok, :process 0, :f :txn, :value [[:r 1 nil]]}\n";
  expect_same_as_in_memory(native + "# " + filling + '\n' + native);
  expect_same_as_in_memory('[' + edn + "; " + filling + '\n' + edn + ']');
  expect_same_as_in_memory(edn + "{:type :info, :process :nemesis, :a \"" + filling + "\"}" + edn);
  expect_same_as_in_memory("w(1,1,1,1)\n# " + filling + "\nw(1,2,1,2)\n");
  expect_same_as_in_memory("txn,op,key,value\n1,write,k,1\n2,write,k," + filling +
                           "\n3,read,k,1\n");
  expect_same_as_in_memory("{:type :info, :process :nemesis, :a \"" + filling +
                           "\"} {:type :ok, :process 0, :f :add, :value 1}");
  expect_same_as_in_memory(R"({"note":")" + filling + R"(","history":[)" + native + "]}");
}

TEST_F(LargeFiles, KeepWhatOutlivesANativeRecord) {
  const std::string text =
      R"({"initial":{"k":"old"},"registers":["r"]} {"ops":[["w","f",1.2345678901234567e18]]})" +
      large(R"({{"start":{0},"end":{0},"ops":[["w","k","{0}{1}"]]}})"
            "\n");
  for (const char* end : {"", R"({"start":0.5,"ops":[]})", R"({"ops":[)", "oops\n"})
    expect_same_as_in_memory(text + end, {.allow_truncated = true});
}

TEST_F(LargeFiles, OutlastThePiecesWithinOneRecord) {
  const std::string records = large(R"({{"id":{0},"note":"{1}","ops":[]}},)");
  expect_same_as_in_memory(records + R"({"ops":[],"note":[)" + records + "]}," + records);
}

TEST_F(LargeFiles, KeepWhatOutlivesAJepsenOperation) {
  const std::string middle = large(
      "{{:type :invoke, :process 0, :f :txn, :value [[:w :k \"{0}\"]], :node \"{1}\"}}\n"
      "{{:type :ok, :process 0, :f :txn, :value [[:w :k \"{0}\"]], :node \"{1}\"}}\n");
  for (const char* front : {"", "{:type :invoke, :process 1, :f :txn, :value [[:w :j \"open\"]]}\n",
                            "{:type :invoke, :f :txn, :value [[:w :j \"anonymous\"]]}\n"})
    expect_same_as_in_memory(front + middle);
  for (const char* end :
       {"{:type :ok, :process 0, :f :txn, :value [[:w \"k\" 1]]}", "{:type", "oops\n"})
    expect_same_as_in_memory(middle + end, {.allow_truncated = true});
  const std::string lines = large("0\t:ok\t:txn\t[[:w :k {0}]]\t{1}\n");
  for (const char* end : {"", "0\t:ok"})
    expect_same_as_in_memory(lines + end, {.allow_truncated = true});
  std::string one_line = middle;
  std::erase(one_line, '\n');
  expect_same_as_in_memory(one_line + "{:type", {.allow_truncated = true});
}

TEST_F(LargeFiles, KeepWhatOutlivesATransactionOfDbcop) {
  expect_same_as_in_memory(
      "[[" + large(R"({{"events":[["w","k{0}",1]],"committed":true,"note":"{1}"}},)") + "]]");
}

TEST_F(LargeFiles, MayBeBinaryAndCutAnywhere) {
  std::string rows;
  for (int i = 1; i < 750'000; ++i) rows += fmt::format("r(1,0,1,{})\n", i / 1000);
  const std::string bytes = written(parse_history(rows, {}).history, "dbcop");
  for (const std::size_t size : {bytes.size(), bytes.size() - 1, std::size_t{8} << 20})
    expect_same_as_in_memory(bytes.substr(0, size));
}

TEST_F(LargeFiles, KeepWhatOutlivesARow) {
  const std::string table = "txn,op,key,value,note\n" + large("{0},write,k,v{0},{1}\n");
  expect_same_as_in_memory(table);
  expect_same_as_in_memory("┌───┐\n│ txn │ op │ key │ value │\n" +
                           large("│ {0} │ write │ k │ {0}{1} │\n"));
  expect_same_as_in_memory(table + "1,write,j,2,cut", {.allow_truncated = true});
  expect_same_as_in_memory(R"({"initial":{"k":"old"}})"
                           "\n" +
                           large(R"({{"txn":{0},"op":"write","key":"k","value":"{0}{1}"}})"
                                 "\n"));
  expect_same_as_in_memory(large("w(1,{0},1,{0}) # {1}\n"));
}

}  // namespace
}  // namespace isoproof::tests
