#include "frontend/formats/other_tools.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/text/json_scanner.h"

namespace isoproof {
namespace {

// In any letter case, and with or without underscores, since Go's tags rename fields.
bool outline_has(const JsonOutline& outline, std::string_view names) {
  return std::ranges::any_of(outline.fields, [&](const JsonOutline::Field& field) {
    return is_one_of(field.name, names);
  });
}

// The first object, or else the first in the array that it wraps. Empty for a record that we read.
JsonOutline first_foreign_record(std::string_view head) {
  constexpr std::string_view kOurs = "ops initial op key f process events";
  JsonOutline outline = outline_json(head);
  if (!outline.is_json || outline_has(outline, kOurs)) return {};
  const std::size_t array = head.find('[');
  if (outline.arrays == 0 && array != std::string_view::npos &&
      !outline_has(outline, "input value request")) {
    outline = outline_json(head.substr(array));
  }
  return outline_has(outline, kOurs) ? JsonOutline{} : outline;
}

// A large input or output may hide the fields after it.
bool is_porcupine_operation(const JsonOutline& record) {
  return outline_has(record, "input") &&
         (outline_has(record, "call return") || outline_has(record, "client_id"));
}

bool is_porcupine_event(const JsonOutline& record) {
  return outline_has(record, "kind") && outline_has(record, "value") && outline_has(record, "id") &&
         std::ranges::all_of(record.fields, [](const JsonOutline::Field& field) {
           return is_one_of(field.name, "client_id kind value id metadata");
         });
}

}  // namespace

bool looks_like_vbox_log(std::string_view head) {
  // A T, a 32-bit id, two 64-bit times, and the tag of the first statement.
  constexpr std::size_t kFirst = 21;
  const auto is_binary = [](char c) { return (c & 0xf8) == 0; };
  return head.size() > kFirst && head[0] == 'T' &&
         std::string_view("SWRPCA").find(head[kFirst]) != std::string_view::npos &&
         std::ranges::any_of(head.substr(0, 2 * kFirst), is_binary);
}

void refuse_vbox_log(std::string_view head) {
  if (!looks_like_vbox_log(head)) return;
  throw InputError(
      "this is one of Vbox's binary logs, which isoproof does not read. Convert its folder to JSON "
      "Lines; for logs without predicates, benchmarks/harness/vbox.py in isoproof's source does "
      "that, as docs/formats.md shows");
}

bool is_of_etcd_report(std::string_view head) {
  const JsonOutline record = first_foreign_record(head);
  const auto mentions = [&](std::string_view text) { return head.find(text) != head.npos; };
  return (is_porcupine_operation(record) && mentions("\"LeaseGrant\"")) ||
         (outline_has(record, "request") && outline_has(record, "responses") &&
          mentions("\"Revision\""));
}

void refuse_porcupine_json(std::string_view head) {
  head = head.substr(0, kHeadBytes);
  if (is_of_etcd_report(head)) {
    throw InputError(
        "this is part of a report of etcd's robustness tests, which isoproof does not read: its "
        "Porcupine operations need etcd's own model of revisions, leases and watches. To check the "
        "keys and values alone, write every client's requests to one file of JSON Lines, each as a "
        "transaction of reads, writes and scans; see docs/formats.md");
  }
  const JsonOutline record = first_foreign_record(head);
  const bool has_events = is_porcupine_event(record);
  if (!has_events && !is_porcupine_operation(record)) return;
  throw InputError(fmt::format(
      "these are Porcupine's {}, which isoproof does not read: they need a model that says what "
      "their inputs and outputs mean. If they are reads and writes, write each {} as a line such "
      R"(as {{"session": 0, "start": 1, "end": 5, "ops": [["w", "x", 7]]}}, and check with )"
      "--level linearizable; see docs/formats.md",
      has_events ? "events" : "operations", has_events ? "call and its return" : "one"));
}

}  // namespace isoproof
