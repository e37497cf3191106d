# Built on demand, by the scripts in this folder.
foreach(name baseline internals)
  add_executable(benchmark_${name} EXCLUDE_FROM_ALL ${name}.cc)
  leapwave_setup_target(benchmark_${name})
endforeach()
target_link_libraries(benchmark_internals leapwave_core)

# A test builds this example against the installed package. Here it has a command for the linters.
add_library(deal_example OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/examples/deal/main.cc)
leapwave_setup_target(deal_example)
