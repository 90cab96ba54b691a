find_package(Catch2 REQUIRED)
include(Catch)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/(consumer|fuzz|host)/")
add_executable(cramer_tests ${sources})
cramer_unite(cramer_tests)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(cramer_tests PRIVATE .)
target_link_libraries(cramer_tests PRIVATE cramer_studies cramer_output Catch2::Catch2 Boost::headers fmt::fmt
                                           nlohmann_json::nlohmann_json)
target_compile_definitions(cramer_tests PRIVATE CRAMER_PROGRAM="$<TARGET_FILE:cramer_cli>"
                                                CRAMER_SOURCE="${PROJECT_SOURCE_DIR}")
# The work is in the libraries, and unoptimised tests build in half the time.
target_compile_options(cramer_tests PRIVATE -O0)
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
