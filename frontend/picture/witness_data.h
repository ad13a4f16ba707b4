// Cuts the witnesses down to what one small page can hold.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "frontend/picture/picture.h"
#include "support/json_writer.h"

namespace isoproof::picture {

// The executions that the page shows, each through a window on its order. One that several
// levels share is held once.
class ShownExecutions {
 public:
  ShownExecutions(const Report& report, const PageOptions& options);

  // Where write() puts this witness's parts.
  std::vector<std::size_t> places_of(const Witness* witness) const;
  void write(JsonWriter& json) const;

 private:
  struct Entry {
    const Execution* execution;
    // Empty if it serves them all.
    std::span<const SessionId> sessions;

    bool operator==(const Entry& other) const;
  };

  void add(const Witness& witness, std::size_t most_parts);

  const Report& report_;
  const PageOptions& options_;
  std::vector<Entry> entries_;
  std::map<const Witness*, std::vector<std::size_t>> places_;
};

}  // namespace isoproof::picture
