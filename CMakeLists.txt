cmake_minimum_required(VERSION 3.18)

set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for deal.II's debug library")
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(leapwave VERSION 1.0.0 LANGUAGES C CXX)

option(LEAPWAVE_TESTS "Build the tests" ON)
include(cmake/toolchain.cmake)

file(GLOB sources CONFIGURE_DEPENDS source/*/*.cc source/physics/*/*.cc)
add_library(leapwave_core STATIC ${sources})
leapwave_setup_target(leapwave_core)
leapwave_precompile_headers(leapwave_core)
target_compile_definitions(leapwave_core PRIVATE LEAPWAVE_VERSION="${PROJECT_VERSION}")
include(cmake/kernel.cmake)
include(cmake/gmsh.cmake)
include(cmake/netcdf.cmake)

add_executable(leapwave source/main.cc)
leapwave_setup_target(leapwave)
target_link_libraries(leapwave leapwave_core)

add_subdirectory(benchmarks)

if(LEAPWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/install.cmake)
