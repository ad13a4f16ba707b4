#include "research/compare/comparison.h"

#include <fmt/core.h>

#include "evidence/check.h"
#include "research/classical/classical.h"
#include "research/compare/separation.h"
#include "support/errors.h"

namespace isoproof {
namespace {

using compare::Question;
using compare::Size;

Result confirm(const History& history, const Guarantee& guarantee, Verdict expected,
               const Deadline& deadline) {
  Result result =
      check(history, guarantee,
            {.deadline = deadline, .threads = 1, .definition = find_classical_execution});
  if (result.verdict == expected) return result;
  deadline.check();
  throw InternalError(fmt::format("check does not confirm the search's verdict on {}. {}",
                                  guarantee.name(), result.reason));
}

std::optional<Separator> search(const Question& question, const Size& size,
                                std::uint64_t& examined) {
  compare::Answer answer = compare::separate(question, size);
  examined += answer.examined;
  if (!answer.history) return std::nullopt;
  confirm(*answer.history, question.allower, Verdict::holds, question.deadline);
  Result result =
      confirm(*answer.history, question.forbidder, Verdict::violated, question.deadline);
  return Separator{std::move(*answer.history), std::move(result.counterexamples.front())};
}

void announce(const SearchOptions& options, const Size& size) {
  options.deadline.check();
  if (options.progress) options.progress(size.transactions, size.operations);
}

}  // namespace

std::string_view Comparison::relation() const {
  if (only_first && only_second) return "incomparable";
  if (!stopped.empty()) return "unknown";
  if (only_first) return "weaker";
  return only_second ? "stronger" : "equivalent";
}

// The two directions take turns, so that a long search in one never holds up the other's answer.
Comparison compare_guarantees(const Guarantee& first, const Guarantee& second, const Bounds& bounds,
                              const SearchOptions& options) {
  bounds.validate();
  Comparison result{bounds.tightened()};
  const Question forward{first, second, result.bounds, options.deadline};
  const Question backward{second, first, result.bounds, options.deadline};
  try {
    for (const Size& size : compare::sizes_within(result.bounds)) {
      if (result.only_first && result.only_second) break;
      announce(options, size);
      if (!result.only_first) result.only_first = search(forward, size, result.examined);
      if (!result.only_second) result.only_second = search(backward, size, result.examined);
    }
  } catch (const Stopped& stop) {
    result.stopped = stop.what();
  }
  return result;
}

std::optional<Separator> find_separator(const Guarantee& allower, const Guarantee& forbidder,
                                        const Bounds& bounds, const SearchOptions& options) {
  bounds.validate();
  const Question question{allower, forbidder, bounds.tightened(), options.deadline};
  std::uint64_t examined = 0;
  for (const Size& size : compare::sizes_within(question.bounds)) {
    announce(options, size);
    if (std::optional<Separator> found = search(question, size, examined)) return found;
  }
  return std::nullopt;
}

}  // namespace isoproof
