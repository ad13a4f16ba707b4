#include "solver/smtlib.h"

#include <fmt/core.h>

#include "solver/formula.h"

namespace isoproof::solver {
namespace {

class TextSink : public FormulaSink {
 public:
  TextSink(const Problem& problem, const Names& names)
      : names_(names), symbols_(problem.point_count()) {
    for (const PointId point : problem.points()) {
      if (point == kOrigin) continue;
      symbols_[point] = names.point(point);
      text_ += fmt::format("(declare-const {} Int)", symbols_[point]);
      if (point != kEnd && !problem.is_optional(point)) {
        text_ += fmt::format(" (assert (< {} {}))", symbols_[point], symbols_[kEnd]);
      }
      text_ += '\n';
    }
  }

  void begin_constraint(Reason reason) override {
    if (std::string comment = names_.reason(reason); comment != last_comment_) {
      text_ += fmt::format("; {}\n", comment);
      last_comment_ = std::move(comment);
    }
    open(Connective::any);
  }
  void end_constraint() override { text_ += fmt::format("(assert {})\n", pop()); }
  void open(Connective connective) override { open_.push_back({connective, 0, {}}); }
  void close() override { add(pop()); }
  void less(PointId a, PointId b) override {
    add(fmt::format("(< {} {})", symbols_[a], symbols_[b]));
  }

  std::string text() && { return std::move(text_); }

 private:
  struct Group {
    Connective connective;
    std::size_t size;
    std::string terms;
  };

  void add(const std::string& term) {
    Group& group = open_.back();
    if (group.size++ > 0) group.terms += ' ';
    group.terms += term;
  }

  // The standard gives `and` and `or` at least two arguments.
  std::string pop() {
    Group group = std::move(open_.back());
    open_.pop_back();
    const bool all = group.connective == Connective::all;
    if (group.size == 0) return all ? "true" : "false";
    if (group.size == 1) return std::move(group.terms);
    return fmt::format("({} {})", all ? "and" : "or", group.terms);
  }

  const Names& names_;
  IdVector<PointId, std::string> symbols_;
  std::vector<Group> open_;
  std::string last_comment_;
  std::string text_;
};

}  // namespace

std::string to_smtlib(const Problem& problem, const Names& names, const Deadline& deadline) {
  TextSink sink(problem, names);
  Formulas(problem, sink, deadline).write_new();
  return std::move(sink).text();
}

}  // namespace isoproof::solver
