#pragma once

#include <functional>
#include <span>

#include "checker/result.h"
#include "model/sub_history.h"

namespace isoproof {

// Takes out of a minimal counterexample the operations that it can do without. It is likely to need
// only the keys of `suspects`. If `violates` throws, what has been reached still stands.
void strip_operations(Counterexample& counterexample, const SubHistories& parts,
                      const Guarantee& guarantee, std::span<const OpId> suspects,
                      const std::function<bool(const SubHistory&)>& violates);

}  // namespace isoproof
