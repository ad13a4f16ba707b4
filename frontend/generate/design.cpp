#include "frontend/generate/design.h"

#include <fmt/core.h>

#include "support/errors.h"

namespace isoproof::generating {
namespace {

using enum Design::Reads;
using enum Design::Freshness;

Design serial(Design::Freshness freshness) {
  return {.reads = serially, .freshness = freshness, .lags_by_default = false};
}

Design snapshot(Design::Freshness freshness) {
  return {.reads = from_snapshot,
          .freshness = freshness,
          .first_committer_wins = true,
          .lags_by_default = false};
}

}  // namespace

Design design_for(Level level) {
  switch (level) {
    case Level::strict_serializable:
      return serial(everything);
    case Level::strong_session_serializable:
      return serial(session);
    case Level::serializable:
      return serial(nothing);
    case Level::strong_snapshot_isolation:
      return snapshot(everything);
    case Level::strong_session_snapshot_isolation:
      return snapshot(session);
    case Level::snapshot_isolation:
      return snapshot(nothing);
    // Sites agree on the order of each key's writes, so the order in which a site learns of commits
    // is a causal execution for its sessions.
    case Level::causal:
    case Level::parallel_snapshot_isolation:
      return {.reads = from_snapshot, .first_committer_wins = true, .replicated = true};
    case Level::transactional_causal:
      return {.reads = from_snapshot, .replicated = true};
    case Level::prefix:
      return {from_snapshot, session};
    case Level::read_atomic:
      return {from_snapshot};
    case Level::sequential:
      return {committed, session};
    case Level::read_my_writes:
      return {committed, own_writes};
    case Level::monotonic_reads:
      return {committed, own_reads};
    // A session's transactions commit in its order, and after all that it has read.
    case Level::monotonic_writes:
    case Level::writes_follow_reads:
    case Level::read_committed:
      return {committed};
    case Level::read_uncommitted:
      return {dirty};
    default:
      throw InputError(fmt::format("no store simulates {}; name one commit test or session test",
                                   info(level).name));
  }
}

}  // namespace isoproof::generating
