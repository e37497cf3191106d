# Built on demand, by the scripts in this folder.
foreach(name baseline internals)
  add_executable(benchmark_${name} EXCLUDE_FROM_ALL ${name}.cc)
  leapwave_setup_target(benchmark_${name})
endforeach()
target_link_libraries(benchmark_internals leapwave_core)
