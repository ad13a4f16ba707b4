#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/formats/binary.h"
#include "frontend/formats/cobra/cobra.h"
#include "frontend/formats/input/bytes.h"
#include "frontend/formats/input/folders.h"
#include "frontend/formats/other_tools.h"
#include "model/history_builder.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::string_view kLogSuffix = ".log";
// What a read names as its writer if the key did not exist yet, and if it had been deleted.
constexpr std::uint64_t kAbsentWriter = 0xdeadbeef;
constexpr std::uint64_t kDeletedWriter = 0xabcdefab;

// With the tag. Zero for a byte that is no tag.
constexpr std::size_t record_bytes(char tag) {
  const std::size_t words = tag == 'R' ? 4 : tag == 'W' ? 3 : tag == 'S' || tag == 'C' ? 1 : 0;
  return words == 0 ? 0 : 1 + words * kWordBytes;
}

class LogReader {
 public:
  LogReader(Source& source, std::string_view session, HistoryBuilder& builder)
      : source_(source), bytes_(source.bytes()), builder_(builder), header_{.session = session} {}

  void read() {
    refuse_vbox_log(bytes_);
    for (std::size_t size = 0; at_ < bytes_.size(); at_ += size) {
      size = record_bytes(bytes_[at_]);
      if (size == 0) refuse_unless_filler();
      if (size == 0 || size > bytes_.size() - at_) break;
      read_record();
    }
    if (!is_open() && at_ == bytes_.size()) return;
    source_.cut_short(fmt::format("byte {}", is_open() ? opened_at_ : at_));
    if (is_open()) leave_unknown();
  }

 private:
  bool is_open() const { return open_ != kNone<TxnId>; }
  std::uint64_t word(std::size_t which) const {
    return load_word<std::endian::big>(bytes_.data() + at_ + 1 + which * kWordBytes);
  }

  void refuse_unless_filler() const {
    if (bytes_.find_first_not_of('\0', at_) == std::string_view::npos) return;
    refuse_byte(at_, fmt::format("expected the tag S, C, W or R of a Cobra record, but found {}",
                                 excerpt(bytes_.substr(at_, 1))));
  }

  void read_record() {
    const char tag = bytes_[at_];
    if (tag == 'S') return start();
    if (!is_open()) refuse_byte(at_, fmt::format("this {} record is in no transaction", tag));
    if (tag == 'C') return commit();
    if (tag == 'W') {
      builder_.write(builder_.key(Datum::of_unsigned(word(1))),
                     Datum::of(Datum::Version{id_, word(0)}));
    } else {
      builder_.read(builder_.key(Datum::of_unsigned(word(2))), version_read());
    }
  }

  Datum version_read() {
    const std::uint64_t writer = word(0);
    if (writer == kCobraInitialWriter || writer == kAbsentWriter) return source_.initial_or();
    if (writer == kDeletedWriter && word(1) == kDeletedWriter) {
      refuse_byte(at_, "this reads a deleted key, and the log does not say who deleted it");
    }
    return Datum::of(version_ = {writer, word(1)});
  }

  void start() {
    source_.advance_to(at_);
    source_.release_before(at_);
    if (is_open()) {
      source_.warn(fmt::format(
          "byte {}: transaction {:#x} has no commit record, so its outcome counts as unknown",
          opened_at_, id_));
      leave_unknown();
    }
    id_ = word(0);
    opened_at_ = at_;
    header_.name = std::string_view(name_, std::to_chars(name_ + 2, std::end(name_), id_, 16).ptr);
    open_ = builder_.begin(header_);
  }

  void commit() {
    if (word(0) != id_) {
      refuse_byte(at_, fmt::format("this commits transaction {:#x}, but the one that is open is "
                                   "{:#x}",
                                   word(0), id_));
    }
    open_ = kNone<TxnId>;
  }

  void leave_unknown() { builder_.revise(open_, {.status = Status::unknown}); }

  Source& source_;
  std::string_view bytes_;
  HistoryBuilder& builder_;
  TransactionHeader header_;
  std::size_t at_ = 0;
  TxnId open_ = kNone<TxnId>;
  std::size_t opened_at_ = 0;
  std::uint64_t id_ = 0;
  char name_[2 + 2 * kWordBytes] = {'0', 'x'};
  Datum::Version version_{};
};

std::vector<std::string> read_session(const std::string& path, std::string_view session,
                                      const ReadOptions& options, HistoryBuilder& builder) {
  Bytes bytes = load_bytes(path, options);
  Source source(bytes.view(), options, bytes.file());
  LogReader(source, session, builder).read();
  return source.take_warnings();
}

}  // namespace

bool looks_like_cobra_log(std::string_view head) {
  constexpr std::size_t kFirst = record_bytes('S');
  // Text could have these letters in these places, but not an id's zero byte.
  return head.size() > kFirst && head[0] == 'S' && record_bytes(head[kFirst]) != 0 &&
         std::ranges::any_of(head.substr(0, 4 * kFirst), [](char c) { return (c & 0xf8) == 0; });
}

std::vector<std::string> cobra_logs(const std::string& folder) {
  std::vector<std::string> logs = list_folder(folder).files;
  std::erase_if(logs, [](const std::string& name) { return !name.ends_with(kLogSuffix); });
  return logs;
}

LoadedHistory read_cobra_folder(const std::string& folder, const ReadOptions& options) {
  const std::vector<std::string> logs = cobra_logs(folder);
  std::size_t total_bytes = 0;
  for (const std::string& log : logs) total_bytes += size_of_file(join_path(folder, log));
  check_size(total_bytes, options);

  HistoryBuilder builder;
  std::size_t bytes_read = 0;
  std::vector<std::string> warnings;
  for (const std::string& log : logs) {
    const std::string_view session(log.data(), log.size() - kLogSuffix.size());
    const auto placed = [&](std::string_view what) {
      return fmt::format("{}, {}", printable(log), what);
    };
    try {
      for (const std::string& warning :
           read_session(join_path(folder, log), session, options, builder)) {
        warnings.push_back(placed(warning));
      }
    } catch (const InputError& error) {
      throw InputError(placed(error.what()));
    }
    bytes_read += size_of_file(join_path(folder, log));
    builder.anticipate(static_cast<double>(bytes_read) / static_cast<double>(total_bytes + 1));
  }
  return {std::move(builder).finish(options.initial ? options.initial->datum() : Datum::null()),
          "cobra", std::move(warnings)};
}

History read_cobra_log(Source& source) {
  HistoryBuilder builder;
  LogReader(source, "log", builder).read();
  return std::move(builder).finish(source.initial_or());
}

}  // namespace isoproof
