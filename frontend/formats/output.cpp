#include "frontend/formats/output.h"

#include <ostream>

namespace isoproof {

void Output::flush() {
  out_.write(buffer_.data(), static_cast<std::streamsize>(buffer_.size()));
  buffer_.clear();
}

}  // namespace isoproof
