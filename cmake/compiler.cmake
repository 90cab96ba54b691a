# For pip, which brings its own CMake but no compiler. It runs before project(), whose message names no package.
if(NOT CMAKE_CXX_COMPILER AND NOT CMAKE_TOOLCHAIN_FILE)
  separate_arguments(chosen UNIX_COMMAND "$ENV{CXX}")
  list(POP_FRONT chosen chosen_program)
  find_program(any_compiler NAMES ${chosen_program} c++ g++ clang++ NO_CACHE)
  if(NOT any_compiler)
    message(FATAL_ERROR "cramer needs a C++20 compiler. On Debian: apt-get install g++")
  endif()
endif()
