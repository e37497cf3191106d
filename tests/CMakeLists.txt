find_package(GTest REQUIRED)
find_program(LEAPWAVE_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python that has matplotlib")
find_program(LEAPWAVE_MPIEXEC NAMES mpirun mpiexec REQUIRED)

# Open MPI is to run as root, as in containers, with more ranks than cores, and to start quickly.
set(test_environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_ess_singleton_isolated=1
    LEAPWAVE=$<TARGET_FILE:leapwave> LEAPWAVE_BUILD=${PROJECT_BINARY_DIR}
    MPIEXEC=${LEAPWAVE_MPIEXEC} PYTHONDONTWRITEBYTECODE=1)

if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT LEAPWAVE_SANITIZE)
  set(instrumented OFF)
  set(test_timeout 1800)
else()
  set(instrumented ON)
  set(test_timeout 14400)
endif()

function(leapwave_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}" TIMEOUT ${test_timeout})
endfunction()

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*.cc unit/*/*.cc)
add_executable(unit_tests ${unit_tests})
leapwave_setup_target(unit_tests)
leapwave_precompile_headers(unit_tests <random> <gtest/gtest.h>)
target_include_directories(unit_tests PRIVATE unit)
target_compile_definitions(unit_tests PRIVATE LEAPWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(unit_tests leapwave_core GTest::gtest)

# The operator's loops in single precision, with the lanes of the portable kernel.
add_library(single_precision_kernel OBJECT ../source/kernel/simd/operator_loops.cc
            ../source/kernel/simd/solid_operator_loops.cc)
target_include_directories(single_precision_kernel PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(single_precision_kernel PRIVATE LEAPWAVE_SIMD=single
                           LEAPWAVE_SIMD_LANES=2 LEAPWAVE_SIMD_NUMBER=float)
target_compile_options(single_precision_kernel PRIVATE -std=c++20 -O0)
target_link_libraries(unit_tests single_precision_kernel)

leapwave_add_test(unit unit_tests --gtest_brief=1)

# A suite with "Parallel" in its name also runs on several ranks.
foreach(n_ranks 2 3)
  leapwave_add_test(unit/${n_ranks}_ranks ${LEAPWAVE_MPIEXEC} -n ${n_ranks}
                    $<TARGET_FILE:unit_tests> --gtest_brief=1 --gtest_filter=*Parallel*.*)
  set_tests_properties(unit/${n_ranks}_ranks PROPERTIES PROCESSORS ${n_ranks})
endforeach()

# This test ends its program, so it runs by itself.
leapwave_add_test(unit/stuck_callback ${LEAPWAVE_MPIEXEC} -n 2 $<TARGET_FILE:unit_tests>
                  --gtest_also_run_disabled_tests --gtest_filter=DISABLED_StuckCallback.*)
set_tests_properties(unit/stuck_callback PROPERTIES PROCESSORS 2 TIMEOUT 120
                     PASS_REGULAR_EXPRESSION "The estimator threw on rank 1: alone")

# Each FOLDER/test_NAME.py is a unittest file, and becomes the test FOLDER/NAME.
file(GLOB python_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
if(instrumented)
  list(FILTER python_tests EXCLUDE REGEX "^packaging/") # Only a plain release build is packaged.
endif()
foreach(file ${python_tests})
  string(REGEX MATCH "^(.*)/test_(.*)\\.py$" whole ${file})
  leapwave_add_test(${CMAKE_MATCH_1}/${CMAKE_MATCH_2} ${LEAPWAVE_PYTHON} -m unittest discover -v
                    -s ${CMAKE_CURRENT_SOURCE_DIR}/${CMAKE_MATCH_1} -p test_${CMAKE_MATCH_2}.py)
endforeach()

add_subdirectory(harness)
