// The table of levels, and guarantees made of them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/store_design.h"

namespace isoproof {

// A new level also needs a row in level_table.cpp.
enum class Level : std::uint8_t {
  // Commit tests.
  read_uncommitted,
  read_committed,
  read_atomic,
  parallel_snapshot_isolation,
  snapshot_isolation,
  strong_session_snapshot_isolation,
  strong_snapshot_isolation,
  serializable,
  strong_session_serializable,
  strict_serializable,
  sequential,
  prefix,
  transactional_causal,
  // Session tests.
  read_my_writes,
  monotonic_reads,
  monotonic_writes,
  writes_follow_reads,
  causal,
  // Further commit tests, which lie between the others.
  strong_session_read_uncommitted,
  strong_read_uncommitted,
  strong_session_read_committed,
  strong_read_committed,
  monotonic_atomic_view,
  cursor_stability,
  repeatable_read,
  strong_session_read_atomic,
  // Each transaction passes the commit test that it carries.
  mixed,
  // Classical definitions, which stand alone.
  adya_pl_1,
  adya_pl_2,
  adya_pl_2_plus,
  adya_pl_si,
  adya_pl_3,
  cerone_psi,
};

enum class Family : std::uint8_t { commit_test, session_test, mixed, classical };

// What a verdict can depend on, besides the values that were read and written.
struct Sensitivity {
  bool sessions = false;
  bool times = false;
  // The order of a transaction's reads of different keys.
  bool read_order = false;
  // Whether a transaction writes at all, even where no one reads it.
  bool any_write = false;
  // Whom a read reads from, since it must then see them.
  bool reads_from = false;
  // Whether a read's states reach as far as some place in the execution, whoever writes there.
  bool read_states = false;
  // Whether a read is an item read.
  bool scans = false;
};

// The consistency models of Jepsen's Elle, in lower case.
struct ElleNames {
  std::vector<std::string_view> same_meaning = {};
  // A model that sounds like this level, and means something else.
  std::string_view other_meaning = {};
};

// All that is known of a level, but for its test. That is stated twice on purpose, in
// encodings/demands.cpp and in model/reference, so that each can catch the other's mistakes.
struct LevelInfo {
  Level level;
  Family family;
  std::string_view name;
  std::vector<std::string_view> aliases;
  std::string_view summary;
  // The next weaker levels: each holds on every history on which this one does.
  std::vector<Level> implies;
  Sensitivity depends_on;
  // What `generate` simulates.
  std::optional<StoreDesign> store;
  ElleNames elle;
  // For a classical definition, the commit test that the paper pairs with it.
  std::optional<Level> counterpart = std::nullopt;
};

// Every row, in the order of the enum.
std::span<const LevelInfo> level_table();
const LevelInfo& info(Level level);

// The 26 commit and session tests, which a survey checks.
std::span<const Level> standard_levels();

// One of the further commit tests. A survey's text names it only where it says something new.
bool is_fine_grained(Level level);

bool needs_real_time(Level level);

// Whether `weaker` holds on every history on which `stronger` does. Every level implies itself.
bool implies(Level stronger, Level weaker);

// By name or alias, in any letter case; spaces and underscores count as hyphens.
std::optional<Level> find_level(std::string_view name);

// One level, or several joined by '+'.
struct Guarantee {
  std::vector<Level> parts;
  // Asks for one execution that serves all sessions, even where a part is a session test.
  bool single_execution = false;

  bool has(Level level) const;
  bool is_classical() const;
  bool needs_real_time() const;
  // Whether each session has an execution of its own.
  bool per_session() const;
  std::string name() const;

  bool operator==(const Guarantee&) const = default;
};

// Throws InputError, with a suggestion, for a name that is not in the table.
Guarantee parse_guarantee(std::string_view text);

}  // namespace isoproof
