// queries.h declares scan_warnings().
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "frontend/formats/text/queries.h"

namespace isoproof {
namespace {

// The definitions take each row for a read, and so find no fault with these.
std::string surplus_rows_warning(const History& history) {
  IdVector<ValueId, OpId> returned_by(history.value_count(), kNone<OpId>);
  for (const OpId scan : history.scans()) {
    const IdRange<OpId> rows = history.rows_of_scan(scan);
    std::string surplus;
    for (const OpId row : rows) {
      if (std::exchange(returned_by[history.op(row).value()], scan) == scan)
        surplus = fmt::format("the row of key {} twice",
                              printable(to_json(history.datum(history.op(row).key()))));
    }
    if (rows.size() > history.query(scan).limit.value_or(rows.size()))
      surplus = "more rows than its limit";
    if (surplus.empty()) continue;
    return fmt::format("line {}: a scan returns {}, which no level checks",
                       history.line(history.transaction_of(scan)), surplus);
  }
  return "";
}

bool looks_like_number(const Datum& datum) {
  const std::string_view text = datum.text();
  return datum.kind == Datum::Kind::text && !text.empty() &&
         (is_digit(text[0]) || text[0] == '-') && canonical_number(text);
}

// Text bounds such as "001" are meant as text. But in a table, 12.5 cannot help being text.
bool is_meant_as_number(const Datum& bound) {
  return is_number(bound) ||
         (looks_like_number(bound) && bound.text().find('.') != std::string_view::npos);
}

// Finds a row on which a scan's answer depends on whether text is compared as a number.
class TextInBounds {
 public:
  explicit TextInBounds(const History& history) : history_(history) {
    for (const OpId scan : history.scans()) {
      const Query query = history.query(scan);
      const std::array bounds{query.from, query.to, query.min, query.max};
      if (query.mod || std::ranges::any_of(bounds, is_meant_as_number)) scans_.push_back(scan);
      has_text_bounds_ |= std::ranges::any_of(bounds, [](const Datum& bound) {
        return looks_like_number(bound) && is_meant_as_number(bound);
      });
    }
  }

  std::string warning() {
    if (scans_.empty()) return "";
    const std::vector<Row> rows = suspect_rows();
    // Trying every pair could take longer than the check.
    constexpr std::size_t kMostPairs = 200'000;
    const std::size_t stride = 1 + rows.size() * scans_.size() / kMostPairs;
    for (std::size_t s = 0; s < scans_.size() && !rows.empty(); ++s) {
      const Query query = history_.query(scans_[s]);
      std::string cause;
      for (const OpId o : history_.rows_of_scan(scans_[s])) {
        const Operation& op = history_.op(o);
        if (cause.empty() && op.is_stray_row()) cause = difference(query, {op.key(), op.value()});
      }
      for (std::size_t r = s % stride; r < rows.size() && cause.empty(); r += stride)
        cause = difference(query, rows[r]);
      if (cause.empty()) continue;
      return fmt::format(
          "line {}: a scan has bounds on {} is text, which is not compared as a number",
          history_.line(history_.transaction_of(scans_[s])), cause);
    }
    return "";
  }

 private:
  struct Row {
    KeyId key;
    ValueId value;
  };

  // Without its table. It lasts until the next call.
  Datum own_key(KeyId k) { return without_table(history_.datum(k), buffer_); }

  std::vector<Row> suspect_rows() {
    IdVector<KeyId, bool> is_suspect(history_.key_count());
    IdVector<ValueId, bool> is_met(history_.value_count());
    std::vector<Row> rows;
    const auto meet = [&](KeyId k, ValueId v) {
      if (is_met[v] || history_.datum(v) == Datum::null()) return;
      is_met[v] = true;
      if (is_suspect[k] || looks_like_number(history_.datum(v))) rows.push_back({k, v});
    };
    for (const KeyId k : history_.keys()) {
      is_suspect[k] = has_text_bounds_ || looks_like_number(own_key(k));
      meet(k, history_.initial(k));
    }
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (op.writes_register() || op.is_stray_row()) meet(op.key(), op.value());
    }
    return rows;
  }

  Datum as_number(const Datum& datum) {
    return looks_like_number(datum) ? *number_datum(datum.text(), kept_) : datum;
  }

  // The middle of the warning. Empty if the scan has the row, or lacks it, either way.
  std::string difference(const Query& query, const Row& row) {
    kept_.clear();
    const Datum whole = history_.datum(row.key);
    const Datum key = query.table == Datum::null() ? whole : own_key(row.key);
    const Datum value = history_.datum(row.value);
    const bool is_covered = query.covers(whole);
    const bool is_matched = query.matches(value);
    bool would_cover = is_covered;
    bool would_match = is_matched;
    if (is_meant_as_number(query.from) || is_meant_as_number(query.to)) {
      would_cover =
          Query{.table = query.table, .prefix = query.prefix, .keys = query.keys}.covers(whole) &&
          Query{.from = as_number(query.from), .to = as_number(query.to)}.covers(as_number(key));
    }
    if (query.mod || is_meant_as_number(query.min) || is_meant_as_number(query.max)) {
      const Query bounds{
          .min = as_number(query.min), .max = as_number(query.max), .mod = query.mod};
      would_match = Query{.in = query.in}.matches(value) && bounds.matches(as_number(value));
    }
    if ((is_covered && is_matched) == (would_cover && would_match)) return "";
    return is_covered != would_cover ? blame("key", key, query.from, query.to)
                                     : blame("value", value, query.min, query.max);
  }

  static std::string blame(std::string_view noun, const Datum& item, const Datum& low,
                           const Datum& high) {
    const bool is_item = looks_like_number(item);
    return fmt::format("{}s, and the {} {}", noun, is_item ? noun : "bound",
                       printable(to_json(is_item                  ? item
                                         : looks_like_number(low) ? low
                                                                  : high)));
  }

  const History& history_;
  // Those that compare numbers.
  std::vector<OpId> scans_;
  bool has_text_bounds_ = false;
  std::string buffer_;
  KeptText kept_;
};

}  // namespace

std::vector<std::string> scan_warnings(const History& history) {
  if (!history.has_scans()) return {};
  std::vector<std::string> warnings{surplus_rows_warning(history), TextInBounds(history).warning()};
  std::erase(warnings, "");
  return warnings;
}

}  // namespace isoproof
