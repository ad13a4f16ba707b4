#include "frontend/formats/reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/formats/input/large_file.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kCheckpointBytes = std::size_t{1} << 20;
constexpr std::size_t kWarningsKept = 10;
constexpr std::size_t kExcerptBytes = 40;

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

std::uint32_t count_lines(std::string_view text) {
  std::uint32_t count = 0;
  for (std::size_t at = 0; (at = text.find('\n', at)) != std::string_view::npos; ++at) ++count;
  return count;
}

}  // namespace

void ForeignLines::add_warning_to(std::vector<std::string>& warnings) const {
  if (count_ == 0) return;
  warnings.push_back(
      count_ == 1 ? fmt::format("line {}: 1 foreign line is skipped", first_)
                  : fmt::format("line {}: {} foreign lines are skipped, of which this is the first",
                                first_, count_));
}

Source::Source(std::string_view bytes, const ReadOptions& options, LargeFile* file)
    : bytes_(bytes),
      options_(options),
      file_(file),
      size_(bytes.size() + (file != nullptr ? file->size() - file->loaded().size() : 0)) {}

void Source::see_loaded() { bytes_ = {bytes_.begin(), file_->loaded().end()}; }

void Source::checkpoint(std::size_t offset) {
  options_.deadline.check();
  next_checkpoint_ = offset + kCheckpointBytes;
}

std::size_t Source::load_more(std::size_t offset) {
  next_load_ = offset + kCheckpointBytes;
  if (is_whole()) return 0;
  const std::size_t seen = bytes_.size();
  // So near to the end of what is loaded, the reader may have taken it for the end of the file.
  if (offset + kHeadBytes > seen) throw ReadAgainWhole{};
  file_->load_past(offset);
  see_loaded();
  return bytes_.size() - seen;
}

void Source::release_before(std::size_t offset) {
  if (file_ != nullptr) file_->release_before(offset);
}

void Source::rewind() {
  if (file_ != nullptr) {
    file_->rewind();
    see_loaded();
  }
  counted_offset_ = 0;
  counted_line_ = 1;
  next_checkpoint_ = next_load_ = 0;
  take_warnings();
  circumstances_ = {};
}

void Source::rewind_whole() {
  if (file_ != nullptr) file_->load_rest();
  rewind();
}

std::uint32_t Source::line_at(std::size_t offset) {
  offset = std::min(offset, bytes_.size());
  if (offset >= counted_offset_) {
    counted_line_ += count_lines(bytes_.substr(counted_offset_, offset - counted_offset_));
  } else {
    counted_line_ -= count_lines(bytes_.substr(offset, counted_offset_ - offset));
  }
  counted_offset_ = offset;
  return counted_line_;
}

void Source::warn(std::string message) {
  if (++warning_count_ <= kWarningsKept) warnings_.push_back(std::move(message));
}

void Source::warn_once(std::uint32_t line, std::string_view cause) {
  if (causes_told_.contains(cause)) return;
  causes_told_.emplace(cause);
  warn(fmt::format("line {}: {}", line, cause));
}

std::vector<std::string> Source::take_warnings() {
  causes_told_.clear();
  if (warning_count_ > kWarningsKept) {
    warnings_.push_back(fmt::format("and {} more warnings", warning_count_ - kWarningsKept));
  }
  warning_count_ = 0;
  std::exchange(foreign_lines_, {}).add_warning_to(warnings_);
  return std::exchange(warnings_, {});
}

void Source::cut_short(std::string_view place) {
  if (!options_.allow_truncated) {
    throw InputError(
        fmt::format("{}: the file is truncated: it ends in the middle of this record. If a crash "
                    "cut it short, --allow-truncated checks the rest",
                    place));
  }
  // Never among those that are only counted.
  warnings_.push_back(
      fmt::format("{}: the file is truncated, and is checked up to the cut; a read of a write "
                  "that was lost will look like a violation",
                  place));
}

void refuse_line(std::size_t line, std::string_view cause) {
  throw InputError(fmt::format("line {}: {}", line, cause));
}

void refuse_byte(std::size_t offset, std::string_view cause) {
  throw InputError(fmt::format("byte {}: {}", offset, cause));
}

std::string excerpt(std::string_view text) {
  if (text.size() <= kExcerptBytes) return fmt::format("'{}'", printable(text));
  std::size_t length = kExcerptBytes;
  while (length > kExcerptBytes - 3 && (text[length] & 0xc0) == 0x80) --length;
  return fmt::format("'{}...'", printable(text.substr(0, length)));
}

bool equals_ignoring_case(std::string_view text, std::string_view word) {
  return std::ranges::equal(text, word, {}, lower);
}

bool same_name(std::string_view name, std::string_view known) {
  for (;; name.remove_prefix(1), known.remove_prefix(1)) {
    for (std::string_view* text : {&name, &known}) {
      text->remove_prefix(std::min(text->find_first_not_of(" \t_-"), text->size()));
    }
    if (name.empty() || known.empty()) return name.empty() && known.empty();
    if (lower(name[0]) != known[0]) return false;
  }
}

bool is_one_of(std::string_view name, std::string_view words) {
  for (std::size_t start = 0, end = 0; start < words.size(); start = end + 1) {
    end = std::min(words.find(' ', start), words.size());
    if (same_name(name, words.substr(start, end - start))) return true;
  }
  return false;
}

std::string slip_hint(std::string_view missing, std::span<const std::string_view> present) {
  for (const std::string_view name : present) {
    if (likely_meant(name, {&missing, 1}).empty()) continue;
    return fmt::format("; is {} a misspelling of it?", excerpt(name));
  }
  return "";
}

std::string unknown_name_warning(std::size_t line, std::string_view kind, std::string_view name,
                                 std::span<const std::string_view> known) {
  const std::string_view meant = likely_meant(name, known);
  return fmt::format("line {}: the unknown {} {} is ignored{}", line, kind, excerpt(name),
                     meant.empty() ? "" : fmt::format("; did you mean '{}'?", meant));
}

void refuse_sets_of_values(const History& history, std::string_view format) {
  if (!history.has_scans() && !history.has_sets()) return;
  throw InputError(fmt::format("{} cannot carry {}; jsonl, json-rows, csv, tsv and notation can",
                               format, history.has_scans() ? "a scan" : "an r-not"));
}

}  // namespace isoproof
