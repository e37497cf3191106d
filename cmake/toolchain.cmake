# Compiler and linker settings that every target shares.

include(${CMAKE_CURRENT_LIST_DIR}/deal_features.cmake)

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The same objects make the program and the shared library.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
find_program(CCACHE ccache)
if(CCACHE)
  # Without these, ccache passes over every file that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()
find_program(MOLD mold)

option(LEAPWAVE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
if(LEAPWAVE_SANITIZE)
  set(sanitizer_flags -fsanitize=address,undefined -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# deal.II names a linker too, in a property that changes with its version. The last one counts.
function(leapwave_choose_linker target)
  if(MOLD)
    target_link_libraries(${target} ${ARGN} -fuse-ld=mold)
  endif()
endfunction()

# deal.II's flags override CMAKE_CXX_FLAGS, so ours follow them.
function(leapwave_setup_target target)
  deal_ii_setup_target(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(${target} PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX
                             $<$<CONFIG:Debug>:LEAPWAVE_ASSERTIONS>)
  target_compile_options(${target} PRIVATE -std=c++20 -Wno-missing-braces
                         $<$<CONFIG:Release>:-g0 -fno-unroll-loops -fno-unroll-all-loops>
                         $<$<CONFIG:Debug>:-O1 -g1> ${sanitizer_flags})
  leapwave_choose_linker(${target})
endfunction()

# The standard headers take half of the time that a small file takes to compile.
function(leapwave_precompile_headers target)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <filesystem> <fstream>
                            <functional> <map> <memory> <numeric> <optional> <set> <span>
                            <sstream> <string> <unordered_map> <vector> ${ARGN})
endfunction()
