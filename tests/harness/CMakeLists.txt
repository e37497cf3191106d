# Each NAME.prm runs through deal.II's harness, which compares what the driver prints with
# NAME.output, and on N ranks with NAME.mpirun=N.output.
add_executable(convergence_driver driver.cc)
leapwave_setup_target(convergence_driver)
target_link_libraries(convergence_driver leapwave_core)

set(TEST_TARGET convergence_driver)
set(TEST_TIME_LIMIT ${test_timeout})
deal_ii_pickup_tests()
get_property(harness_tests DIRECTORY PROPERTY TESTS)
set_property(TEST ${harness_tests} APPEND PROPERTY ENVIRONMENT "${test_environment}")
# Ranks that wait for each other crawl on cores that other tests use.
list(FILTER harness_tests INCLUDE REGEX mpirun)
set_tests_properties(${harness_tests} PROPERTIES RUN_SERIAL ON)
