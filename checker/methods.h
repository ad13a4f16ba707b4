// The methods, all behind one interface. One that does not suit the question gives up at once. None
// is trusted: each has its refutation checked before it answers, and its witness is replayed after.
#pragma once

#include <span>

#include "checker/question.h"

namespace isoproof {

// The search by orders or Z3, as the question's engine says.
Deciding by_encoding(Question question);
bool suits_states(const Question& question);
Deciding by_states(Question question);
Deciding by_beam(Question question);
Deciding by_definition(Question question);

// The hints. The first answers for the serializable levels, and gives suspects where it fails.
Deciding by_serial_guess(Question question);
Deciding by_counting(Question question);
Deciding by_opening(Question question);
Deciding by_single_keys(Question question);
Deciding by_repair(Question question);
Deciding by_annealing(Question question);

// A weak store breaks a level all the time, so a long history's opening is tried by itself first.
// It is empty for a short one, and where the writers of repeated values would bring in the rest.
std::vector<TxnId> opening_of(const Subject& subject);

// The quick methods, one after another, for a question of bounded effort.
Deciding by_quick_methods(Question question);
// The same on a small part, to refute the whole.
Deciding by_probing(Question question, std::vector<TxnId> part);

struct ScheduledMethod {
  Method method;
  Deciding (*decide)(Question);
  // How long a level has been open before it starts, in the time that an easy level takes.
  double wait;
  // Of the time, beside the other methods that are at work.
  double share = 1;
  // The level's other methods wait until it is done.
  bool goes_first = false;
  // It is also tried on the levels that only help those that were asked for.
  bool tries_helpers = false;
  // For how much of its time it may use the thread that is kept for the likely winners, in the same
  // unit as `wait`.
  double lead = 0;
};

// What the default engine tries on each level.
std::span<const ScheduledMethod> schedule();

}  // namespace isoproof
