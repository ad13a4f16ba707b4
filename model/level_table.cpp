// One row for each level. A level without a row, or a row without one of its facts, fails to
// compile.
#include "model/level.h"

namespace isoproof {
namespace {

#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wmissing-field-initializers"

constexpr StoreDesign serial(StoreDesign::Freshness freshness) {
  return {.reads = StoreDesign::Reads::serially, .freshness = freshness, .lags_by_default = false};
}

constexpr StoreDesign snapshots(StoreDesign::Freshness freshness) {
  return {.reads = StoreDesign::Reads::from_snapshot,
          .freshness = freshness,
          .first_committer_wins = true,
          .lags_by_default = false};
}

constexpr StoreDesign kReplicatedSnapshots{
    .reads = StoreDesign::Reads::from_snapshot, .first_committer_wins = true, .replicated = true};

LevelInfo classical(Level level, std::string_view name, std::string_view summary,
                    Level counterpart) {
  return {level, Family::classical, name, {}, summary, {}, {}, std::nullopt, {}, counterpart};
}

// Nothing for a number past the last level.
std::optional<LevelInfo> row_of(Level level) {
  using enum Level;
  using enum StoreDesign::Reads;
  using enum StoreDesign::Freshness;
  switch (level) {
    case read_uncommitted:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "read-uncommitted",
          .aliases = {"ru", "PL-1"},
          .summary = "reads may return anything; lists agree on the order of committed appends",
          .implies = {},
          .depends_on = {},
          .store = StoreDesign{dirty},
          .elle = {.same_meaning = {"read-uncommitted", "pl-1"}},
      };
    case read_committed:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "read-committed",
          .aliases = {"rc", "PL-2"},
          .summary = "every read returns a committed value",
          .implies = {read_uncommitted},
          .depends_on = {},
          .store = StoreDesign{committed},
          .elle = {.same_meaning = {"read-committed", "pl-2"}},
      };
    case read_atomic:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "read-atomic",
          .aliases = {"ra", "atomic-read"},
          .summary = "a transaction sees all of each transaction that it reads from",
          .implies = {monotonic_atomic_view},
          .depends_on = {.reads_from = true},
          .store = StoreDesign{from_snapshot},
          .elle = {.same_meaning = {"read-atomic"}},
      };
    case parallel_snapshot_isolation:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "parallel-snapshot-isolation",
          .aliases = {"psi", "PL-2+", "consistent-view", "lazy-consistency"},
          .summary = "a transaction sees everything that it depends on, and no update is lost",
          .implies = {read_atomic, cursor_stability},
          .depends_on = {.reads_from = true},
          .store = kReplicatedSnapshots,
          .elle = {.same_meaning = {"parallel-snapshot-isolation", "consistent-view", "pl-2+"}},
      };
    case snapshot_isolation:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "snapshot-isolation",
          .aliases = {"si", "PL-SI"},
          .summary = "a transaction reads one state, and nothing that it writes has changed since",
          .implies = {parallel_snapshot_isolation},
          .depends_on = {.read_states = true},
          .store = snapshots(nothing),
          .elle = {.same_meaning = {"snapshot-isolation", "pl-si"}},
      };
    case strong_session_snapshot_isolation:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-session-snapshot-isolation",
          .aliases = {"strong-session-si", "session-si", "sssi"},
          .summary = "snapshot isolation, with the session's earlier transactions in the snapshot",
          .implies = {snapshot_isolation, prefix},
          .depends_on = {.sessions = true, .read_states = true},
          .store = snapshots(session),
          .elle = {.same_meaning = {"strong-session-snapshot-isolation"}},
      };
    case strong_snapshot_isolation:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-snapshot-isolation",
          .aliases = {"strong-si", "strict-snapshot-isolation"},
          .summary = "snapshot isolation, with all that ended earlier in the snapshot",
          .implies = {snapshot_isolation, strong_read_committed},
          .depends_on = {.times = true, .read_states = true},
          .store = snapshots(everything),
          .elle = {.same_meaning = {"strong-snapshot-isolation"}},
      };
    case serializable:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "serializable",
          .aliases = {"ser", "serializability", "serialisable", "PL-3", "1sr"},
          .summary = "a transaction reads the state just before its own",
          .implies = {snapshot_isolation, repeatable_read},
          .depends_on = {.read_states = true},
          .store = serial(nothing),
          .elle = {.same_meaning = {"serializable", "conflict-serializable", "pl-3"}},
      };
    case strong_session_serializable:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-session-serializable",
          .aliases = {"strong-session-ser", "strong-session-serializability",
                      "session-serializable"},
          .summary = "serializable, in session order",
          .implies = {serializable, strong_session_snapshot_isolation},
          .depends_on = {.sessions = true, .read_states = true},
          .store = serial(session),
          .elle = {.same_meaning = {"strong-session-serializable"}},
      };
    case strict_serializable:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strict-serializable",
          .aliases = {"strong-serializable", "linearizable", "linearizability",
                      "strict-serializability", "strict-ser", "lin", "PL-SS", "strict-1sr"},
          .summary = "serializable, in real-time order",
          .implies = {serializable, strong_snapshot_isolation},
          .depends_on = {.times = true, .read_states = true},
          .store = serial(everything),
          .elle = {.same_meaning = {"strict-serializable", "strong-serializable", "pl-ss"},
                   .other_meaning = "linearizable"},
      };
    case sequential:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "sequential",
          .aliases = {"sc", "sequential-consistency"},
          .summary = "one order keeps every session's order, and reads only move forward in it",
          .implies = {causal, monotonic_atomic_view},
          .depends_on = {.sessions = true, .read_order = true, .read_states = true},
          .store = StoreDesign{committed, session},
          .elle = {.other_meaning = "sequential"},
      };
    case prefix:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "prefix",
          .aliases = {"pc", "prefix-consistency", "consistent-prefix"},
          .summary =
              "a transaction reads one state, which holds its session's earlier transactions",
          .implies = {sequential, transactional_causal},
          .depends_on = {.sessions = true, .read_states = true},
          .store = StoreDesign{from_snapshot, session},
          .elle = {.other_meaning = "prefix"},
      };
    case transactional_causal:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "transactional-causal",
          .aliases = {"tcc", "transactional-causal-consistency"},
          .summary = "a transaction sees all that it reaches through reads and session order",
          .implies = {strong_session_read_atomic},
          .depends_on = {.sessions = true, .reads_from = true},
          .store = StoreDesign{.reads = from_snapshot, .replicated = true},
          .elle = {.other_meaning = "causal-cerone"},
      };
    case read_my_writes:
      return LevelInfo{
          .level = level,
          .family = Family::session_test,
          .name = "read-my-writes",
          .aliases = {"rmw", "read-your-writes", "ryw"},
          .summary = "a session reads states that hold its own earlier writes",
          .implies = {},
          .depends_on = {.sessions = true, .any_write = true, .read_states = true},
          .store = StoreDesign{committed, own_writes},
          .elle = {.other_meaning = "read-your-writes"},
      };
    case monotonic_reads:
      return LevelInfo{
          .level = level,
          .family = Family::session_test,
          .name = "monotonic-reads",
          .aliases = {"mr"},
          .summary = "a session's reads never go back to an older state",
          .implies = {},
          .depends_on = {.sessions = true, .read_order = true, .read_states = true},
          .store = StoreDesign{committed, own_reads},
          .elle = {.other_meaning = "monotonic-reads"},
      };
    case monotonic_writes:
      return LevelInfo{
          .level = level,
          .family = Family::session_test,
          .name = "monotonic-writes",
          .aliases = {"mw"},
          .summary = "every session's writes take effect in its order",
          .implies = {},
          .depends_on = {.sessions = true, .any_write = true},
          // A session's transactions commit in its order.
          .store = StoreDesign{committed},
          .elle = {.other_meaning = "monotonic-writes"},
      };
    case writes_follow_reads:
      return LevelInfo{
          .level = level,
          .family = Family::session_test,
          .name = "writes-follow-reads",
          .aliases = {"wfr"},
          .summary = "a write takes effect after what its session read earlier",
          .implies = {read_committed},
          .depends_on = {.sessions = true, .any_write = true, .read_states = true},
          // A transaction commits after all that its session has read.
          .store = StoreDesign{committed},
          .elle = {.other_meaning = "writes-follow-reads"},
      };
    case causal:
      return LevelInfo{
          .level = level,
          .family = Family::session_test,
          .name = "causal",
          .aliases = {"cc", "causal-consistency"},
          .summary = "the four session guarantees together",
          .implies = {read_my_writes, monotonic_reads, strong_session_read_committed},
          .depends_on = {.sessions = true, .read_order = true, .read_states = true},
          // Sites agree on the order of each key's writes, so the order in which a site learns of
          // commits is a causal execution for its sessions.
          .store = kReplicatedSnapshots,
          .elle = {.other_meaning = "causal"},
      };
    case strong_session_read_uncommitted:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-session-read-uncommitted",
          .aliases = {"strong-session-ru", "strong-session-PL-1"},
          .summary = "read uncommitted, in session order",
          .implies = {read_uncommitted},
          .depends_on = {.sessions = true},
          .store = StoreDesign{dirty},
          .elle = {.same_meaning = {"strong-session-read-uncommitted", "strong-session-pl-1"}},
      };
    case strong_read_uncommitted:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-read-uncommitted",
          .aliases = {"strong-ru", "strong-PL-1"},
          .summary = "read uncommitted, in real-time order",
          .implies = {read_uncommitted},
          .depends_on = {.times = true},
          .store = StoreDesign{dirty},
          .elle = {.same_meaning = {"strong-read-uncommitted", "strong-pl-1"}},
      };
    case strong_session_read_committed:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-session-read-committed",
          .aliases = {"strong-session-rc", "strong-session-PL-2"},
          .summary = "read committed, in session order",
          .implies = {strong_session_read_uncommitted, monotonic_writes, writes_follow_reads},
          .depends_on = {.sessions = true},
          .store = StoreDesign{committed},
          .elle = {.same_meaning = {"strong-session-read-committed", "strong-session-pl-2"}},
      };
    case strong_read_committed:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-read-committed",
          .aliases = {"strong-rc", "strong-PL-2"},
          .summary = "read committed, in real-time order",
          .implies = {read_committed, strong_read_uncommitted},
          .depends_on = {.times = true},
          .store = StoreDesign{committed},
          .elle = {.same_meaning = {"strong-read-committed", "strong-pl-2"}},
      };
    case monotonic_atomic_view:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "monotonic-atomic-view",
          .aliases = {"mav"},
          .summary = "once a transaction has read from another, it sees all of that one's writes",
          .implies = {read_committed},
          .depends_on = {.read_order = true, .reads_from = true},
          .store = StoreDesign{committed, own_reads},
          .elle = {.same_meaning = {"monotonic-atomic-view"}},
      };
    case cursor_stability:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "cursor-stability",
          .aliases = {"cs", "PL-CS"},
          .summary = "nobody writes a key between a transaction's read of it and its own write",
          .implies = {read_committed},
          .depends_on = {.scans = true},
          .store = StoreDesign{.reads = committed, .locks = StoreDesign::Locks::written_items},
          .elle = {.same_meaning = {"cursor-stability", "pl-cs"}},
      };
    case repeatable_read:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "repeatable-read",
          .aliases = {"rr", "PL-2.99"},
          .summary = "serializable but for phantoms: a scan may miss rows",
          .implies = {cursor_stability},
          .depends_on = {.scans = true},
          .store =
              StoreDesign{
                  .reads = committed, .lags_by_default = false, .locks = StoreDesign::Locks::items},
          .elle = {.same_meaning = {"repeatable-read", "pl-2.99"}},
      };
    case strong_session_read_atomic:
      return LevelInfo{
          .level = level,
          .family = Family::commit_test,
          .name = "strong-session-read-atomic",
          .aliases = {"strong-session-ra"},
          .summary = "read atomic, and a transaction sees its session's earlier ones",
          .implies = {read_atomic, strong_session_read_committed},
          .depends_on = {.sessions = true, .reads_from = true},
          .store = StoreDesign{from_snapshot, session},
          .elle = {},
      };
    case mixed:
      return LevelInfo{
          .level = level,
          .family = Family::mixed,
          .name = "mixed",
          .aliases = {},
          .summary = "each transaction passes the commit test named in its \"level\" field",
          .implies = {},
          .depends_on = {},
          .store = std::nullopt,
          .elle = {},
      };
    case adya_pl_1:
      return classical(level, "adya:PL-1", "no G0", read_uncommitted);
    case adya_pl_2:
      return classical(level, "adya:PL-2", "no G1", read_committed);
    case adya_pl_2_plus:
      return classical(level, "adya:PL-2+", "no G1 and no G-single", parallel_snapshot_isolation);
    case adya_pl_si:
      return classical(level, "adya:PL-SI", "no G1, G-SIa or G-SIb", snapshot_isolation);
    case adya_pl_3:
      return classical(level, "adya:PL-3", "no G1 and no G2", serializable);
    case cerone_psi:
      return classical(level, "cerone:PSI", "INT, EXT, TRANSVIS and NOCONFLICT",
                       parallel_snapshot_isolation);
  }
  return std::nullopt;
}

#pragma GCC diagnostic pop

}  // namespace

std::span<const LevelInfo> level_table() {
  static const std::vector<LevelInfo> table = [] {
    std::vector<LevelInfo> rows;
    while (std::optional<LevelInfo> row = row_of(static_cast<Level>(rows.size()))) {
      rows.push_back(std::move(*row));
    }
    return rows;
  }();
  return table;
}

}  // namespace isoproof
