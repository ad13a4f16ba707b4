# Two components, which CPack makes the Debian packages isoproof and libisoproof-dev.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

if(ISOPROOF_PROGRAM)
  install(TARGETS isoproof COMPONENT program)
  install(FILES ${PROJECT_BINARY_DIR}/isoproof.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
          COMPONENT program)
  install(FILES packaging/isoproof.bash RENAME isoproof
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT program)
  install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT program OPTIONAL)
  install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT program)
endif()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/isoproof)
install(TARGETS isoproof_api isoproof_evidence isoproof_formats isoproof_checker
                isoproof_classical isoproof_kernel
                isoproof_encodings isoproof_solver isoproof_model isoproof_support
        EXPORT isoproof-targets
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/isoproof COMPONENT library
        FILE_SET HEADERS COMPONENT library)
install(EXPORT isoproof-targets NAMESPACE isoproof:: DESTINATION ${config_folder} COMPONENT library)
write_basic_package_version_file(isoproof-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES packaging/isoproof-config.cmake ${PROJECT_BINARY_DIR}/isoproof-config-version.cmake
        DESTINATION ${config_folder} COMPONENT library)
