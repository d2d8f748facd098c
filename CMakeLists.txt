cmake_minimum_required(VERSION 3.18)

option(MATHULL_SIMGRID "Build with smpicc, to run on simulated clusters" OFF)
if(MATHULL_SIMGRID)
  include(cmake/simgrid.cmake)
endif()

project(mathull VERSION 1.1.0 LANGUAGES C
        DESCRIPTION "Exact geometry of every figure in huge TIFFs, on any number of MPI ranks")

option(MATHULL_TESTS "Build the tests, if CUnit is there" ON)
option(MATHULL_WERROR "Treat warnings as errors" OFF)
option(MATHULL_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(MATHULL_SANITIZE_THREADS "Build with the thread sanitizer" OFF)
option(MATHULL_FUZZ "Build the libFuzzer targets, with clang and the sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT MATHULL_SIMGRID)
  find_package(MPI REQUIRED COMPONENTS C)
endif()
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET
                  libtiff-4>=4.5 sqlite3 libpng jansson libdeflate zlib libzstd expat)

# These two are not linked, but loaded on demand: see src/geo/libraries.h.
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET proj>=8)
find_path(GEOTIFF_INCLUDE_DIR geotiff.h PATH_SUFFIXES geotiff libgeotiff REQUIRED)
find_library(GEOTIFF_LIBRARY geotiff REQUIRED)
get_filename_component(geotiff_path ${GEOTIFF_LIBRARY} REALPATH)
string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" geotiff_path ${geotiff_path})
set_source_files_properties(src/geo/libraries.c PROPERTIES
                            COMPILE_DEFINITIONS MATHULL_GEOTIFF_PATH="${geotiff_path}")

# A fused multiply-add rounds otherwise than its two steps, and bytes must not depend on the CPU.
add_compile_options(-ffp-contract=off -fno-math-errno
                    -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
                    $<$<BOOL:${MATHULL_WERROR}>:-Werror>)
# Fields that were stored one by one and are then loaded as a pair stall the scan.
add_compile_options($<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>)
add_compile_definitions(_GNU_SOURCE)
if(MATHULL_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(MATHULL_SANITIZE OR MATHULL_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
elseif(MATHULL_SANITIZE_THREADS)
  add_compile_options(-fsanitize=thread)
  add_link_options(-fsanitize=thread)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c topo/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")
file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)

# The program and the tests link this archive. Users get the shared library.
add_library(mathull_core STATIC ${library_sources})
target_include_directories(mathull_core PUBLIC include src .)
target_include_directories(mathull_core SYSTEM PUBLIC ${GEOTIFF_INCLUDE_DIR} ${PROJ_INCLUDE_DIRS})
target_compile_definitions(mathull_core PRIVATE MATHULL_VERSION="${PROJECT_VERSION}")
target_link_libraries(mathull_core PUBLIC MPI::MPI_C Threads::Threads PkgConfig::DEPS ${CMAKE_DL_LIBS} m)

add_executable(mathull_cli ${cli_sources})
set_target_properties(mathull_cli PROPERTIES OUTPUT_NAME mathull)
target_link_libraries(mathull_cli PRIVATE mathull_core)
if(MATHULL_SIMGRID)
  target_sources(mathull_cli PRIVATE packaging/simgrid/repairs.c packaging/simgrid/warm_heap.c)
  target_link_options(mathull_cli PRIVATE LINKER:-Bsymbolic-functions)
endif()

# Every figure passes through these files, and inlining across them saves a twentieth of a job. The
# objects hold plain code too, so that the many tests link quickly.
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE STREQUAL Release)
  file(GLOB hot_sources src/figures/core/*.c src/figures/measure/*.c src/geometry/*.c)
  foreach(name base/format geo/georef image/band_runs runs/run_list table/table figures/scan/chain
          figures/scan/hull_tracker figures/scan/open_figures figures/scan/scan
          figures/write/csv_lines figures/write/table)
    list(APPEND hot_sources src/${name}.c)
  endforeach()
  set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS "-flto=auto;-ffat-lto-objects")
endif()

if(NOT MATHULL_SIMGRID AND NOT MATHULL_SANITIZE AND NOT MATHULL_SANITIZE_THREADS AND NOT MATHULL_FUZZ)
  include(cmake/install.cmake)
endif()

if(MATHULL_FUZZ)
  add_subdirectory(tests/fuzz)
elseif(MATHULL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
