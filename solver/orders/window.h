#pragma once

#include <algorithm>
#include <cstdint>

#include "support/tuning.h"

namespace isoproof::solver {

// The search's assumption that two points keep their likely order if their `when` differs by
// more than some width. Without it, a wrong guess can be patched up by fetching a point from far
// ahead, and the damage shows only much later. Nothing learnt under it ever proves a violation.
class Window {
 public:
  // At a width of `span` it assumes nothing.
  Window(std::int64_t span, std::int64_t narrowest)
      : span_(span), narrowest_(narrowest), usual_(narrowest), width_(narrowest) {}

  bool is_open() const { return width_ >= span_; }
  std::int64_t width() const { return width_; }
  bool separates(std::int64_t earlier, std::int64_t later) const {
    return !is_open() && later - earlier > width_;
  }

  // The assumption has failed at `now`. Frequent failures raise the usual width too.
  void widen(std::int64_t now) {
    if (width_ == usual_ && now - changed_ < tuning::orders::kCalm * usual_)
      usual_ += usual_ / 2 + 1;
    width_ = std::min(span_, 2 * width_ + 1);
    changed_ = now;
  }

  // The search has got further than ever.
  void advance(std::int64_t now) {
    if (width_ > usual_ && now - changed_ > usual_) {
      width_ = usual_;
    } else if (usual_ > narrowest_ && now - changed_ > 4 * tuning::orders::kCalm * usual_) {
      width_ = usual_ = std::max(narrowest_, usual_ * 3 / 4);
      changed_ = now;
    }
  }

 private:
  std::int64_t span_;
  std::int64_t narrowest_;
  std::int64_t usual_;
  std::int64_t width_;
  std::int64_t changed_ = 0;
};

}  // namespace isoproof::solver
