cmake_minimum_required(VERSION 3.18)
project(example LANGUAGES C CXX)

find_package(leapwave REQUIRED)
add_executable(example main.cc)
target_link_libraries(example leapwave::leapwave)
