#pragma once

#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "encodings/sources.h"
#include "model/sub_history.h"

namespace isoproof {

// A history under check, with what all of its levels share. That is worked out on first use, which
// throws Stopped once the deadline has passed. Several threads may share it.
class Subject {
 public:
  Subject(const SubHistories& parts, const Deadline& deadline)
      : parts_(parts), deadline_(deadline) {}

  const History& history() const { return parts_.whole(); }
  const SubHistories& parts() const { return parts_; }
  const Sources& sources() const;
  std::span<const TxnId> likely_order() const;

  // These, and every writer of what they read. Ascending.
  std::vector<TxnId> with_sources(std::span<const TxnId> transactions) const;

 private:
  const SubHistories& parts_;
  const Deadline deadline_;
  mutable std::recursive_mutex mutex_;
  mutable std::optional<Sources> sources_;
  mutable std::optional<std::vector<TxnId>> likely_order_;
};

}  // namespace isoproof
