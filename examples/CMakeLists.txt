cmake_minimum_required(VERSION 3.18)
project(mathull_examples C)
find_package(mathull 1 REQUIRED)

foreach(example figures field shapes topology)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE mathull::mathull)
endforeach()
