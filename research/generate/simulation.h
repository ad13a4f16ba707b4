#pragma once

#include <functional>

#include "research/generate/generate.h"
#include "research/generate/log.h"

namespace isoproof::generating {

// Returns false to end the run.
using LogSink = std::function<bool(const LogEntry&)>;

// Runs concurrent clients against the store, and hands over each transaction when its client hears
// the outcome. Replies take time, so that order is near the order of commits, but not equal to it.
void simulate(const GenerateOptions& options, const LogSink& sink, const Deadline& deadline);

}  // namespace isoproof::generating
