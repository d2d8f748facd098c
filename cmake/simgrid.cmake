# Builds the same sources for SimGrid's simulated MPI. The "program" is then a shared object that
# smpirun loads. Read before project(), which fixes the compiler.
find_program(SMPICC smpicc REQUIRED)
set(CMAKE_C_COMPILER ${SMPICC})
set(MATHULL_TESTS OFF CACHE BOOL "")

# smpicc brings its own MPI. smpirun must be able to look main up, and SimGrid's bookkeeping of
# every allocation would be timed as if it were the program's work.
add_library(MPI::MPI_C INTERFACE IMPORTED)
set_target_properties(MPI::MPI_C PROPERTIES
                      INTERFACE_COMPILE_OPTIONS -fvisibility=protected
                      INTERFACE_COMPILE_DEFINITIONS SMPI_NO_OVERRIDE_MALLOC)
