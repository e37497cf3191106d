# source/kernel/simd is compiled once for each instruction set, into a namespace of that name.

file(GLOB simd_sources CONFIGURE_DEPENDS source/kernel/simd/*.cc)

function(leapwave_add_kernel namespace name lanes)
  set(target leapwave_kernel_${namespace})
  add_library(${target} OBJECT ${simd_sources})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(${target} PRIVATE LEAPWAVE_SIMD=${namespace}
                             LEAPWAVE_SIMD_NAME="${name}" LEAPWAVE_SIMD_LANES=${lanes}
                             LEAPWAVE_SIMD_NUMBER=double)
  target_compile_options(${target} PRIVATE -std=c++20 -O2 -ffp-contract=fast -fno-math-errno
                         -fopenmp-simd -Wall -Wextra ${ARGN} ${sanitizer_flags})
  target_sources(leapwave_core PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

leapwave_add_kernel(portable portable 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  leapwave_add_kernel(avx2 AVX2 4 -mavx2 -mfma)
  leapwave_add_kernel(avx512 AVX-512 8 -mavx512f -mavx512vl -mfma -mprefer-vector-width=512)
endif()
