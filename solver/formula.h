// The meaning of each constraint in difference logic. Z3 and SMT-LIB files both get it from here.
#pragma once

#include "solver/problem.h"
#include "support/deadline.h"
#include "support/groups.h"

namespace isoproof::solver {

// Receives formulas as nested calls. Every atom is a strict comparison and none is negated, so a
// model's ties can be broken in any way.
class FormulaSink {
 public:
  enum class Connective : std::uint8_t { all, any };

  virtual ~FormulaSink() = default;
  // A constraint is the disjunction of what comes between these two calls.
  virtual void begin_constraint(Reason reason) = 0;
  virtual void end_constraint() = 0;
  virtual void open(Connective connective) = 0;
  virtual void close() = 0;
  // Neither is the origin.
  virtual void less(PointId a, PointId b) = 0;
};

// It is left to the sink to put every point that is not optional before the end.
class Formulas {
 public:
  Formulas(const Problem& problem, FormulaSink& sink, const Deadline& deadline);

  // The plain encoding: all the constraints that earlier calls have not written.
  void write_new();

  void write(const Before& constraint);
  void write(const Forbidden& constraint);
  // What a constraint asks of one writer of its cell. Over all writers, that is the constraint.
  void write(const Untouched& constraint, PointId writer);
  // `writer` may be the origin. It is none of `sources`, which are those that are still possible.
  void write(const OneOf& constraint, std::span<const PointId> sources, PointId writer);

 private:
  void write(const OneOf& constraint);
  void outside(PointId writer, PointId from, PointId to);
  void left_out(PointId point);

  const Problem& problem_;
  FormulaSink& sink_;
  Pacer pacer_;
  Groups<CellId, PointId> writers_;
  bool started_ = false;
  std::size_t forbiddens_written_ = 0;
};

}  // namespace isoproof::solver
