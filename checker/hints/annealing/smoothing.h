// Where thousands of clients overlap, or there is no clock, the file says little about the order of
// commits. But a transaction mostly reads what was committed shortly before it, so those that read
// from each other are close. Averaging each one's moment with its neighbours', again and again,
// cancels most of the noise (Laplacian smoothing).
#pragma once

#include "checker/hints/annealing/commit_times.h"

namespace isoproof::guessing {

void smooth(CommitTimes& moments, const Deadline& deadline);

}  // namespace isoproof::guessing
