// Cuts the witnesses down to what one small page can hold.
#pragma once

#include <vector>

#include "frontend/picture/picture.h"
#include "support/json_writer.h"

namespace isoproof::picture {

// The executions that the page shows, each through a window on its order.
class ShownExecutions {
 public:
  ShownExecutions(const Report& report, const PageOptions& options);

  // Where write() puts this witness's parts.
  std::vector<std::size_t> places_of(const Witness* witness) const;
  void write(JsonWriter& json) const;

 private:
  struct Entry {
    const Witness* witness;
    const Witness::Part* part;
  };

  void add(const Witness& witness, std::size_t most_parts);

  const Report& report_;
  const PageOptions& options_;
  std::vector<Entry> entries_;
};

}  // namespace isoproof::picture
