// Which variable to decide next: the one that has been in the most conflicts of late (VSIDS;
// Moskewicz et al., 2001). They are kept in a binary heap.
#pragma once

#include "solver/clauses/literals.h"

namespace isoproof::solver {

class Activity {
 public:
  void add_variable() {
    places_.push_back(kOutside);
    insert(scores_.add(0));
  }

  void bump(Variable variable) {
    scores_[variable] += increment_;
    if (places_[variable] != kOutside) rise(variable, places_[variable]);
  }

  void decay(double factor) {
    increment_ /= factor;
    if (increment_ < kLargest) return;
    for (double& score : scores_) score /= kLargest;
    increment_ /= kLargest;
  }

  void insert(Variable variable) {
    if (places_[variable] != kOutside) return;
    heap_.push_back(variable);
    rise(variable, heap_.size() - 1);
  }

  // kNone if there is none.
  Variable pop() {
    if (heap_.empty()) return kNone<Variable>;
    const Variable top = heap_.front();
    const Variable last = heap_.back();
    heap_.pop_back();
    std::size_t place = 0;
    for (std::size_t child = 1; child < heap_.size(); place = child, child = 2 * child + 1) {
      if (child + 1 < heap_.size() && scores_[heap_[child + 1]] > scores_[heap_[child]]) ++child;
      if (scores_[heap_[child]] <= scores_[last]) break;
      put(heap_[child], place);
    }
    if (!heap_.empty()) put(last, place);
    places_[top] = kOutside;
    return top;
  }

 private:
  static constexpr std::uint32_t kOutside = 0xffffffffU;
  static constexpr double kLargest = 1e100;

  void put(Variable variable, std::size_t place) {
    heap_[place] = variable;
    places_[variable] = static_cast<std::uint32_t>(place);
  }

  void rise(Variable variable, std::size_t place) {
    for (; place > 0 && scores_[heap_[(place - 1) / 2]] < scores_[variable];
         place = (place - 1) / 2)
      put(heap_[(place - 1) / 2], place);
    put(variable, place);
  }

  IdVector<Variable, double> scores_;
  IdVector<Variable, std::uint32_t> places_;
  std::vector<Variable> heap_;
  double increment_ = 1;
};

}  // namespace isoproof::solver
