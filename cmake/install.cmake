# The shared library, what `cmake --install` installs, and the Debian package.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(staging ${PROJECT_BINARY_DIR}/packaging)

# Shared, so that a program that uses it needs neither deal.II's headers nor its compiler flags.
add_library(leapwave_shared SHARED $<TARGET_OBJECTS:leapwave_core>)
target_link_libraries(leapwave_shared PRIVATE leapwave_core)
target_compile_features(leapwave_shared INTERFACE cxx_std_20)
leapwave_choose_linker(leapwave_shared PRIVATE)
set_target_properties(leapwave_shared PROPERTIES
  OUTPUT_NAME leapwave EXPORT_NAME leapwave LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
# Whatever has built the solver can be installed.
add_dependencies(leapwave leapwave_shared)

# On a cluster, deal.II lies outside the loader's path.
set_target_properties(leapwave leapwave_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS leapwave)
install(TARGETS leapwave_shared EXPORT leapwave INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/leapwave/leapwave.h include/leapwave/deal.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/leapwave)
install(FILES include/leapwave/base/errors.h include/leapwave/base/figures.h
              include/leapwave/base/point.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/leapwave/base)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/leapwave)
install(EXPORT leapwave NAMESPACE leapwave:: FILE leapwaveTargets.cmake DESTINATION ${config_dir})
string(TOUPPER ${CMAKE_BUILD_TYPE} deal_ii_build)
if(NOT DEAL_II_BUILD_TYPE MATCHES ${CMAKE_BUILD_TYPE})
  string(TOUPPER ${DEAL_II_BUILD_TYPE} deal_ii_build)
endif()
configure_file(packaging/leapwaveConfig.cmake.in ${staging}/leapwaveConfig.cmake @ONLY)
write_basic_package_version_file(${staging}/leapwaveConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${staging}/leapwaveConfig.cmake ${staging}/leapwaveConfigVersion.cmake
        DESTINATION ${config_dir})

# The launcher finds its modules by a relative path, so an installed tree can be moved.
set(data_dir ${CMAKE_INSTALL_DATADIR}/leapwave)
file(RELATIVE_PATH modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/leapwave)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/leapwave-report)
file(READ report/leapwave-report launcher)
string(REPLACE "parent / \".\"" "parent / \"${modules}\"" launcher "${launcher}")
if(LEAPWAVE_PYTHON)
  string(REPLACE "#!/usr/bin/python3" "#!${LEAPWAVE_PYTHON}" launcher "${launcher}")
endif()
file(WRITE ${staging}/leapwave-report "${launcher}")
install(PROGRAMS ${staging}/leapwave-report TYPE BIN)
install(DIRECTORY report/leapwave_report DESTINATION ${data_dir} PATTERN __pycache__ EXCLUDE)

install(DIRECTORY parameters/ examples/ DESTINATION ${data_dir}/examples
        PATTERN output EXCLUDE PATTERN build EXCLUDE)
install(DIRECTORY docs/ TYPE DOC)
install(FILES CITATION.cff LICENSE packaging/copyright TYPE DOC)
install(FILES packaging/completion.bash RENAME leapwave
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES packaging/completion.bash RENAME leapwave-report
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
foreach(page leapwave.1 leapwave-report.1)
  configure_file(packaging/${page} ${staging}/${page} @ONLY)
  execute_process(COMMAND gzip -9 --no-name --keep --force ${staging}/${page})
  install(FILES ${staging}/${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The leapwave developers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "wave equation solver with local time steps and error bounds")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves for acoustic and elastic waves in up to three dimensions by finite elements
and leapfrog on a changing mesh. Holds the solver, its report generator,
example cases, and a C++ library with its headers.")
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/packaging/modes.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Open MPI needs its daemon from mpi-default-bin even for one rank.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "mpi-default-bin, python3 (>= 3.9), python3-matplotlib, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, g++, gmsh, libdeal.ii-dev, paraview")
include(CPack)
