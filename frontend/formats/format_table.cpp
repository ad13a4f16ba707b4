#include "frontend/formats/format_table.h"

#include <fmt/core.h>

#include "frontend/formats/cobra/cobra.h"
#include "frontend/formats/dbcop/dbcop.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/native/native.h"
#include "frontend/formats/notation/notation.h"
#include "frontend/formats/plume.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/text/json_scanner.h"
#include "support/errors.h"

namespace isoproof {
namespace {

constexpr bool kText = true;
constexpr bool kBinary = false;

// The first row that recognises an input reads it.
// clang-format off
constexpr Format kFormats[] = {
    {{"json-rows", ".jsonl", "JSON with one operation a line"},
     "", kText, looks_like_json_rows, read_json_rows, write_json_rows, looks_like_json_rows, true, true},
    {{"jsonl", ".jsonl", "isoproof's own JSON Lines, one transaction a line"},
     "native ndjson", kText, looks_like_native, read_native, write_native, looks_like_native, true, true},
    {{"cobra", "", "Cobra's folder of binary logs, one a session", true},
     "", kBinary, looks_like_cobra_log, read_cobra_log, nullptr},
    {{"dbcop", ".bincode", "dbcop's binary form, which PolySI and VeriStrong also read"},
     "bincode dbcop-binary", kBinary, looks_like_dbcop_binary, read_dbcop_binary, write_dbcop_binary, nullptr, false, true},
    {{"dbcop-json", ".json", "dbcop's JSON"},
     "", kText, looks_like_dbcop_json, read_dbcop_json, write_dbcop_json},
    {{"dbcop-hist", ".hist", "dbcop's text: [x:=1 y==2]"},
     "hist", kText, looks_like_dbcop_hist, read_dbcop_hist, write_dbcop_hist},
    {{"jepsen-json", ".json", "a Jepsen history as JSON", false, true},
     "elle-json", kText, jepsen::recognises_json, jepsen::read_json, jepsen::write_json, jepsen::is_json_operation, false, true},
    {{"edn", ".edn", "a Jepsen or Maelstrom history, as Elle and Knossos read it", false, true},
     "jepsen jepsen-edn elle", kText, jepsen::recognises_edn, jepsen::read_edn, jepsen::write_edn, jepsen::is_edn_operation, false, true},
    {{"plume", ".txt", "the text of Plume, PolySI and AWDIT: r(key,value,session,txn)"},
     "polysi awdit", kText, looks_like_plume, read_plume, write_plume, looks_like_plume, false, true},
    {{"csv", ".csv", "a table with one operation a row"},
     "", kText, looks_like_csv, read_table, write_csv, nullptr, false, true},
    {{"tsv", ".tsv", "the same table, with tabs"},
     "", kText, looks_like_tsv, read_table, write_tsv, nullptr, false, true},
    {{"notation", ".txn", "as in textbooks: r1(x,0) w2(x,1) c1 a2"},
     "textbook txn", kText, looks_like_notation, read_notation, write_notation},
    {{"jepsen-text", ".txt", "Jepsen's history.txt, or its jepsen.log", false, true},
     "jepsen-log", kText, jepsen::recognises_text, jepsen::read_text, jepsen::write_text, nullptr, false, true},
};
// clang-format on

const Format* recognise(std::string_view head, bool is_text) {
  head = head.substr(0, kHeadBytes);
  for (const Format& format : kFormats) {
    if (format.is_text == is_text && format.recognises(head)) return &format;
  }
  return nullptr;
}

}  // namespace

std::span<const FormatInfo> format_table() {
  static const std::vector<FormatInfo> table = [] {
    std::vector<FormatInfo> rows;
    for (const Format& format : kFormats) rows.push_back(format.info);
    // Users should see the native format first, though it is tried second.
    std::swap(rows[0], rows[1]);
    return rows;
  }();
  return table;
}

const Format& find_format(std::string_view name) {
  for (const Format& format : kFormats) {
    if (same_name(name, format.info.name) || is_one_of(name, format.aliases)) return format;
  }
  std::vector<std::string_view> names;
  std::string list;
  for (const FormatInfo& format : format_table()) {
    names.push_back(format.name);
    list.append(list.empty() ? "" : ", ").append(format.name);
  }
  throw InputError(fmt::format("unknown format {}; the formats are {}.{}", excerpt(name), list,
                               did_you_mean(name, names)));
}

const Format* recognise_binary(std::string_view head) { return recognise(head, kBinary); }

const Format* recognise_text(std::string_view head, const ReadOptions& options) {
  head = head.substr(0, kHeadBytes);
  const Format* format = recognise(head, kText);
  // Tabs and commas make a line of history.txt look like a header, if its text has the words.
  if (format != nullptr && format->read == read_table &&
      jepsen::recognises_text(head.substr(0, head.find('\n')))) {
    return &find_format("jepsen-text");
  }
  if (format != nullptr) return format;
  const bool names_columns = !options.columns.empty();
  // The native reader is the best to say what is wrong with other JSON.
  if (outline_json(head).is_json) return &find_format(names_columns ? "json-rows" : "jsonl");
  return names_columns && has_header(head, options) ? &find_format("csv") : nullptr;
}

const Format* format_of_record(std::string_view text) {
  for (const Format& format : kFormats) {
    if (format.is_record != nullptr && format.is_record(text)) return &format;
  }
  return nullptr;
}

}  // namespace isoproof
