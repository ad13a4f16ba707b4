# `cpack` in the build folder makes the Debian packages isoproof and libisoproof-dev.
if(NOT ISOPROOF_INSTALL)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "isoproof maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME isoproof)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
    "Decides which guarantees a history of transactions keeps, with a witness or a
minimal counterexample, and records such histories from live databases.")
# dpkg-shlibdeps cannot see the libraries that are loaded on first use.
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS "libpq5, libmariadb3, libsqlite3-0")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libisoproof-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The C++ header, static library and CMake package.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "libfmt-dev, libz3-dev, libzstd-dev, pkg-config, zlib1g-dev")

include(CPack)
