#include "solver/formula.h"

#include <algorithm>

namespace isoproof::solver {

using Connective = FormulaSink::Connective;

Formulas::Formulas(const Problem& problem, FormulaSink& sink, const Deadline& deadline)
    : problem_(problem),
      sink_(sink),
      pacer_(deadline),
      writers_(problem.cell_count(), [&](const auto& emit) {
        for (const Write& write : problem.writes()) emit(write.cell, write.writer);
      }) {}

void Formulas::write_new() {
  if (!started_) {
    for (const Before& constraint : problem_.befores()) write(constraint);
    for (const Untouched& constraint : problem_.untoucheds()) {
      for (const PointId writer : writers_[constraint.cell]) write(constraint, writer);
    }
    for (const OneOf& constraint : problem_.one_ofs()) write(constraint);
    started_ = true;
  }
  while (forbiddens_written_ < problem_.forbiddens().size()) {
    write(problem_.forbiddens()[forbiddens_written_++]);
  }
}

void Formulas::left_out(PointId point) {
  if (problem_.is_optional(point)) sink_.less(kEnd, point);
}

void Formulas::outside(PointId writer, PointId from, PointId to) {
  pacer_.tick();
  if (from != kOrigin) sink_.less(writer, from);
  sink_.less(to, writer);
}

void Formulas::write(const Before& constraint) {
  pacer_.tick();
  sink_.begin_constraint(constraint.reason);
  left_out(constraint.later);
  sink_.less(constraint.earlier, constraint.later);
  sink_.end_constraint();
}

void Formulas::write(const Untouched& constraint, PointId writer) {
  if (writer == constraint.from || writer == constraint.to) return;
  sink_.begin_constraint(constraint.reason);
  outside(writer, constraint.from, constraint.to);
  if (problem_.is_optional(constraint.to)) left_out(writer);
  sink_.end_constraint();
}

// If the writer comes before the point, some source comes between them.
void Formulas::write(const OneOf& constraint, std::span<const PointId> sources, PointId writer) {
  sink_.begin_constraint(constraint.reason);
  left_out(constraint.at);
  if (writer != kOrigin) sink_.less(constraint.at, writer);
  for (const PointId source : sources) {
    pacer_.tick();
    if (source == constraint.at || source == kOrigin) continue;
    sink_.open(Connective::all);
    if (writer != kOrigin) sink_.less(writer, source);
    sink_.less(source, constraint.at);
    sink_.close();
  }
  sink_.end_constraint();
}

// Some source comes earlier, and only sources write the cell between it and the point.
void Formulas::write(const OneOf& constraint) {
  const std::span<const PointId> sources = problem_.sources(constraint);
  sink_.begin_constraint(constraint.reason);
  left_out(constraint.at);
  for (const PointId source : sources) {
    if (source == constraint.at) continue;
    sink_.open(Connective::all);
    if (source != kOrigin) sink_.less(source, constraint.at);
    for (const PointId writer : writers_[constraint.cell]) {
      if (writer == constraint.at || std::ranges::binary_search(sources, writer)) continue;
      sink_.open(Connective::any);
      outside(writer, source, constraint.at);
      sink_.close();
    }
    sink_.close();
  }
  sink_.end_constraint();
}

void Formulas::write(const Forbidden& constraint) {
  pacer_.tick();
  const std::span<const Precedence> all = problem_.precedences(constraint);
  const auto may_hold = [&](Precedence p) { return p.later != kOrigin && p.later != p.earlier; };
  if (!std::ranges::all_of(all, may_hold)) return;
  sink_.begin_constraint(constraint.reason);
  for (const auto& [earlier, later] : all) {
    if (earlier == kOrigin) continue;
    sink_.less(later, earlier);
    if (problem_.is_optional(later)) left_out(earlier);
  }
  sink_.end_constraint();
}

}  // namespace isoproof::solver
