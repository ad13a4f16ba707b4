#include "model/level.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <numeric>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

std::vector<LevelInfo> make_table() {
  using enum Level;
  constexpr Family kCommit = Family::commit_test;
  constexpr Family kSession = Family::session_test;
  constexpr Family kClassical = Family::classical;
  // clang-format off
  return {
    {read_uncommitted, kCommit, "read-uncommitted", {"ru", "PL-1"},
     "reads may return anything; lists agree on the order of committed appends", {}},
    {read_committed, kCommit, "read-committed", {"rc", "PL-2"},
     "every read returns a committed value", {read_uncommitted}},
    {read_atomic, kCommit, "read-atomic", {"ra", "atomic-read"},
     "a transaction sees all of each transaction that it reads from", {read_committed}},
    {parallel_snapshot_isolation, kCommit, "parallel-snapshot-isolation",
     {"psi", "PL-2+", "consistent-view", "lazy-consistency"},
     "a transaction sees everything that it depends on, and no update is lost", {read_atomic}},
    {snapshot_isolation, kCommit, "snapshot-isolation", {"si", "PL-SI"},
     "a transaction reads one state, and nothing that it writes has changed since",
     {parallel_snapshot_isolation}},
    {strong_session_snapshot_isolation, kCommit, "strong-session-snapshot-isolation",
     {"strong-session-si", "session-si", "sssi"},
     "snapshot isolation, with the session's earlier transactions in the snapshot",
     {snapshot_isolation, prefix}},
    {strong_snapshot_isolation, kCommit, "strong-snapshot-isolation",
     {"strong-si", "strict-snapshot-isolation"},
     "snapshot isolation, with all that ended earlier in the snapshot", {snapshot_isolation}},
    {serializable, kCommit, "serializable", {"ser", "serializability", "serialisable", "PL-3", "1sr"},
     "a transaction reads the state just before its own", {snapshot_isolation}},
    {strong_session_serializable, kCommit, "strong-session-serializable",
     {"strong-session-ser", "strong-session-serializability", "session-serializable"},
     "serializable, in session order", {serializable, strong_session_snapshot_isolation}},
    {strict_serializable, kCommit, "strict-serializable",
     {"strong-serializable", "linearizable", "linearizability", "strict-serializability",
      "strict-ser", "PL-SS", "strict-1sr"},
     "serializable, in real-time order", {serializable, strong_snapshot_isolation}},
    {sequential, kCommit, "sequential", {"sc", "sequential-consistency"},
     "one order keeps every session's order, and reads only move forward in it", {causal}},
    {prefix, kCommit, "prefix", {"pc", "prefix-consistency", "consistent-prefix"},
     "a transaction reads one state, which holds its session's earlier transactions",
     {sequential, transactional_causal}},
    {transactional_causal, kCommit, "transactional-causal",
     {"tcc", "transactional-causal-consistency"},
     "a transaction sees all that it reaches through reads and session order",
     {read_atomic, monotonic_writes, writes_follow_reads}},
    {read_my_writes, kSession, "read-my-writes", {"rmw", "read-your-writes", "ryw"},
     "a session reads states that hold its own earlier writes", {}},
    {monotonic_reads, kSession, "monotonic-reads", {"mr"},
     "a session's reads never go back to an older state", {}},
    {monotonic_writes, kSession, "monotonic-writes", {"mw"},
     "every session's writes take effect in its order", {}},
    {writes_follow_reads, kSession, "writes-follow-reads", {"wfr"},
     "a write takes effect after what its session read earlier", {read_committed}},
    {causal, kSession, "causal", {"cc", "causal-consistency"},
     "the four session guarantees together",
     {read_my_writes, monotonic_reads, monotonic_writes, writes_follow_reads}},
    {mixed, Family::mixed, "mixed", {},
     "each transaction passes the commit test named in its \"level\" field", {}},
    {adya_pl_1, kClassical, "adya:PL-1", {}, "no G0", {}},
    {adya_pl_2, kClassical, "adya:PL-2", {}, "no G1", {}},
    {adya_pl_2_plus, kClassical, "adya:PL-2+", {}, "no G1 and no G-single", {}},
    {adya_pl_si, kClassical, "adya:PL-SI", {}, "no G1, G-SIa or G-SIb", {}},
    {adya_pl_3, kClassical, "adya:PL-3", {}, "no G1 and no G2", {}},
    {cerone_psi, kClassical, "cerone:PSI", {}, "INT, EXT, TRANSVIS and NOCONFLICT", {}},
  };
  // clang-format on
}

std::string normalised(std::string_view name) {
  const std::size_t first = name.find_first_not_of(' ');
  if (first == std::string_view::npos) return {};
  std::string result(name.substr(first, name.find_last_not_of(' ') - first + 1));
  for (char& c : result) {
    c = c == '_' || c == ' ' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return result;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

[[noreturn]] void refuse_name(std::string_view name) {
  const std::string typed = normalised(name);
  const auto distance = [&](const LevelInfo& row) {
    return edit_distance(typed, normalised(row.name));
  };
  const LevelInfo& nearest = *std::ranges::min_element(level_table(), {}, distance);
  const std::string suggestion =
      distance(nearest) <= 3 ? fmt::format(" Did you mean {}?", nearest.name) : "";
  throw InputError(fmt::format("unknown level \"{}\".{} `isoproof levels` lists them all.",
                               printable(name), suggestion));
}

}  // namespace

std::span<const LevelInfo> level_table() {
  static const std::vector<LevelInfo> table = make_table();
  return table;
}

const LevelInfo& info(Level level) { return level_table()[static_cast<std::size_t>(level)]; }

std::span<const Level> standard_levels() {
  static const std::vector<Level> levels = [] {
    std::vector<Level> result;
    for (const LevelInfo& row : level_table()) {
      if (row.family == Family::commit_test || row.family == Family::session_test) {
        result.push_back(row.level);
      }
    }
    return result;
  }();
  return levels;
}

bool needs_real_time(Level level) {
  return level == Level::strict_serializable || level == Level::strong_snapshot_isolation;
}

bool implies(Level stronger, Level weaker) {
  const auto leads_there = [&](Level next) { return implies(next, weaker); };
  return stronger == weaker || std::ranges::any_of(info(stronger).implies, leads_there);
}

std::optional<Level> find_level(std::string_view name) {
  const std::string typed = normalised(name);
  const auto matches = [&](std::string_view known) { return normalised(known) == typed; };
  for (const LevelInfo& row : level_table()) {
    if (matches(row.name) || std::ranges::any_of(row.aliases, matches)) return row.level;
  }
  return std::nullopt;
}

bool Guarantee::has(Level level) const { return std::ranges::find(parts, level) != parts.end(); }

bool Guarantee::is_classical() const {
  return std::ranges::any_of(parts,
                             [](Level part) { return info(part).family == Family::classical; });
}

bool Guarantee::needs_real_time() const {
  return std::ranges::any_of(parts, isoproof::needs_real_time);
}

bool Guarantee::per_session() const {
  return !single_execution && std::ranges::any_of(parts, [](Level part) {
    return info(part).family == Family::session_test;
  });
}

std::string Guarantee::name() const {
  std::string joined;
  for (const Level part : parts) {
    if (!joined.empty()) joined += '+';
    joined += info(part).name;
  }
  return joined;
}

Guarantee parse_guarantee(std::string_view text) {
  Guarantee guarantee;
  for (std::size_t start = 0; start <= text.size();) {
    std::size_t end = std::min(text.find('+', start), text.size());
    // The '+' of "PL-2+" belongs to the name when no other name follows it.
    if (end < text.size() && find_level(text.substr(start, end - start + 1))) {
      const std::size_t next = std::min(text.find_first_not_of(' ', end + 1), text.size());
      if (next == text.size() || text[next] == '+') end = next;
    }
    const std::string_view name = text.substr(start, end - start);
    const std::optional<Level> level = find_level(name);
    if (!level) refuse_name(name.empty() ? text : name);
    if (!guarantee.has(*level)) guarantee.parts.push_back(*level);
    start = end + 1;
  }
  if (guarantee.is_classical() && guarantee.parts.size() > 1) {
    throw InputError(
        fmt::format("\"{}\": a classical definition has no execution to share, so it "
                    "cannot be combined with '+'",
                    printable(text)));
  }
  return guarantee;
}

}  // namespace isoproof
