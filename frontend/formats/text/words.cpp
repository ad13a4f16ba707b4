#include "frontend/formats/text/words.h"

#include <fmt/core.h>

#include <utility>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

constexpr std::pair<std::string_view, OpKind> kOperations[] = {
    {"r", OpKind::read},    {"w", OpKind::write},  {"append", OpKind::append},
    {"read", OpKind::read}, {"get", OpKind::read}, {"write", OpKind::write},
    {"put", OpKind::write}, {"set", OpKind::write}};

// The first three are in the order of the enum.
constexpr std::pair<std::string_view, Status> kStatuses[] = {
    {"committed", Status::committed}, {"aborted", Status::aborted}, {"unknown", Status::unknown},
    {"commit", Status::committed},    {"ok", Status::committed},    {"abort", Status::aborted},
    {"rollback", Status::aborted},    {"fail", Status::aborted},    {"failed", Status::aborted},
    {"rolled back", Status::aborted}, {"info", Status::unknown}};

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

OpKind parse_operation(std::string_view word, std::uint32_t line) {
  if (const std::optional<OpKind> kind = find_operation(word)) return *kind;
  refuse_line(line, fmt::format("unknown operation {}: expected r, w or append", excerpt(word)));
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

std::string_view word_for(OpKind kind) {
  return kind == OpKind::append ? "append" : kind == OpKind::write ? "w" : "r";
}

std::string_view word_for(Status status) { return kStatuses[static_cast<int>(status)].first; }

}  // namespace isoproof
