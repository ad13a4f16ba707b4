#include "frontend/formats/text/words.h"

#include <fmt/core.h>

#include <utility>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

constexpr std::pair<std::string_view, OpKind> kOperations[] = {
    {"r", OpKind::read},         {"w", OpKind::write},
    {"append", OpKind::append},  {"read", OpKind::read},
    {"get", OpKind::read},       {"write", OpKind::write},
    {"put", OpKind::write},      {"set", OpKind::write},
    {"select", OpKind::read},    {"select for update", OpKind::read},
    {"insert", OpKind::write},   {"update", OpKind::write},
    {"upsert", OpKind::write},   {"replace", OpKind::write},
    {"merge", OpKind::write},    {"scan", OpKind::scan},
    {"r-not", OpKind::read_not}, {"r_not", OpKind::read_not}};

// The first three are in the order of the enum.
constexpr std::pair<std::string_view, Status> kStatuses[] = {
    {"committed", Status::committed},   {"aborted", Status::aborted},
    {"unknown", Status::unknown},       {"commit", Status::committed},
    {"ok", Status::committed},          {"abort", Status::aborted},
    {"rollback", Status::aborted},      {"fail", Status::aborted},
    {"failed", Status::aborted},        {"rolled back", Status::aborted},
    {"info", Status::unknown},          {"rolled_back", Status::aborted},
    {"rolledback", Status::aborted},    {"success", Status::committed},
    {"timeout", Status::unknown},       {"timed out", Status::unknown},
    {"indeterminate", Status::unknown}, {"error", Status::unknown}};
constexpr std::pair<std::string_view, bool> kTruths[] = {
    {"true", true}, {"t", true},      {"yes", true}, {"y", true},   {"on", true},
    {"1", true},    {"false", false}, {"f", false},  {"no", false}, {"n", false},
    {"off", false}, {"0", false},     {"1.0", true}, {"0.0", false}};

template <typename Meaning, std::size_t kSize>
std::optional<Meaning> meaning_of(std::string_view word,
                                  const std::pair<std::string_view, Meaning> (&table)[kSize]) {
  for (const auto& [known, meaning] : table) {
    if (word == known) return meaning;
  }
  word = trimmed(word);
  for (const auto& [known, meaning] : table) {
    if (equals_ignoring_case(word, known)) return meaning;
  }
  return std::nullopt;
}

}  // namespace

std::optional<OpKind> find_operation(std::string_view word) {
  return meaning_of(word, kOperations);
}

std::optional<Status> find_status(std::string_view word) { return meaning_of(word, kStatuses); }

std::optional<bool> find_truth(std::string_view word) { return meaning_of(word, kTruths); }

bool is_delete(std::string_view word) { return is_one_of(word, "delete del"); }

bool is_insert(std::string_view word) {
  // Nearly every other verb is told by its first letter.
  return !word.empty() && ((word[0] | 0x20) == 'i' || is_blank(word[0])) &&
         same_name(word, "insert");
}

std::optional<bool> find_success(std::string_view word) {
  if (const std::optional<bool> truth = find_truth(word)) return truth;
  if (is_one_of(word, "fail failed")) return false;
  return find_status(word) == Status::committed ? std::optional(true) : std::nullopt;
}

void OutcomeClaims::take(Status named) {
  if (!status || status == Status::committed) status = named;
}

bool OutcomeClaims::take(std::optional<bool>& claim, std::string_view word) {
  const std::optional<bool> truth = find_truth(word);
  const std::optional<Status> named = truth ? std::nullopt : find_status(word);
  if (truth) claim = truth;
  if (named) take(*named);
  return truth || named;
}

std::optional<Status> OutcomeClaims::resolve(std::uint32_t line) const {
  if (status && status != Status::committed) return status;
  const bool says_committed = status || committed == true;
  if (says_committed && (committed == false || aborted == true)) {
    refuse_line(line, "the transaction is said both to have committed and not to have");
  }
  if (says_committed) return Status::committed;
  if (committed == false && aborted == false) return Status::unknown;
  if (committed == false || aborted == true) return Status::aborted;
  return std::nullopt;
}

void refuse_operation(std::string_view word, std::string_view choices, std::uint32_t line) {
  if (is_one_of(word, "delete_range range_delete delete_prefix truncate"))
    refuse_line(line, fmt::format("unknown operation {}. {}", excerpt(word), kRangeDeleteAdvice));
  refuse_line(line, fmt::format("unknown operation {}: expected {}", excerpt(word), choices));
}

OpKind parse_operation(std::string_view word, std::uint32_t line) {
  if (const std::optional<OpKind> kind = find_operation(word)) return *kind;
  refuse_operation(word, "r, w, append, scan or r-not", line);
}

Status parse_status(std::string_view word, std::uint32_t line) {
  if (const std::optional<Status> status = find_status(word)) return *status;
  refuse_line(line, fmt::format("unknown status {}: expected committed, aborted or unknown",
                                excerpt(word)));
}

Level parse_level(std::string_view word, std::uint32_t line) {
  if (const std::optional<Level> level = find_level(trimmed(word))) return *level;
  refuse_line(line, fmt::format("unknown level {}: `isoproof levels` lists them", excerpt(word)));
}

std::string_view word_for(Status status) { return kStatuses[static_cast<int>(status)].first; }

}  // namespace isoproof
