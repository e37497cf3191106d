# The Gmsh library reads .msh files. deal.II does not always bring it along.

find_path(GMSH_INCLUDE_DIR gmsh.h HINTS ${GMSH_DIR} $ENV{GMSH_DIR} PATH_SUFFIXES include)
find_library(GMSH_LIBRARY gmsh HINTS ${GMSH_DIR} $ENV{GMSH_DIR} PATH_SUFFIXES lib lib64)
if(NOT GMSH_INCLUDE_DIR OR NOT GMSH_LIBRARY)
  message(FATAL_ERROR "The Gmsh library was not found. Install libgmsh-dev, or set GMSH_DIR.")
endif()
target_include_directories(leapwave_core SYSTEM PUBLIC ${GMSH_INCLUDE_DIR})
target_link_libraries(leapwave_core ${GMSH_LIBRARY})
