find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
# An enclosing project may have brought its own.
if(NOT TARGET fmt::fmt)
  find_package(fmt REQUIRED)
endif()
find_package(ZLIB REQUIRED)
pkg_check_modules(Z3 REQUIRED IMPORTED_TARGET z3)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)
