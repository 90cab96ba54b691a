cmake_minimum_required(VERSION 3.25)
project(cramer VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Monte Carlo engine for insurance risk")

option(CRAMER_TESTS "Build the tests" OFF)
option(CRAMER_BENCH "Build the benchmarks" OFF)
option(CRAMER_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(kernels)
add_subdirectory(engine)

if(CRAMER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CRAMER_BENCH)
  add_subdirectory(bench)
endif()
