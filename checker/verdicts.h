// The checker's front door: bare verdicts. evidence/check.h adds what makes them readable.
#pragma once

#include <string>

#include "checker/check_options.h"
#include "model/sub_history.h"

namespace isoproof {

// Throws InputError if the history lacks what the guarantee needs: times, or levels for `mixed`.
void require_applicable(const History& history, const Guarantee& guarantee);

// Either answer has been checked. Throws Stopped.
bool holds(const History& history, const Guarantee& guarantee, const CheckOptions& options = {});

// The problem as SMT-LIB, which is satisfiable exactly if the guarantee holds. Throws Stopped.
std::string to_smtlib(const History& history, const Guarantee& guarantee,
                      const CheckOptions& options = {});

}  // namespace isoproof
