# A project that uses cramer: an installed copy, or with -DCRAMER_URL=... a git repository.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(CRAMER_URL)
  include(FetchContent)
  FetchContent_Declare(cramer GIT_REPOSITORY ${CRAMER_URL} GIT_TAG main)
  FetchContent_MakeAvailable(cramer)
else()
  find_package(cramer REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE cramer::cramer)
