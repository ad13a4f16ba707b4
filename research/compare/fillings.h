#pragma once

#include <functional>
#include <span>

#include "research/compare/sketch.h"

namespace isoproof::compare {

// Also gets the symmetries that leave the sketch as it is. Returns whether to go on.
using SketchVisitor = std::function<bool(const Sketch&, std::span<const Symmetry>)>;

// Every way to give a shape values and outcomes, once each up to symmetry: the regular ones, or for
// an irregular size the others. False if `visit` ended it.
bool for_each_filling(const Shape& shape, const SketchVisitor& visit);

}  // namespace isoproof::compare
