#pragma once

#include <gtest/gtest.h>

#include <string>

#include "evidence/check.h"
#include "tests/histories/random_history.h"

namespace isoproof::tests {

// Whether the result has the expected verdict, and its evidence stands: a witness replays, and each
// counterexample violates the guarantee, also when stripped, is minimal, and is like no other.
testing::AssertionResult is_proven(const History& history, const Result& result, bool holds);

// The evidence takes as long as it needs, so that no test depends on the speed of the machine.
CheckOptions unhurried(CheckOptions options = {});

CheckOptions with_only(Method method);

// The default engine, half the time so impatient that small histories reach its later steps.
CheckOptions random_options(Dice& dice);

// Enough to repeat a check by hand.
std::string recipe(const History& history, const Guarantee& guarantee,
                   const CheckOptions& options = {});

}  // namespace isoproof::tests
