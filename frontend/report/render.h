// A report, for people and for scripts.
#pragma once

#include <iosfwd>
#include <string_view>

#include "frontend/report/report.h"
#include "frontend/report/terminal.h"

namespace isoproof {

// Rises when a field of the JSON changes its meaning or goes away.
inline constexpr std::uint64_t kResultVersion = 1;

struct RenderOptions {
  bool witness = false;
  bool stats = false;
  // Lists every counterexample that was found, by kind.
  bool all_anomalies = false;
  // Abridges nothing.
  bool verbose = false;
};

// One line.
void write_json(std::ostream& out, const Report& report, const RenderOptions& options);

// Leaves errors and warnings to the caller, since they belong on another stream.
void write_text(std::ostream& out, const Report& report, const RenderOptions& options,
                const Terminal& terminal);

// Names the violations of a first report that have no counterexample yet. Empty if there are none.
std::string shrinking_notice(const Report& first, const Terminal& terminal);

// A report in two parts: one while some levels are kStillChecking, and one for what is new at the
// end.
void write_first_text(std::ostream& out, const Report& first, const RenderOptions& options,
                      const Terminal& terminal);
void write_rest_of_text(std::ostream& out, const Report& first, const Report& report,
                        const RenderOptions& options, const Terminal& terminal);

// The most memory that the process has held so far.
std::uint64_t peak_memory_bytes();

}  // namespace isoproof
