# The Python package. In the build folder it stands whole under python/, ready to import.
find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "cramer needs Python 3.11 or later, with its headers. On Debian: apt-get install python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/cramer)
nanobind_add_module(cramer_python NB_SUPPRESS_WARNINGS engine.cpp)
set_target_properties(cramer_python PROPERTIES OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package})
target_link_libraries(cramer_python PRIVATE cramer_api cramer_studies cramer_output)

file(MAKE_DIRECTORY ${package}/bin)
file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cramer cramer/*.py cramer/*.pyi cramer/py.typed)
foreach(file IN LISTS files)
  configure_file(cramer/${file} ${package}/${file} COPYONLY)
endforeach()
file(CREATE_LINK ../../../cramer ${package}/bin/cramer SYMBOLIC)

if(SKBUILD)
  install(TARGETS cramer_python LIBRARY DESTINATION cramer)
  install(TARGETS cramer_cli RUNTIME DESTINATION cramer/bin)
  set(CMAKE_INSTALL_DOCDIR cramer)
  include(${PROJECT_SOURCE_DIR}/cmake/notices.cmake)
  # A wheel of nanobind keeps its licence beside its metadata.
  file(GLOB nanobind_licence ${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE)
  install(FILES ${nanobind_licence} DESTINATION cramer/notices RENAME nanobind.txt)
endif()
