#include "encodings/predecessors.h"

namespace isoproof {

void Predecessors::add(PointId point, TxnId owner) {
  if (point == solver::kOrigin) return;
  members_.push_back(
      {point, encoding_.is_optional(owner) ? encoding_.commit(owner) : kNone<PointId>});
}

void Predecessors::raise_to(PointId point, TxnId owner) {
  if (!encoding_.is_optional(owner)) members_.clear();
  add(point, owner);
}

void Predecessors::put_before(PointId point, TxnId t) {
  if (members_.size() > 1) {
    const PointId link = encoding_.add_point({Role::link, t}, encoding_.problem.when(point), false);
    encoding_.links.emplace_back(link, rule_);
    connect(link, t);
    members_.assign(1, {link, kNone<PointId>});
  }
  connect(point, t);
}

void Predecessors::connect(PointId point, TxnId t) {
  for (const Member& member : members_) {
    if (member.condition == kNone<PointId>) {
      encoding_.problem.before(member.point, point, because(rule_, t));
    } else {
      // No point follows itself, so then the two cannot both be in the order.
      const PointId overtaken = member.point == point ? solver::kEnd : member.point;
      encoding_.problem.forbid({{point, overtaken}, {member.condition, solver::kEnd}},
                               because(rule_, t));
    }
  }
}

}  // namespace isoproof
