# The NetCDF library reads Exodus II files.

find_path(NETCDF_INCLUDE_DIR netcdf_mem.h HINTS ${NETCDF_DIR} $ENV{NETCDF_DIR}
          PATH_SUFFIXES include)
find_library(NETCDF_LIBRARY netcdf HINTS ${NETCDF_DIR} $ENV{NETCDF_DIR} PATH_SUFFIXES lib lib64)
if(NOT NETCDF_INCLUDE_DIR OR NOT NETCDF_LIBRARY)
  message(FATAL_ERROR "The NetCDF library was not found. Install libnetcdf-dev, or set NETCDF_DIR.")
endif()
target_include_directories(leapwave_core SYSTEM PUBLIC ${NETCDF_INCLUDE_DIR})
target_link_libraries(leapwave_core ${NETCDF_LIBRARY})
