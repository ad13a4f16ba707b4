// The checker's front door: verdicts on a history, each with its evidence.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "checker/check_options.h"
#include "checker/result.h"
#include "model/sub_history.h"

namespace isoproof {

// Throws InputError if the history lacks what the guarantee needs: times, or levels for `mixed`.
void require_applicable(const History& history, const Guarantee& guarantee);

// One result for each guarantee, in the order given; they share their work. Running out of time or
// memory gives "unknown". Only require_applicable() throws. A history with scans must have been
// through with_reads_needed().
std::vector<Result> check(const History& history, std::span<const Guarantee> guarantees,
                          const CheckOptions& options = {});
std::vector<Result> check(const SubHistories& parts, std::span<const Guarantee> guarantees,
                          const CheckOptions& options = {});
Result check(const History& history, const Guarantee& guarantee, const CheckOptions& options = {});

// The bare answer, for callers that ask about many small histories. A "true" has been replayed.
// Throws Stopped.
bool holds(const History& history, const Guarantee& guarantee, const CheckOptions& options = {});

// The problem as SMT-LIB, which is satisfiable exactly if the guarantee holds. Throws Stopped.
std::string to_smtlib(const History& history, const Guarantee& guarantee,
                      const CheckOptions& options = {});

}  // namespace isoproof
