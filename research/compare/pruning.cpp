#include "research/compare/pruning.h"

namespace isoproof::compare {
namespace {

template <typename Predicate>
std::size_t count_steps(const Shape& shape, const Predicate& matches) {
  std::size_t count = 0;
  for (std::size_t step = 0; step < shape.steps.size(); ++step) count += matches(step) ? 1 : 0;
  return count;
}

// Where the order of reads matters, one between the two may depend on both.
bool repeats_a_read(const Sketch& sketch, std::size_t step, const Sensitivity& forbidder) {
  const Shape& shape = *sketch.shape;
  if (shape.steps[step].kind != Step::Kind::outside_read) return false;
  return count_steps(shape, [&](std::size_t earlier) {
           return earlier < step && shape.owners[earlier] == shape.owners[step] &&
                  shape.steps[earlier] == shape.steps[step] &&
                  sketch.contents[earlier] == sketch.contents[step] &&
                  (earlier + 1 == step || !forbidder.read_order);
         }) > 0;
}

bool is_read_by_another(const Sketch& sketch, std::size_t t) {
  const Shape& shape = *sketch.shape;
  return count_steps(shape, [&](std::size_t write) {
           return shape.owners[write] == t && count_steps(shape, [&](std::size_t read) {
                                                return shape.owners[read] != t &&
                                                       sketch.shows(read, write);
                                              }) > 0;
         }) > 0;
}

// Whether the read says nothing about the write but that it came earlier. Any other read can force
// the writer to commit, order its elements or be wrong because of it, which ties the two together.
bool only_follows(const Sketch& sketch, std::size_t read, std::size_t write) {
  const Shape& shape = *sketch.shape;
  const auto rivals = [&](std::size_t other) {
    return other != write && shape.writes(other, shape.steps[read].key) &&
           (shape.owners[other] == shape.owners[write] || sketch.shows(read, other));
  };
  return shape.steps[read].kind == Step::Kind::outside_read &&
         sketch.contents[read] == sketch.contents[write] &&
         sketch.contents[read] != kInitialContent &&
         sketch.outcomes[shape.owners[write]] == Status::committed &&
         count_steps(shape, rivals) == 0;
}

}  // namespace

bool has_idle_step(const Shape& shape, const Sensitivity& forbidder) {
  for (std::size_t step = 0; step < shape.steps.size(); ++step) {
    const std::size_t key = shape.steps[step].key;
    const auto writes_key = [&](std::size_t other) { return shape.writes(other, key); };
    const auto uses_key = [&](std::size_t other) { return shape.steps[other].key == key; };
    const auto writes_too = [&](std::size_t other) {
      return shape.owners[other] == shape.owners[step] && shape.steps[other].writes();
    };
    // An irregular history may read a value that no one wrote.
    if (count_steps(shape, writes_key) == 0 && !shape.size.irregular) return true;
    if (shape.steps[step].writes() && count_steps(shape, uses_key) == 1 &&
        (!forbidder.any_write || count_steps(shape, writes_too) > 1)) {
      return true;
    }
  }
  return false;
}

bool has_idle_part(const Sketch& sketch, const Sensitivity& forbidder) {
  const Shape& shape = *sketch.shape;
  for (std::size_t step = 0; step < shape.steps.size(); ++step) {
    if (repeats_a_read(sketch, step, forbidder)) return true;
    const std::size_t t = shape.owners[step];
    if (sketch.outcomes[t] == Status::aborted && !shape.steps[step].writes()) return true;
    if (sketch.outcomes[t] != Status::committed && !is_read_by_another(sketch, t)) return true;
  }
  return false;
}

Precedence possible_conflicts(const Sketch& sketch) {
  const Shape& shape = *sketch.shape;
  Precedence arrows;
  for (std::size_t read = 0; read < shape.steps.size(); ++read) {
    if (shape.steps[read].writes()) continue;
    const std::size_t key = shape.steps[read].key;
    for (std::size_t write = 0; write < shape.steps.size(); ++write) {
      if (!shape.writes(write, key)) continue;
      if (!only_follows(sketch, read, write)) arrows.add(shape.owners[read], shape.owners[write]);
      if (!sketch.shows(read, write)) continue;
      arrows.add(shape.owners[write], shape.owners[read]);
      for (std::size_t other = 0; other < shape.steps.size(); ++other) {
        if (shape.writes(other, key)) arrows.add(shape.owners[other], shape.owners[write]);
      }
    }
  }
  return arrows;
}

}  // namespace isoproof::compare
