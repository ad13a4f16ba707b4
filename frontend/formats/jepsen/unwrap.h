#pragma once

#include "frontend/formats/jepsen/value_shape.h"

namespace isoproof::jepsen {

// A :value, as its wrappings are taken off one by one.
struct Unwrapped {
  const Element* key = nullptr;
  const Element* value = nullptr;
  // Set once the two halves of a :cas have come apart.
  const Element* replacement = nullptr;
  bool is_cas = false;

  // Returns false, and changes nothing, if the value is not wrapped so. An invocation's often
  // isn't.
  bool unwrap(const Wrapping& wrapping, const Element& nil);
  // Takes apart [old new], {:from old :to new} and the like. Returns whether there are two halves.
  bool split_cas();
};

// What lies within the tag that jepsen.independent gives a key and a value.
const Element& without_tuple_tag(const Element& element);

// The operation as the workload within jepsen.independent sees it, or else as it is.
Record without_independent_key(const Record& record);

// False if the operation has a :key field, and its :value does not start with the same.
bool repeats_own_key(const Record& record);

}  // namespace isoproof::jepsen
