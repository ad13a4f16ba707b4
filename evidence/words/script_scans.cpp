// What a Script says of scans, rows and sets.
#include "evidence/words/scan_wording.h"
#include "evidence/words/script.h"

namespace isoproof::telling {

std::string Script::target(OpId in_scan) {
  const Query query = whole_.query(original_id(in_scan));
  next_.operations.push_back(whole_.scan_of(original_id(in_scan)));
  if (!speaks_of_sets_) return show(query, length_);
  return query.table == Datum::null() ? "the set" : "set " + show(query.table, length_);
}

std::string Script::element(OpId o) {
  const Datum key = whole_.datum(original(o).key());
  const bool names_set = whole_.query(whole_.scans()[0]).table != Datum::null();
  std::string buffer;
  const std::optional<TableKey> parts = names_set ? split_key(key, buffer) : std::nullopt;
  return show(parts ? parts->key : key, length_);
}

std::string Script::scanned(OpId o) {
  const Operation& op = original(o);
  std::string start = fmt::format("{} {}", speaks_of_sets_ ? "read" : "scanned", target(o));
  if (op.is_scan()) return start;
  const bool is_whole_story = history().reads_of_scan(history().scan_of(o)).size() == 1 &&
                              whole_.rows_of_scan(whole_.scan_of(original_id(o))).size() == 0;
  if (op.is_absent() && is_whole_story && whole_.accepts_initial(op))
    return start + " and found nothing";
  const std::string what = speaks_of_sets_ ? element(o) : key(o);
  if (op.is_absent()) return fmt::format("{} and did not find {}", start, what);
  return fmt::format("{} and found {}{}", start, what, speaks_of_sets_ ? "" : " = " + value(o));
}

std::string_view Script::change_of_row(OpId write) const {
  if (!whole_.has_scans() || !original(write).writes_register()) return "";
  if (whole_.datum(original(write).value()) == Datum::null())
    return speaks_of_sets_ ? "removal" : "delete";
  if (speaks_of_sets_) return "add";
  return is_only_insert(whole_, original_id(write)) ? "insert" : "";
}

}  // namespace isoproof::telling
