cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "How to build")
project(deal_example LANGUAGES C CXX)

find_package(leapwave REQUIRED)
add_executable(deal_example main.cc)
target_link_libraries(deal_example leapwave::deal)
