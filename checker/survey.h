// Decides several levels at once, on the threads of the pool. What is found for one is tried on the
// others: a witness is replayed for all that it may serve, a violation settles every stronger
// level, and its suspects are probed at the rest.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "checker/agenda.h"

namespace isoproof {

// Is handed the answers that have been settled since its last call.
using AnswerTaker = std::function<void(std::span<Answer* const>)>;

// One answer for each guarantee. Running out of time or memory gives "unknown". If it takes longer
// than a person waits, `meanwhile` is called on one of its threads, though never on two at once.
std::vector<Answer> survey(const Subject& subject, std::span<const Guarantee> guarantees,
                           const CheckOptions& options, const AnswerTaker& meanwhile = nullptr);

// Decides with all methods, unless the effort is bounded. Then it may be "unknown", and a witness
// has not been replayed. Throws Stopped.
Decision decide(const Subject& subject, const Guarantee& guarantee, const CheckOptions& options,
                solver::Effort effort = solver::Effort::unbounded);

}  // namespace isoproof
