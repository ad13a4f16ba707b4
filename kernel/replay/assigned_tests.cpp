#include "kernel/replay/assigned_tests.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof::replaying {
namespace {

void require_levels(const History& history) {
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted || history.level(t)) continue;
    throw InputError(fmt::format("transaction {} has no \"level\", which mixed needs",
                                 printable(history.name(t))));
  }
}

}  // namespace

AssignedTests::AssignedTests(const History& history, const Guarantee& guarantee,
                             std::span<const SessionId> sessions)
    : history_(history), mixed_(guarantee.has(Level::mixed)) {
  if (guarantee.is_classical()) {
    throw InternalError(fmt::format("{} has no execution to replay", guarantee.name()));
  }
  for (const Level part : guarantee.parts) {
    if (part != Level::mixed) parts_.add(part);
    if (part == Level::writes_follow_reads || part == Level::causal) preread_for_everyone_ = part;
  }
  if (mixed_ && parts_.empty()) require_levels(history);
  if (!sessions.empty()) tested_.resize(history.session_count());
  for (const SessionId session : sessions) tested_[session] = true;
}

}  // namespace isoproof::replaying
