#include "frontend/formats/output.h"

#include <ostream>

namespace isoproof {

void Output::put_value(const History& history, const Operation& op) {
  if (op.kind() != OpKind::read_list) {
    *this << history.datum(op.value());
    return;
  }
  Separator comma(", ");
  *this << '[';
  for (const ValueId element : history.elements(op.list())) {
    *this << comma() << history.datum(element);
  }
  *this << ']';
}

void Output::flush() {
  out_.write(buffer_.data(), static_cast<std::streamsize>(buffer_.size()));
  buffer_.clear();
}

}  // namespace isoproof
