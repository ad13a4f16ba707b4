#include "frontend/record/journal.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/json_writer.h"

namespace isoproof {
namespace {

// We write only positive integers. Anything else goes on record as text, which no one wrote.
void write_scalar(JsonWriter& json, std::string_view text) {
  const bool is_number = !text.empty() && text.size() <= 18 && text.front() != '0' &&
                         text.find_first_not_of("0123456789") == std::string_view::npos;
  is_number ? json.raw(text) : json.string(text);
}

void write_elements(JsonWriter& json, std::string_view text) {
  for (std::size_t comma = 0; (comma = text.find(',')) != std::string_view::npos;) {
    write_scalar(json, text.substr(0, comma));
    text.remove_prefix(comma + 1);
  }
  write_scalar(json, text);
}

void write_scan(JsonWriter& json, const Step& step) {
  const auto write_bounds = [&](std::string_view low, std::string_view high) {
    json.key(low).count(step.key);
    json.key(high).count(step.last);
  };
  json.string("scan");
  json.object([&] {
    if (step.action == Action::scan_keys) return write_bounds("from", "to");
    json.key("values").object([&] { write_bounds("min", "max"); });
  });
  json.array(step.rows, [&](const std::vector<std::string>& row) {
    json.array(row, [&](const std::string& cell) { write_scalar(json, cell); });
  });
}

void write_step(JsonWriter& json, const Step& step, Model model) {
  if (step.is_scan()) return write_scan(json, step);
  json.string(step.action == Action::append ? "append" : step.writes() ? "w" : "r");
  model == Model::scans ? json.count(step.key) : json.string(fmt::format("k{}", step.key));
  if (step.action == Action::read_list) {
    json.array([&] {
      if (step.value) write_elements(json, *step.value);
    });
  } else {
    step.value ? write_scalar(json, *step.value) : json.null();
  }
}

std::string native_line(Journal::Place place, const Attempt& attempt, Model model) {
  JsonWriter json;
  json.object([&] {
    json.key("id").string(fmt::format("t{}", static_cast<std::uint64_t>(place) + 1));
    json.key("session").string(fmt::format("s{}", attempt.session));
    if (!attempt.server.empty()) json.key("server").string(attempt.server);
    if (attempt.status == Status::aborted) json.key("status").string("aborted");
    if (attempt.status == Status::unknown) json.key("status").string("unknown");
    json.key("start").integer(attempt.start);
    if (attempt.status != Status::unknown) json.key("end").integer(attempt.end);
    json.key("ops").array(attempt.steps, [&](const Step& step) {
      json.array([&] { write_step(json, step, model); });
    });
  });
  json.end_line();
  return std::move(json).text();
}

}  // namespace

Time Journal::now() const {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now() - origin_).count();
}

void Journal::fill(Place place, const Attempt& attempt) {
  std::string line = native_line(place, attempt, model_);
  const std::scoped_lock lock(mutex_);
  tally_.committed += attempt.status == Status::committed;
  tally_.aborted += attempt.status == Status::aborted;
  tally_.unknown += attempt.status == Status::unknown;
  if (attempt.status == Status::committed) {
    tally_.writers += std::ranges::any_of(attempt.steps, &Step::writes);
    tally_.on_replicas += attempt.is_on_replica;
  }
  put_locked(place, std::move(line));
}

void Journal::add(const Fault& fault) {
  JsonWriter json;
  json.object([&] {
    json.key("fault").string(fault.name);
    json.key("start").integer(fault.start);
    if (fault.end) json.key("end").integer(*fault.end);
  });
  json.end_line();
  const std::scoped_lock lock(mutex_);
  put_locked(reserve(), std::move(json).text());
}

void Journal::put_locked(Place place, std::string line) {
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
