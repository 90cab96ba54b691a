find_package(Catch2 REQUIRED)
include(Catch)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/(consumer|fuzz|host)/")
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
function(cramer_test_program name)
  add_executable(${name} ${ARGN})
  cramer_unite(${name})
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE cramer_studies cramer_output Catch2::Catch2 Boost::headers fmt::fmt
                                        nlohmann_json::nlohmann_json)
  target_compile_definitions(${name} PRIVATE CRAMER_PROGRAM="$<TARGET_FILE:cramer_cli>"
                                             CRAMER_SOURCE="${PROJECT_SOURCE_DIR}")
  # The work is in the libraries, and unoptimised tests build in half the time.
  target_compile_options(${name} PRIVATE -O0)
endfunction()
cramer_test_program(cramer_tests ${sources})
# For scripts/arm.
list(FILTER sources INCLUDE REGEX "/tests/(kernels|support)/")
cramer_test_program(cramer_kernel_tests EXCLUDE_FROM_ALL ${sources})

# The tests build the consumer as a project of its own. Here it is only compiled, for warnings and lint.
add_library(cramer_consumer OBJECT consumer/main.cpp)
target_link_libraries(cramer_consumer PRIVATE cramer_options)
add_executable(cramer_host host/main.cpp)
target_link_libraries(cramer_host PRIVATE cramer_options cramer::cramer HDF5::HDF5 TBB::tbb)
add_dependencies(cramer_tests cramer_cli cramer_host)
catch_discover_tests(cramer_tests PROPERTIES TIMEOUT 1800)

add_library(cramer_fuzz_targets OBJECT fuzz/csv.cpp fuzz/result.cpp fuzz/scenario.cpp fuzz/workbook.cpp)
target_link_libraries(cramer_fuzz_targets PRIVATE cramer_options nlohmann_json::nlohmann_json fmt::fmt)

if(CRAMER_PYTHON)
  add_dependencies(cramer_tests cramer_python)
  add_test(NAME Python COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python PYTHONDONTWRITEBYTECODE=1
                               ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(Python PROPERTIES TIMEOUT 1800)
endif()
