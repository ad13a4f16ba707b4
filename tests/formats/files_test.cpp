// Binary formats, folders, encodings, compression, pipes and limits.
#include <gtest/gtest.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { fs::remove_all(folder_); }

  std::string path(const std::string& name) const { return folder_ + "/" + name; }
  std::string put(const std::string& name, const std::string& bytes) const {
    fs::create_directories(fs::path(path(name)).parent_path());
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }
  std::string folder_error() const {
    return error_from([&] { read_history(folder_); });
  }

  std::string folder_ = testing::TempDir() + "formats-XXXXXX";
};

std::string record(char tag, std::initializer_list<std::uint64_t> words) {
  std::string bytes(1, tag);
  for (const std::uint64_t word : words) {
    for (int shift = 56; shift >= 0; shift -= 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

std::string transaction(std::uint64_t id, const std::string& records) {
  return record('S', {id}) + records + record('C', {id});
}

std::string little(std::initializer_list<std::uint64_t> words) {
  std::string bytes;
  for (const std::uint64_t word : words) {
    for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string zstd_packed(const std::string& text) {
  std::string packed(ZSTD_compressBound(text.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), text.data(), text.size(), 1));
  return packed;
}

// Each transaction writes its number, and reads that of the one before.
std::string chain(int length) {
  std::string text;
  for (int i = 1; i <= length; ++i) {
    text += R"({"id": "t)" + std::to_string(i) + R"(", "ops": [["r", "x\n", )" +
            std::to_string(i - 1) + R"(], ["w", "x\n", )" + std::to_string(i) + "]]}\n";
  }
  return text;
}

TEST_F(Files, CobraKnowsAVersionByItsWriterAndNotItsValue) {
  put("T10.log",
      transaction(0xb, record('R', {0xa, 1, 7, 99}) + record('R', {0xdeadbeef, 5, 8, 0})));
  put("T2.log", transaction(0xa, record('R', {0xbebeebee, 0xbebeebee, 7, 42}) +
                                     record('W', {1, 7, 42}) + record('R', {0xa, 1, 7, 42})));
  put("T3.log", "");
  put("notes.txt", "ignored");
  EXPECT_EQ(written(read_history(folder_).history, "notation"),
            "initial: 7=null 8=null\n\"0xa\"@T2: r(7,null) w(7,\"a:1\") r(7,\"a:1\")\n"
            "\"0xb\"@T10: r(7,\"a:1\") r(8,null)\n");
  EXPECT_CONTAINS(error_from([&] { read_history(path("T2.log")); }), "give its folder");
}

TEST_F(Files, CobraTransactionsWithoutACommitHaveUnknownOutcomes) {
  const std::string open = record('S', {1}) + record('W', {1, 7, 0});
  put("T1.log", open + transaction(2, ""));
  const LoadedHistory moved_on = read_history(folder_);
  EXPECT_EQ(moved_on.history.status(TxnId{0}), Status::unknown);
  EXPECT_CONTAINS(moved_on.warnings.at(0), "T1.log, byte 0: transaction 0x1 has no commit record");

  for (const std::string& cut : {open, open.substr(0, 20)}) {
    put("T1.log", transaction(2, "") + cut);
    EXPECT_CONTAINS(folder_error(), "T1.log, byte 18: the file is truncated");
    EXPECT_EQ(read_history(folder_, {.allow_truncated = true}).history.status(TxnId{1}),
              Status::unknown);
  }
}

TEST_F(Files, CobraErrorsNameTheLogAndTheByte) {
  EXPECT_CONTAINS(folder_error(), "holds no history");
  put("T1.log", "");
  EXPECT_CONTAINS(folder_error(), "no transactions");
  put("T1.log", transaction(1, ""));
  const std::pair<std::string, std::string> logs[] = {
      {transaction(2, "") + "X", "T2.log, byte 18: expected the tag"},
      {record('W', {1, 2, 3}), "T2.log, byte 0: this W record is in no transaction"},
      {record('S', {2}) + record('C', {3}), "T2.log, byte 9: this commits transaction 0x3"},
      {transaction(1, ""), "T2.log, transaction 0x1: an earlier transaction in session T1"}};
  for (const auto& [log, error] : logs) {
    put("T2.log", log);
    EXPECT_CONTAINS(folder_error(), error);
  }
}

TEST(DbcopBinary, SkipsFailedEventsAndBelievesNoCount) {
  const auto event = [](char write, std::uint64_t value, char succeeded) {
    return write + little({7, value}) + succeeded;
  };
  const std::string header = little({0, 1, 1, 2, 2, 2}) + "db" + little({0, 0});
  const std::string file = header + little({1, 2, 2}) + event(0, 0, 1) + event(1, 5, 0) + '\1' +
                           little({1}) + event(1, 6, 1) + '\0';
  EXPECT_EQ(reading_of(file), "initial: 7=0\ns1.1@s1: r(7,0)\ns1.2@s1: w(7,6) aborted\n");
  for (std::size_t size = 8; size < file.size(); ++size) {
    EXPECT_CONTAINS(error_of(file.substr(0, size), {.format = "dbcop"}), "truncated") << size;
  }
  EXPECT_CONTAINS(error_of(file + 'x'), "the file goes on");
  EXPECT_CONTAINS(error_of(header + little({1, 1, std::uint64_t{1} << 63, 0})),
                  "byte 82: the dbcop file is truncated or damaged");
  EXPECT_CONTAINS(error_of(header + little({1, 1, 0}) + '\2'),
                  "byte 90: dbcop's \"committed\" byte");
}

TEST(Encodings, Utf16AndUtf32ReadAsUtf8Does) {
  const auto bytes_of = [](auto text, bool swapped) {
    const std::size_t width = sizeof(text[0]);
    std::string bytes(reinterpret_cast<const char*>(text.data()), text.size() * width);
    for (std::size_t i = 0; swapped && i < bytes.size(); i += width) {
      std::reverse(&bytes[i], &bytes[i + width]);
    }
    return bytes;
  };
  const std::u16string narrow = u"\ufeffw1(é😀,1)\r\n";
  const std::u32string wide = U"\ufeffw1(é😀,1)\r\n";
  for (const bool swapped : {false, true}) {
    for (const std::size_t skip : {0, 1}) {
      EXPECT_EQ(reading_of(bytes_of(narrow.substr(skip), swapped)), reading_of("w1(é😀,1)"));
      EXPECT_EQ(reading_of(bytes_of(wide.substr(skip), swapped)), reading_of("w1(é😀,1)"));
    }
  }
  EXPECT_CONTAINS(error_of(bytes_of(narrow.substr(0, 6) + u",1)", false)),
                  "byte 12: the file starts as UTF-16");
}

TEST(Compression, TakesSeveralPartsAndNoticesACut) {
  const std::string text = chain(9000);
  for (const auto pack : {+[](const std::string& part) { return gzipped(part); }, zstd_packed}) {
    const std::string packed = pack(text.substr(0, 999)) + pack(text.substr(999));
    EXPECT_EQ(written(parse_history(packed).history, "jsonl"), text);
    const std::string cut = packed.substr(0, packed.size() - 20);
    EXPECT_CONTAINS(error_of(cut), "of the compressed data: the file is truncated");
    EXPECT_GT(parse_history(cut, {.allow_truncated = true}).history.transaction_count(), 1000U);
    EXPECT_EQ(written(parse_history(packed + std::string(512, '\0')).history, "jsonl"), text);
    EXPECT_CONTAINS(error_of(packed, {.max_bytes = text.size() - 1}), "--max-input-size");
  }
}

TEST(Compression, TakesWhatItsOwnToolTakes) {
  const std::string text = chain(10);
  const LoadedHistory loaded = parse_history(gzipped(text) + "trailing bytes");
  EXPECT_EQ(written(loaded.history, "jsonl"), text);
  EXPECT_CONTAINS(loaded.warnings.at(0), "the 14 bytes after them are ignored");
  EXPECT_CONTAINS(error_of(zstd_packed(text) + "trailing bytes"), "damaged");
  const std::string skippable("\x5e\x2a\x4d\x18\2\0\0\0hi", 10);
  const std::string mixed =
      skippable + zstd_packed(text.substr(0, 99)) + gzipped("") + gzipped(text.substr(99));
  EXPECT_EQ(written(parse_history(mixed).history, "jsonl"), text);
}

TEST(Compression, RefusesABombBeforeItFillsMemory) {
  std::string zeros;
  std::string blanks = zstd_packed("{\"ops\": [");
  const std::string zero_block = zstd_packed(std::string(1 << 20, '\0'));
  const std::string blank_block = zstd_packed(std::string(1 << 20, ' '));
  for (int i = 0; i < 20000; ++i) {
    zeros += zero_block;
    blanks += blank_block;
  }
  EXPECT_CONTAINS(error_of(zeros), "does not start a history");
  EXPECT_CONTAINS(error_of(blanks), "times its size");
}

TEST_F(Files, ALongFileIsReadInOrderAndItsFirstErrorWins) {
  const std::string text = chain(90000);
  EXPECT_TRUE(written(read_history(put("long", text)).history, "jsonl") == text);
  put("long", text + "{\"id\": \"t5\", \"ops\": []}\n?\n" + text);
  EXPECT_CONTAINS(error_from([&] { read_history(path("long")); }), "line 90001: transaction t5");
  EXPECT_CONTAINS(error_from([&] { read_history(path("long"), {.max_bytes = 99}); }),
                  "limit of 99 bytes");
  EXPECT_THROW(parse_history(text, {.deadline = Deadline::after(0)}), Stopped);
}

TEST(Pipes, AreReadToTheirEndOrUntilTheDeadline) {
  int ends[2];
  ASSERT_EQ(pipe(ends), 0);
  const std::string path = "/dev/fd/" + std::to_string(ends[0]);
  EXPECT_THROW(read_history(path, {.deadline = Deadline::after(0.05)}), Stopped);

  const std::string packed = gzipped(chain(3));
  ASSERT_EQ(write(ends[1], packed.data(), packed.size()), static_cast<ssize_t>(packed.size()));
  close(ends[1]);
  const int original = dup(STDIN_FILENO);
  dup2(ends[0], STDIN_FILENO);
  EXPECT_EQ(read_history("-").history.transaction_count(), 3U);
  dup2(original, STDIN_FILENO);
  close(original);
  close(ends[0]);
}

TEST_F(Files, AFolderStandsForTheHistoriesBelowIt) {
  put("cobra/T1.log", transaction(1, ""));
  put("run/history.edn", "{:type :ok, :f :write, :value 1}");
  put("run/jepsen.log", "Starting");
  put("run/results.edn", "{:valid? true}");
  const std::vector<std::string> expected{put("2.jsonl", "broken"),
                                          put("10.txt.gz", gzipped("r(1,0,1,1)")), path("cobra"),
                                          put("deep/er/log", "r1(x,0)"), path("run")};
  put(".hidden.jsonl", chain(1));
  put("README.md", "Histories of the nightly run.");
  fs::create_directory_symlink(folder_, path("loop"));
  EXPECT_EQ(find_histories(folder_), expected);
  EXPECT_EQ(find_histories(path("missing")), std::vector{path("missing")});
  EXPECT_EQ(read_history(path("run")).format, "edn");
  EXPECT_EQ(read_history(path("deep")).format, "notation");
  EXPECT_CONTAINS(folder_error(), "holds 5 histories");
  EXPECT_CONTAINS(error_from([&] { read_history(path("missing")); }), "No such file");
}

TEST_F(Files, ARunsFolderWarnsOfTheOtherHistoriesInIt) {
  const std::string run = "{:type :invoke, :f :write, :value 1}";
  for (const char* name : {"history.edn", "history.json", "history.txt", "results.edn", "test.edn",
                           "jepsen.log", "independent/1/history.edn"}) {
    put(name, run);
  }
  EXPECT_TRUE(read_history(folder_).warnings.empty());
  for (const char* name : {"b.jsonl", "history2.edn", "old/history.edn"}) put(name, run);
  const std::string warning = read_history(folder_).warnings.at(0);
  EXPECT_CONTAINS(warning, "only history.edn is read");
  EXPECT_CONTAINS(warning, "skipped: b.jsonl, history2.edn, old/.");
}

TEST_F(Files, ConvertWritesTheHistoryAndItsNotesApart) {
  const auto convert = [&](const std::string& arguments) {
    const std::string command = "'" ISOPROOF_PROGRAM "' convert '" + kSamples + "'" + arguments +
                                " >'" + path("out") + "' 2>'" + path("err") + "'";
    const int status = std::system(command.c_str());
    return WEXITSTATUS(status);
  };
  EXPECT_EQ(convert("shop.csv --to jsonl"), 0);
  EXPECT_EQ(contents_of(path("out")), sample("shop.jsonl"));
  EXPECT_EQ(convert("log-table.csv --to plume"), 0);
  EXPECT_EQ(contents_of(path("out")), "w(0,1500,1,1)\n");
  EXPECT_CONTAINS(contents_of(path("err")), "times are lost");
  EXPECT_EQ(convert("shop.csv --to plume"), 2);
  EXPECT_CONTAINS(contents_of(path("err")), "cannot carry the list");
  EXPECT_EQ(convert("schedule.txn --to cobra"), 2);
  const std::string to_folder = "schedule.txn --to cobra -o '" + path("cobra") + "'";
  EXPECT_EQ(convert(to_folder), 0);
  EXPECT_EQ(convert(to_folder), 2);
  EXPECT_EQ(read_history(path("cobra")).history.transaction_count(), 2U);
}

TEST(Corpus, EveryHistoryLoadsWithoutAWarning) {
  const char* const corpus = std::getenv("ISOPROOF_CORPUS");
  if (corpus == nullptr || *corpus == '\0') GTEST_SKIP() << "ISOPROOF_CORPUS is not set";
  for (const std::string format : {"cobra", "dbcop", "plume"}) {
    for (const std::string& path : find_histories(fs::path(corpus) / format)) {
      const LoadedHistory loaded = read_history(path);
      EXPECT_EQ(loaded.format, format) << path;
      EXPECT_TRUE(loaded.warnings.empty()) << path;
    }
  }
}

}  // namespace
}  // namespace isoproof::tests
