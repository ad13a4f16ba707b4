#include "frontend/record/library.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "support/errors.h"

namespace isoproof {

Library::Library(const char* file, const char* package)
    : handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
  if (handle_ != nullptr) return;
  throw InputError(fmt::format(
      "cannot load the database's client library: {} (on Debian, install {})", dlerror(), package));
}

bool Library::has(const char* symbol) const { return dlsym(handle_, symbol) != nullptr; }

void* Library::find(const char* symbol) const {
  if (void* address = dlsym(handle_, symbol)) return address;
  throw InputError(fmt::format("the database's client library is too old: {}", dlerror()));
}

}  // namespace isoproof
