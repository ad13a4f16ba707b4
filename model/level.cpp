#include "model/level.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

std::string normalised(std::string_view name) {
  const std::size_t first = name.find_first_not_of(' ');
  if (first == std::string_view::npos) return {};
  std::string result(name.substr(first, name.find_last_not_of(' ') - first + 1));
  for (char& c : result) {
    c = c == '_' || c == ' ' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return result;
}

[[noreturn]] void refuse_name(std::string_view name) {
  const std::string typed = normalised(name);
  std::vector<std::string> spellings;
  for (const LevelInfo& row : level_table()) spellings.push_back(normalised(row.name));
  for (const LevelInfo& row : level_table()) {
    for (const std::string_view alias : row.aliases) spellings.push_back(normalised(alias));
  }
  const auto distance = [&](const std::string& known) { return edit_distance(typed, known); };
  const std::string& nearest = *std::ranges::min_element(spellings, {}, distance);
  const std::string suggestion =
      distance(nearest) <= std::min<std::size_t>(3, nearest.size() / 3)
          ? fmt::format(" Did you mean {}?", nearest)
          : did_you_mean(typed, std::vector<std::string_view>(spellings.begin(), spellings.end()));
  throw InputError(fmt::format("unknown level \"{}\".{} `isoproof levels` lists them all.",
                               printable(name), suggestion));
}

}  // namespace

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

bool is_fine_grained(Level level) {
  return level >= Level::strong_session_read_uncommitted &&
         level <= Level::strong_session_read_atomic;
}

bool needs_real_time(Level level) { return info(level).depends_on.times; }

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
