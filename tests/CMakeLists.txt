# unit/test_NAME.c runs as one process, parallel/test_NAME.c under MPI, and program/test_NAME.py
# drives the built program. Each is the ctest test FOLDER.NAME. A parallel test runs again as
# threads.NAME, where many ranks cost little.
pkg_check_modules(CUNIT IMPORTED_TARGET cunit)
if(NOT CUNIT_FOUND)
  message(STATUS "CUnit is missing, so the tests are left out")
  return()
endif()
find_program(MATHULL_PYTHON python3 HINTS /usr/bin)
set(MATHULL_TEST_RANKS 7 CACHE STRING "Processes that the parallel tests have to form teams of")
set(MATHULL_TEST_THREADS 21 CACHE STRING "Threads that they have to form teams of")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC mathull_core PkgConfig::CUNIT)
target_link_options(test_support PUBLIC LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free)
target_link_options(test_support PUBLIC $<$<C_COMPILER_ID:GNU>:-fno-lto>)

# Other builds compile these. Naming them here tells clang-tidy their flags.
file(GLOB other_sources CONFIGURE_DEPENDS fuzz/*.c ../examples/*.c ../benchmarks/*/*.c)
add_library(linted_only OBJECT EXCLUDE_FROM_ALL ${other_sources})
target_link_libraries(linted_only PRIVATE mathull_core)

add_library(yield_when_idle MODULE yield_when_idle.c)
target_link_libraries(yield_when_idle PRIVATE ${CMAKE_DL_LIBS})

set(environment MATHULL=$<TARGET_FILE:mathull_cli> MPIEXEC=${MPIEXEC_EXECUTABLE})
if(MPI_C_LIBRARIES MATCHES "mpich")
  list(APPEND environment LD_PRELOAD=$<TARGET_FILE:yield_when_idle>)
endif()
if(MATHULL_SANITIZE OR MATHULL_SANITIZE_THREADS)
  list(APPEND environment MATHULL_SANITIZED=1)
endif()

# Threads cannot run a test that calls MPI, or whose ranks would share a variable.
function(add_test_on_threads name source)
  file(STRINGS ${source} obstacles REGEX "MPI_[A-Z][a-z_]+\\(|^ *static [^(]*[;=]")
  list(FILTER obstacles EXCLUDE REGEX "const|_Thread_local")
  if(NOT obstacles)
    string(REPLACE parallel threads alias ${name})
    add_test(NAME ${alias} COMMAND ${name})
    set_tests_properties(${alias} PROPERTIES TIMEOUT 600
                         ENVIRONMENT MATHULL_TEST_THREADS=${MATHULL_TEST_THREADS})
  endif()
endfunction()

set(launch ${CMAKE_CURRENT_SOURCE_DIR}/launch)
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     unit/test_*.c parallel/test_*.c program/test_*.py)
foreach(source ${tests})
  string(REGEX REPLACE "^(.*)/test_(.*)\\..*$" "\\1.\\2" name ${source})
  if(name MATCHES "^program")
    add_test(NAME ${name} COMMAND ${MATHULL_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${source})
    # unittest exits with 0 when it has skipped cases, and says so only in its last line.
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "\nOK \\(skipped=[0-9]+\\)\n$")
  else()
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
    if(name MATCHES "^parallel")
      add_test(NAME ${name} COMMAND ${launch} ${MATHULL_TEST_RANKS} $<TARGET_FILE:${name}>)
      # Waiting ranks yield, so beside a busy process they would hardly ever run.
      set_tests_properties(${name} PROPERTIES RUN_SERIAL ON)
      add_test_on_threads(${name} ${source})
    else()
      add_test(NAME ${name} COMMAND ${name})
    endif()
  endif()
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "${environment}")
endforeach()
target_link_libraries(unit.geo PRIVATE PkgConfig::PROJ) # for its geodesics
