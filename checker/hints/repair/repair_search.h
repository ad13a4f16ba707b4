// A local search for a witness, at the levels where a transaction must see what it depends on, or
// some prefix of the order that holds its session's past.
//
// Lemmas are slow there when values repeat or many clients overlap: a long path of guesses leads to
// a missed write, and clause learning always blames the last of them. This search blames one at
// random, the likelier the less it disturbs, as WalkSAT does (Selman, Kautz and Cohen, 1994). It
// can refute nothing, and what it finds is replayed like any witness.
#pragma once

#include <optional>
#include <span>

#include "encodings/sources.h"
#include "model/execution.h"
#include "model/level.h"
#include "support/resumable.h"

namespace isoproof::guessing {

bool can_repair(const Sources& sources, const Guarantee& guarantee);

// Gives up after some hundreds of passes' worth of work. Throws Stopped.
Resumable<std::optional<Execution>> repair(const Sources& sources, std::span<const TxnId> order,
                                           const Guarantee& guarantee, Deadline deadline);

}  // namespace isoproof::guessing
