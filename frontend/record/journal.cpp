#include "frontend/record/journal.h"

#include <fmt/core.h>

#include "support/text.h"

namespace isoproof {
namespace {

// We write only positive integers. Anything else goes on record as text, which no one wrote.
std::string scalar_json(std::string_view text) {
  const bool is_number = !text.empty() && text.size() <= 18 && text.front() != '0' &&
                         text.find_first_not_of("0123456789") == std::string_view::npos;
  return is_number ? std::string(text) : json_string(text);
}

std::string list_json(std::string_view text) {
  std::string json = "[";
  for (std::size_t comma = 0; (comma = text.find(',')) != std::string_view::npos;) {
    json += scalar_json(text.substr(0, comma)) + ", ";
    text.remove_prefix(comma + 1);
  }
  return json + scalar_json(text) + "]";
}

std::string value_json(const Step& step) {
  if (step.kind == OpKind::read_list) return step.value ? list_json(*step.value) : "[]";
  return step.value ? scalar_json(*step.value) : "null";
}

std::string outcome_json(const Attempt& attempt) {
  if (attempt.status == Status::unknown) {
    return fmt::format(R"("status": "unknown", "start": {})", attempt.start);
  }
  return fmt::format(R"({}"start": {}, "end": {})",
                     attempt.status == Status::aborted ? R"("status": "aborted", )" : "",
                     attempt.start, attempt.end);
}

std::string native_line(Journal::Place place, const Attempt& attempt) {
  std::string ops;
  for (const Step& step : attempt.steps) {
    const char* name = step.kind == OpKind::append  ? "append"
                       : step.kind == OpKind::write ? "w"
                                                    : "r";
    ops += fmt::format(R"({}["{}", "k{}", {}])", ops.empty() ? "" : ", ", name, step.key,
                       value_json(step));
  }
  return fmt::format(R"({{"id": "t{}", "session": "s{}", {}, "ops": [{}]}})",
                     static_cast<std::uint64_t>(place) + 1, attempt.session, outcome_json(attempt),
                     ops) +
         '\n';
}

}  // namespace

Time Journal::now() const {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now() - origin_).count();
}

void Journal::fill(Place place, const Attempt& attempt) {
  std::string line = native_line(place, attempt);
  const std::scoped_lock lock(mutex_);
  tally_.committed += attempt.status == Status::committed;
  tally_.aborted += attempt.status == Status::aborted;
  tally_.unknown += attempt.status == Status::unknown;
  waiting_.emplace(place, std::move(line));
  for (; const auto next = waiting_.extract(Place{written_}); ++written_) {
    if (!closed_) closed_ = !sink_(next.mapped());
  }
}

Tally Journal::tally() {
  const std::scoped_lock lock(mutex_);
  return tally_;
}

}  // namespace isoproof
