find_package(GTest REQUIRED)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*.cc unit/*/*.cc)
add_executable(unit_tests ${unit_tests})
leapwave_setup_target(unit_tests)
target_include_directories(unit_tests PRIVATE unit)
target_compile_definitions(unit_tests PRIVATE LEAPWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(unit_tests leapwave_core GTest::gtest)
add_test(NAME unit COMMAND unit_tests)
