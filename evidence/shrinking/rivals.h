// Every writer of a value that is read belongs to a counterexample. Most are mere rivals: possible
// sources that one simple rule excludes, whatever else happened. Without them a counterexample of
// thousands is a few transactions, which is quick to decide and short to tell.
#pragma once

#include <span>
#include <vector>

#include "model/level.h"
#include "model/sub_history.h"

namespace isoproof {

// Two writers of a value are as quickly named, or tried one by one, as they are counted.
inline constexpr std::size_t kFewestRivals = 3;

// Writers of the value that a read returned, all of them no source of it for one reason.
struct RivalGroup {
  enum class Reason : std::uint8_t {
    aborted,
    // It wrote the key again before it finished.
    intermediate,
    // It ended before `pivot` began, which wrote the key and ended before the read began.
    overwritten,
    // It began after the read ended.
    too_late,
    // The argument rules them out together in some other way, which it tells.
    by_argument,
  };
  OpId read;
  Reason reason;
  // Ascending.
  std::vector<TxnId> members;
  TxnId pivot = kNone<TxnId>;
};

// A part of a history without its rivals. If it violates the guarantee, so does the part with them.
struct Focus {
  // Both ascending, and meant for SubHistories::verbatim().
  std::vector<TxnId> transactions;
  std::vector<OpId> operations;
  // In the order of their reads. A member stays in `transactions` if it has another part to play.
  std::vector<RivalGroup> groups;
  // A read for which the groups leave no source, although some committed. Or kNone.
  OpId sourceless = kNone<OpId>;
};

// `operations` are what SubHistories::surviving() gives for `transactions`. A rival that has
// other operations stays, and so do all of `kept`.
Focus without_rivals(const SubHistories& parts, const Guarantee& guarantee,
                     std::span<const TxnId> transactions, std::span<const OpId> operations,
                     std::span<const TxnId> kept = {});

}  // namespace isoproof
