#include "support/unknown_reason.h"

#include <system_error>

#include "support/deadline.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {

UnknownReason UnknownReason::current() {
  try {
    throw;
  } catch (const Stopped& stopped) {
    return {Kind::stopped, stopped.what()};
  } catch (const std::bad_alloc&) {
    return {Kind::out_of_memory, "out of memory"};
  } catch (const std::system_error&) {
    // No room for a thread's stack.
    return {Kind::out_of_memory, "out of memory"};
  } catch (const std::exception& error) {
    return {Kind::internal, "internal error: " + printable(error.what())};
  }
}

void UnknownReason::rethrow() const {
  if (kind == Kind::out_of_memory) throw std::bad_alloc();
  if (kind == Kind::internal) throw InternalError(reason);
  throw Stopped(reason);
}

}  // namespace isoproof
