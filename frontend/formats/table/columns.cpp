#include "frontend/formats/table/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "frontend/formats/table/table.h"
#include "frontend/formats/table/verbs.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

struct Spellings {
  Column column;
  std::string_view clear;
  // These count only if no clear name does.
  std::string_view vague;
};

constexpr Spellings kSpellings[] = {
    {Column::txn, "txn txn_id tx tx_id xid transaction transaction_id", "id tid"},
    {Column::op, "op op_type operation operation_type", "type kind action event f"},
    {Column::key, "key", "variable object item k"},
    {Column::value, "value val", "version v"},
    {Column::session, "session session_id",
     "client client_id process connection connection_id thread thread_id"},
    {Column::status, "status outcome", ""},
    {Column::start, "start start_time started_at begin begin_time", "start_ts"},
    {Column::end, "end end_time ended_at finished_at", "end_ts"},
    {Column::time, "time timestamp ts", "logged_at created_at"},
    {Column::commit_ts, "commit_ts commit_timestamp", ""},
    {Column::level, "level isolation isolation_level", ""},
    {Column::seq, "seq sequence op_index op_no", "position step"},
    {Column::table, "table table_name", "tbl collection"},
    {Column::committed, "committed is_committed", "commit did_commit was_committed"},
    {Column::aborted, "aborted is_aborted", "rolled_back was_aborted"},
    {Column::success, "success is_success", "succeeded successful ok"},
    {Column::failed, "failed is_failed", ""},
    {Column::result, "result", "state"},
};

// Too vague to be taken, and good enough to be suggested.
constexpr std::string_view kSessionGuesses = "user user_id actor worker worker_id node pid conn";

bool names_alike(std::string_view a, std::string_view b) {
  return a.size() == b.size() && edit_distance(a, b) == 0;
}

bool mentions(std::string_view name, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) {
    for (std::size_t at = 0; at < name.size(); ++at) {
      if (equals_ignoring_case(name.substr(at, word.size()), word)) return true;
    }
    return false;
  });
}

// The transaction usually stands before the verb, and the key and value after it.
std::map<Column, std::string_view> guess_columns(const Columns& columns,
                                                 std::span<const std::string_view> names,
                                                 std::span<const std::string_view> row) {
  std::map<Column, std::string_view> guesses;
  std::vector<bool> taken(names.size());
  const auto guess = [&](Column column, const auto& fits) {
    for (std::size_t i = 0; i < names.size() && !columns.has(column); ++i) {
      if (taken[i] || columns.uses(i) || names[i].empty() || !fits(i)) continue;
      taken[i] = true;
      guesses[column] = names[i];
      return i;
    }
    return columns.place(column);
  };
  for (const Column column : {Column::txn, Column::op, Column::key, Column::value}) {
    const std::string_view name = name_of(column);
    guess(column, [&](std::size_t i) { return !likely_meant(names[i], {&name, 1}).empty(); });
  }
  const auto guess_once = [&](Column column, const auto& fits) {
    return guesses.contains(column) ? columns.place(column) : guess(column, fits);
  };
  const std::size_t verb =
      guess_once(Column::op, [&](std::size_t i) { return i < row.size() && find_verb(row[i]); });
  guess_once(Column::session, [&](std::size_t i) { return is_one_of(names[i], kSessionGuesses); });
  guess_once(Column::txn, [&](std::size_t i) {
    return mentions(names[i], {"tx", "trx", "transaction"});
  });
  // A wrong guess here would hide anomalies, so it is made only if there is no other.
  const auto may_be_txn = [&](std::size_t i) {
    return i < verb && !taken[i] && !columns.uses(i) &&
           !mentions(names[i], {"row", "line", "seq", "index", "time", "date"});
  };
  std::size_t candidates = 0;
  for (std::size_t i = 0; i < names.size(); ++i) candidates += may_be_txn(i) ? 1 : 0;
  if (candidates == 1) guess_once(Column::txn, may_be_txn);
  if (candidates > 1 && !columns.has(Column::txn)) guesses.emplace(Column::txn, "NAME");
  for (const Column column : {Column::key, Column::value}) {
    guess_once(column, [&](std::size_t i) { return i > verb; });
    guess_once(column, [](std::size_t) { return true; });
  }
  return guesses;
}

}  // namespace

std::optional<Naming> find_column(std::string_view name, const ReadOptions& options) {
  using enum Naming::Certainty;
  const auto column_named = [](std::string_view ours) {
    return static_cast<Column>(std::ranges::find(kColumnNames, ours) - kColumnNames.begin());
  };
  for (const auto& [ours, theirs] : options.columns) {
    if (!theirs.empty() && names_alike(name, theirs)) return Naming{column_named(ours), given};
  }
  if (name.ends_with('?')) name.remove_suffix(1);
  for (const Spellings& row : kSpellings) {
    const bool is_clear = is_one_of(name, row.clear);
    if (!is_clear && !is_one_of(name, row.vague)) continue;
    const auto renames = [&](const auto& pair) { return pair.first == name_of(row.column); };
    if (std::ranges::any_of(options.columns, renames)) break;
    return Naming{row.column, is_clear ? clear : vague};
  }
  return std::nullopt;
}

bool is_declared_absent(Column column, const ReadOptions& options) {
  return std::ranges::any_of(options.columns, [&](const auto& pair) {
    return pair.first == name_of(column) && pair.second.empty();
  });
}

Columns::Columns(std::span<const std::string_view> names, std::uint32_t line,
                 const ReadOptions& options, std::string_view noun)
    : width_(names.size()) {
  places_.fill(kAbsent);
  std::vector<std::optional<Naming>> namings;
  namings.reserve(names.size());
  for (const std::string_view name : names) namings.push_back(find_column(name, options));
  using enum Naming::Certainty;
  for (const Naming::Certainty certainty : {given, clear, vague}) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!namings[i] || namings[i]->certainty != certainty) continue;
      std::size_t& found = places_[static_cast<std::size_t>(namings[i]->column)];
      if (found != kAbsent && namings[found]->certainty == certainty &&
          namings[i]->column < Column::table) {
        refuse_line(line,
                    fmt::format("the {}s {} and {} mean the same; choose one, as in --columns {}",
                                noun, excerpt(names[found]), excerpt(names[i]),
                                printable(shell_word(
                                    fmt::format("{}={}", name_of(namings[i]->column), names[i])))));
      }
      if (found == kAbsent) found = i;
    }
  }
}

bool Columns::uses(std::size_t place) const { return std::ranges::count(places_, place) > 0; }

void warn_if_named_id(std::string_view name, std::uint32_t line, Source& source) {
  const std::optional<Naming> naming = find_column(name, source.options());
  if (!same_name(name, "id") || naming->certainty == Naming::Certainty::given) return;
  source.warn(
      fmt::format("line {}: the column 'id' is taken to name the transaction, not the "
                  "row; call it 'txn' if that is right",
                  line));
}

void refuse_missing_column(Column missing, const Columns& columns,
                           std::span<const std::string_view> names,
                           std::span<const std::string_view> row, std::uint32_t line,
                           const ReadOptions& options) {
  std::string list;
  const auto add = [&](std::string_view ours, std::string_view theirs) {
    list += fmt::format("{}{}={}", list.empty() ? "" : ",", ours, theirs);
  };
  std::map<Column, std::string_view> guesses = guess_columns(columns, names, row);
  for (const Column column : {Column::txn, Column::op, Column::key, Column::value}) {
    if (!columns.has(column) && !is_declared_absent(column, options)) {
      guesses.emplace(column, column == Column::txn ? "" : "NAME");
    }
  }
  for (const auto& [column, name] : guesses) add(name_of(column), name);
  for (const auto& [ours, theirs] : options.columns) add(ours, theirs);
  const bool lacks_txn = guesses.contains(Column::txn) && guesses[Column::txn].empty();
  refuse_line(
      line,
      fmt::format("a table needs the columns txn, op, key and value, and this one has "
                  "no '{}'{}. If it calls them otherwise, say how, as in --columns {}{}",
                  name_of(missing), slip_hint(name_of(missing), names), printable(shell_word(list)),
                  lacks_txn ? " (an empty txn makes each row a transaction)" : ""));
}

void add_column_names(std::string_view list, ReadOptions& options) {
  for (std::size_t start = 0, end = 0; end < list.size() || start == 0; start = end + 1) {
    end = std::min(list.find(',', start), list.size());
    const std::string_view pair = list.substr(start, end - start);
    const std::size_t sign = pair.find('=');
    if (sign == std::string_view::npos) {
      throw InputError(
          fmt::format("expected pairs such as key=Account,value=Balance, not {}", excerpt(pair)));
    }
    const std::string_view name = trimmed(pair.substr(0, sign));
    const auto* ours = std::ranges::find_if(
        kColumnNames, [&](std::string_view known) { return same_name(name, known); });
    if (ours == kColumnNames.end()) {
      std::string all;
      for (const std::string_view known : kColumnNames)
        all.append(all.empty() ? "" : ", ").append(known);
      throw InputError(
          fmt::format("{} is none of {}. isoproof's name comes first, as in key=Account.{}",
                      excerpt(name), all, did_you_mean(name, kColumnNames)));
    }
    const std::string_view theirs = trimmed(pair.substr(sign + 1));
    if (theirs.empty() && *ours != "txn" &&
        ours - kColumnNames.begin() <= static_cast<int>(Column::value)) {
      throw InputError(fmt::format("no table can do without {}", *ours));
    }
    for (const auto& earlier : options.columns) {
      if (earlier.first == *ours || (!theirs.empty() && names_alike(earlier.second, theirs))) {
        throw InputError(fmt::format("{} names a column a second time", excerpt(pair)));
      }
    }
    options.columns.emplace_back(*ours, theirs);
  }
}

}  // namespace isoproof
