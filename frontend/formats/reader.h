// What every format's reader and writer is given.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/formats.h"
#include "model/history.h"
#include "support/text.h"

namespace isoproof {

// So many bytes past the end of Source::bytes() may be read.
inline constexpr std::size_t kPadding = 64;
// The deepest nesting of brackets in JSON and EDN.
inline constexpr std::size_t kMaxNesting = 512;
// The longest line, or JSON value, that stands for one transaction or operation.
inline constexpr std::size_t kMaxRecordBytes = std::size_t{1} << 28;
// How much of the input a format is recognised from.
inline constexpr std::size_t kHeadBytes = std::size_t{1} << 16;

// The input must be read again, because what has been made of it rests on a wrong assumption.
struct ReadAgain {};
// The same, from the start and with all of a large file loaded.
struct ReadAgainWhole {};

// Counts the lines that --skip-foreign-lines passes over.
class ForeignLines {
 public:
  void skip(std::uint32_t line) {
    if (count_++ == 0) first_ = line;
  }
  void add_warning_to(std::vector<std::string>& warnings) const;

 private:
  std::size_t count_ = 0;
  std::uint32_t first_ = 0;
};

// For the refusal of a line that the flag would skip.
inline constexpr std::string_view kForeignLineHint =
    "; if the file has other lines among its records, --skip-foreign-lines skips them";

class LargeFile;

// One input, decompressed. Text has lost its byte-order mark and is no longer UTF-16, but nothing
// has checked that it is valid UTF-8, and its lines may end in CRLF.
class Source {
 public:
  // If there is a `file`, the bytes are the last of those that it has loaded.
  Source(std::string_view bytes, const ReadOptions& options, LargeFile* file = nullptr);

  // All of them, unless the format `reads_as_it_loads`. Then they grow with load_ahead().
  std::string_view bytes() const { return bytes_; }
  // Of the whole input.
  std::size_t size() const { return size_; }
  bool is_whole() const { return bytes_.size() == size_; }
  void require_whole() const {
    if (!is_whole()) throw ReadAgainWhole{};
  }
  const ReadOptions& options() const { return options_; }
  // That of --initial, or else what the format's registers start with.
  Datum initial_or(const Datum& usual = {}) const {
    return options_.initial ? options_.initial->datum() : usual;
  }
  Circumstances& circumstances() { return circumstances_; }
  ForeignLines& foreign_lines() { return foreign_lines_; }

  // Call it once a record. It throws Stopped after the deadline.
  void advance_to(std::size_t offset) {
    if (offset >= next_checkpoint_) checkpoint(offset);
  }

  // The same for a format that `reads_as_it_loads`. Its reader must take in the bytes that this
  // adds, and returns the count of. If it ends or fails before is_whole(), it is run again.
  [[nodiscard]] std::size_t load_ahead(std::size_t offset) {
    advance_to(offset);
    return offset >= next_load_ ? load_more(offset) : 0;
  }

  // Promises that nothing will look at the bytes before `offset` until rewind(), but for the last
  // kHeadBytes of them. So whatever outlives its record must have copied its text.
  void release_before(std::size_t offset);

  // The share of the bytes that lies before `offset`, for HistoryBuilder::anticipate().
  double share_before(std::size_t offset) const {
    return static_cast<double>(offset) / static_cast<double>(size_ + 1);
  }

  // For a reader that starts over: brings the front back, and forgets its warnings.
  void rewind();
  // The same, and loads all.
  void rewind_whole();

  // The line, from 1, of the byte at `offset`. It counts from the offset last asked about.
  std::uint32_t line_at(std::size_t offset);

  // `message` is printable and starts with its place. Past the first few, warnings are only
  // counted.
  void warn(std::string message);
  // For what is likely to be so on many lines. `cause` is printable, and names no value.
  void warn_once(std::uint32_t line, std::string_view cause);
  bool has_warnings() const { return warning_count_ > 0; }
  std::vector<std::string> take_warnings();

  // The input ends inside the record that starts at `place`, such as "line 7". With
  // --allow-truncated this warns and returns; otherwise it throws an error that points to the flag.
  void cut_short(std::string_view place);

 private:
  void checkpoint(std::size_t offset);
  std::size_t load_more(std::size_t offset);
  void see_loaded();

  std::string_view bytes_;
  const ReadOptions& options_;
  LargeFile* file_;
  std::size_t size_;
  std::size_t next_checkpoint_ = 0;
  std::size_t next_load_ = 0;
  std::size_t counted_offset_ = 0;
  std::uint32_t counted_line_ = 1;
  std::vector<std::string> warnings_;
  std::size_t warning_count_ = 0;
  std::set<std::string, std::less<>> causes_told_;
  ForeignLines foreign_lines_;
  Circumstances circumstances_;
};

// Returns `read()`, starting over whenever it throws ReadAgain.
template <typename Read>
History read_until_settled(Source& source, const Read& read) {
  for (;; source.rewind()) {
    try {
      return read();
    } catch (const ReadAgain&) {
      continue;
    }
  }
}

// Throw an InputError that reads "line 7: cause" or "byte 120: cause".
[[noreturn]] void refuse_line(std::size_t line, std::string_view cause);
[[noreturn]] void refuse_byte(std::size_t offset, std::string_view cause);

// The start of a user's text, printable and in quotes, for a message.
std::string excerpt(std::string_view text);

// Compares with a lower-case ASCII word.
bool equals_ignoring_case(std::string_view text, std::string_view word);

// The same for the name of a field or column, where spaces, hyphens and underscores do not count.
bool same_name(std::string_view name, std::string_view known);

// Whether `name` is the same as one of `words`, which stand between spaces.
bool is_one_of(std::string_view name, std::string_view words);

// Says that a "field" or "column" is ignored, and what may have been meant.
std::string unknown_name_warning(std::size_t line, std::string_view kind, std::string_view name,
                                 std::span<const std::string_view> known);

// The end of a message that `missing` is missing: which of `present` may stand for it, if any.
std::string slip_hint(std::string_view missing, std::span<const std::string_view> present);

// What a written file could not carry, a sentence each.
using Notes = std::vector<std::string>;

// For a writer: throws InputError if the history has a scan or an r-not.
void refuse_sets_of_values(const History& history, std::string_view format);

// A format is these functions and a row in format_table.cpp.
// A recogniser sees the first kHeadBytes, which may end anywhere.
using Recogniser = bool(std::string_view head);
// A reader may return a history without transactions; its caller refuses that.
using Reader = History(Source& source);
// A writer throws InputError, before it writes, for a history that it cannot express.
using Writer = Notes(const History& history, std::ostream& out);

}  // namespace isoproof
