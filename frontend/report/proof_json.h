// A certificate in JSON, with the history's names. docs/proofs.md describes the form.
#pragma once

#include <array>
#include <string_view>

#include "kernel/certificate.h"
#include "support/json_writer.h"

namespace isoproof {

// Each in the order of its enum.
inline constexpr auto kMomentNames =
    std::to_array<std::string_view>({"end", "commit", "snapshot", "read", "source", "choice"});
inline constexpr auto kLinkNames =
    std::to_array<std::string_view>({"reads-from", "overwrites", "session"});
inline constexpr auto kRuleNames = std::to_array<std::string_view>({"suppose",
                                                                    "discharge",
                                                                    "cycle",
                                                                    "impossible-read",
                                                                    "has-source",
                                                                    "reads-from",
                                                                    "not-overwritten",
                                                                    "append-order",
                                                                    "value-comes-back",
                                                                    "none-is-first",
                                                                    "value-runs-out",
                                                                    "no-write-conflict",
                                                                    "sees",
                                                                    "real-time",
                                                                    "session-order",
                                                                    "reads-in-order",
                                                                    "read-my-writes",
                                                                    "monotonic-reads",
                                                                    "monotonic-writes",
                                                                    "writes-follow-reads"});
static_assert(kRuleNames.size() ==
              static_cast<std::size_t>(Certificate::Rule::writes_follow_reads) + 1);
// Whether a group of rivals has an overwriter.
inline constexpr auto kRivalRuleNames =
    std::to_array<std::string_view>({"began-after-read", "overwritten"});

void write_proof(JsonWriter& json, const History& history, const Certificate& certificate);

}  // namespace isoproof
