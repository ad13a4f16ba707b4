#include "frontend/formats/query_keys.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/formats/text/queries.h"
#include "frontend/formats/text/words.h"
#include "model/for_each_op.h"

namespace isoproof {
namespace {

// Each costs a pass over the keys.
constexpr std::size_t kMostQueryKeysTried = 16;
// Each costs an exception. With more, the file's keys are of the form table=a,id=1 or the like.
constexpr std::size_t kMostFalseStarts = 1000;

struct QueryKey {
  // Nothing for SQL.
  std::optional<Query> query;
  // Whether it is plainly a scan's query.
  bool is_exact = false;
  OpId first_use = kNone<OpId>;
  OpId first_delete = kNone<OpId>;
  bool holds_value = false;
  bool is_read = false;
};

bool is_sql_condition(std::string_view text) {
  bool has_operator = false;
  for (std::size_t at = text.find(' '); at < text.size() && !has_operator;) {
    const std::size_t end = text.find(' ', at + 1);
    const std::string_view word = text.substr(at + 1, end - at - 1);
    has_operator = end < text.size() && (is_one_of(word, "< <= > >= <> != between like") ||
                                         (same_name(word, "in") && text.substr(end + 1, 1) == "("));
    at = end;
  }
  return has_operator;
}

// Cheap, since it sees every key.
bool starts_like_query(std::string_view text) {
  if (text == "{}") return true;
  if (text.starts_with('{')) text = trimmed(text.substr(1));
  const std::size_t start = text.starts_with('"') ? 1 : 0;
  const std::size_t end = text.find(start == 1 ? '"' : '=', start);
  return end != std::string_view::npos && is_query_field(text.substr(start, end - start));
}

class QueryKeys {
 public:
  explicit QueryKeys(const History& history) : history_(history) {
    for (const KeyId k : history.keys()) {
      if (std::optional<QueryKey> suspect = as_query(own_part(k)))
        suspects_.emplace(k, *std::move(suspect));
    }
    if (suspects_.empty()) return;
    for_each_op(
        history, history.transactions(),
        [&](TxnId, OpId o) { return suspects_.contains(history.op(o).key()); },
        [&](TxnId, OpId o) { note_use(o); });
  }

  void check(Source& source) {
    // Such objects, as the edges of a graph, are this file's keys.
    const bool are_keys = std::ranges::any_of(suspects_, [](const auto& each) {
      return each.second.is_exact && each.second.holds_value && each.second.is_read;
    });
    std::size_t tried = 0;
    for (const auto& [k, suspect] : suspects_) {
      if (suspect.first_use == kNone<OpId> || (suspect.holds_value && suspect.is_read) ||
          (suspect.is_exact && are_keys))
        continue;
      const bool is_never_a_key = suspect.is_exact && !suspect.holds_value;
      if (is_never_a_key && (suspect.first_delete != kNone<OpId> || history_.is_list(k)))
        refuse_query(k, suspect);
      if (++tried > kMostQueryKeysTried) continue;
      if (suspect.query ? !covers_other_key(*suspect.query) : suspect.holds_value) continue;
      if (is_never_a_key) refuse_query(k, suspect);
      source.warn(fmt::format("line {}: {} looks like a query, and is taken for one key. {}",
                              line_of(suspect), shown(k), advice(suspect)));
      tried = kMostQueryKeysTried;
    }
  }

 private:
  // Without its table. It lasts until the next call.
  Datum own_part(KeyId k) { return without_table(history_.datum(k), buffer_); }

  std::optional<QueryKey> as_query(const Datum& key) {
    const std::string_view text = key.text();
    if (false_starts_ < kMostFalseStarts && starts_like_query(text)) {
      Scanner in(kept_.emplace_back(text));
      try {
        Query query = parse_query(in, kept_);
        // Text such as table=a may well be a key.
        const bool is_exact = key.kind == Datum::Kind::json || query.has_condition() ||
                              query.prefix != Datum::null() || query.from != Datum::null() ||
                              query.to != Datum::null();
        if (in.at_end()) return QueryKey{std::move(query), is_exact};
      } catch (const InputError&) {
        ++false_starts_;
      }
    }
    if (key.kind != Datum::Kind::text) return std::nullopt;
    if (text.ends_with('*') || text.ends_with('%')) {
      Query pattern;
      if (text.size() > 1)
        pattern.prefix = Datum::of(kept_.emplace_back(text.substr(0, text.size() - 1)));
      return QueryKey{std::move(pattern)};
    }
    return is_sql_condition(text) ? std::optional(QueryKey{}) : std::nullopt;
  }

  void note_use(OpId o) {
    const Operation& op = history_.op(o);
    if (op.is_absent()) return;
    QueryKey& suspect = suspects_.at(op.key());
    const bool deletes = op.writes_register() && history_.datum(op.value()) == Datum::null();
    suspect.first_use = std::min(suspect.first_use, o);
    if (deletes) suspect.first_delete = std::min(suspect.first_delete, o);
    suspect.is_read |= op.is_read();
    suspect.holds_value |= (op.is_write() && !deletes) || op.is_row() ||
                           history_.datum(history_.initial(op.key())) != Datum::null();
  }

  bool covers_other_key(const Query& query) {
    for (const KeyId k : history_.keys()) {
      if (k != history_.scan_key() && !suspects_.contains(k) &&
          (query.covers(history_.datum(k)) || query.covers(own_part(k))))
        return true;
    }
    return false;
  }

  std::uint32_t line_of(const QueryKey& suspect) const {
    const bool deletes = suspect.first_delete != kNone<OpId>;
    return history_.line(
        history_.transaction_of(deletes ? suspect.first_delete : suspect.first_use));
  }
  std::string shown(KeyId k) { return excerpt(to_string(own_part(k))); }

  static std::string_view advice(const QueryKey& suspect) {
    if (suspect.first_delete != kNone<OpId>) return kRangeDeleteAdvice;
    return suspect.is_read ? "To read a range of keys, use a scan"
                           : "To update a range of keys, give a scan and a write of each row";
  }

  [[noreturn]] void refuse_query(KeyId k, const QueryKey& suspect) {
    refuse_line(line_of(suspect),
                fmt::format("this transaction has the query {} where a key should be. {}", shown(k),
                            advice(suspect)));
  }

  const History& history_;
  KeptText kept_;
  std::string buffer_;
  std::size_t false_starts_ = 0;
  std::map<KeyId, QueryKey> suspects_;
};

}  // namespace

void check_for_query_keys(const History& history, Source& source) {
  QueryKeys(history).check(source);
}

}  // namespace isoproof
