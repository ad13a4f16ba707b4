#pragma once

#include <vector>

#include "encodings/encoding.h"

namespace isoproof {

// A growing set of points that later points must follow, such as a session's transactions so far.
// Link points keep the number of constraints linear.
class Predecessors {
 public:
  Predecessors(Encoding& encoding, Rule rule) : encoding_(encoding), rule_(rule) {}

  void clear() { members_.clear(); }

  // The point counts only if `owner` is in the execution.
  void add(PointId point, TxnId owner);

  // Puts the whole set before `point`, which belongs to `t`.
  void put_before(PointId point, TxnId t);

  // The same as add(), for a point that already follows the whole set.
  void raise_to(PointId point, TxnId owner);

 private:
  struct Member {
    PointId point;
    // The commit of an optional owner, or kNone.
    PointId condition;
  };

  void connect(PointId point, TxnId t);

  Encoding& encoding_;
  Rule rule_;
  std::vector<Member> members_;
};

}  // namespace isoproof
