# The shared library, what `cmake --install` copies, and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(templates ${PROJECT_SOURCE_DIR}/packaging)

add_library(mathull_shared SHARED $<TARGET_OBJECTS:mathull_core>)
add_dependencies(mathull_shared mathull_core)
set_target_properties(mathull_shared PROPERTIES OUTPUT_NAME mathull EXPORT_NAME mathull
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(mathull_shared
                           INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mathull_shared PUBLIC MPI::MPI_C
                      PRIVATE Threads::Threads PkgConfig::DEPS ${CMAKE_DL_LIBS} m)
target_link_options(mathull_shared PRIVATE LINKER:--version-script=${templates}/exports.map
                    LINKER:--no-undefined)
# On a cluster, MPI and libtiff come from modules, and need not be on the loader's path.
set_target_properties(mathull_shared mathull_cli PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# pip takes only these two, and puts them in place itself: see setup.py.
install(TARGETS mathull_cli mathull_shared RUNTIME DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL
        LIBRARY DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL)

install(TARGETS mathull_shared EXPORT mathull)
install(TARGETS mathull_cli)
install(DIRECTORY include/mathull TYPE INCLUDE)
install(PROGRAMS scripts/mathull-report TYPE BIN)
install(DIRECTORY python/mathull_report jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/mathull
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
find_program(MATHULL_PYTHON python3 HINTS /usr/bin DOC "The Python to install for, and to test with")
configure_file(${templates}/install-python.cmake.in install-python.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install-python.cmake)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs)
install(FILES ${templates}/completion.bash RENAME mathull
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT mathull.1 DEPENDS mathull_cli ${templates}/man-page
                     COMMAND ${templates}/man-page $<TARGET_FILE:mathull_cli> mathull.1 VERBATIM)
  add_custom_target(man_page ALL DEPENDS mathull.1)
  install(FILES ${PROJECT_BINARY_DIR}/mathull.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mathull)
configure_file(${templates}/mathull-config.cmake.in mathull-config.cmake @ONLY)
write_basic_package_version_file(mathull-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT mathull NAMESPACE mathull:: FILE mathull-targets.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/mathull-config.cmake
        ${PROJECT_BINARY_DIR}/mathull-config-version.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE mpi_includes)
list(JOIN mpi_includes " " mpi_includes)
list(JOIN MPI_C_LIBRARIES " " mpi_libraries)
configure_file(${templates}/mathull.pc.in mathull.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/mathull.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# dpkg-shlibdeps finds what is linked. It cannot see libgeotiff, which is loaded on demand.
string(REGEX MATCH "[0-9]+$" geotiff_version ${geotiff_path})
if(MPI_C_LIBRARIES MATCHES "mpich")
  set(mpi_launcher mpich)
  set(mpi_headers libmpich-dev)
else()
  set(mpi_launcher openmpi-bin)
  set(mpi_headers libopenmpi-dev)
endif()
set(CPACK_GENERATOR DEB)
# So that the Python package learns its real prefix.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The mathull project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The program, the C library with its headers, the Python package, mathull-report, and job scripts.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libgeotiff${geotiff_version}, ${mpi_launcher}, python3, python3-matplotlib, python3-numpy, python3-pandas")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "${mpi_headers}, python3-geopandas, python3-mpi4py")
include(CPack)
