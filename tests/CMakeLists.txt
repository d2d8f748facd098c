# unit/test_NAME.c runs as one process, parallel/test_NAME.c once on 21 ranks, and
# program/test_NAME.py drives the built program. Each is the ctest test FOLDER.NAME.
pkg_check_modules(CUNIT IMPORTED_TARGET cunit)
if(NOT CUNIT_FOUND)
  message(STATUS "CUnit is missing, so the tests are left out")
  return()
endif()
find_program(MATHULL_PYTHON python3 HINTS /usr/bin)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC mathull_core PkgConfig::CUNIT)
target_link_options(test_support PUBLIC LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)

set(launch ${CMAKE_CURRENT_SOURCE_DIR}/launch)
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     unit/test_*.c parallel/test_*.c program/test_*.py)
foreach(source ${tests})
  string(REGEX REPLACE "^(.*)/test_(.*)\\..*$" "\\1.\\2" name ${source})
  if(name MATCHES "^program")
    add_test(NAME ${name} COMMAND ${MATHULL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${source})
  else()
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
    if(name MATCHES "^parallel")
      add_test(NAME ${name} COMMAND ${launch} 21 $<TARGET_FILE:${name}>)
    else()
      add_test(NAME ${name} COMMAND ${name})
    endif()
  endif()
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
      "MATHULL=$<TARGET_FILE:mathull_cli>;MPIEXEC=${MPIEXEC_EXECUTABLE}")
endforeach()
target_link_libraries(unit.geo PRIVATE PkgConfig::PROJ) # for its geodesics
