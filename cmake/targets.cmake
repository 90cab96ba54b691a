# Options for all of the project's code. Contraction stays off so that every target gives the same bits.
add_library(cramer_options INTERFACE)
target_compile_features(cramer_options INTERFACE cxx_std_20)
target_compile_options(cramer_options INTERFACE -ffp-contract=off -Wall -Wextra -Wconversion
                                                $<$<BOOL:${CRAMER_WERROR}>:-Werror>)
target_include_directories(cramer_options INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine
                                                    ${PROJECT_SOURCE_DIR}/engine/include)

# cramer_unite(TARGET [PATTERN...]) compiles the folders whose names match a pattern as one unit, and each other folder
# as its own. Most of a source's time goes to the standard library's headers and templates, which a unit pays for once.
# So the private names of a unit must not clash.
function(cramer_unite target)
  if(NOT CRAMER_UNITY)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    foreach(pattern IN LISTS ARGN)
      if(group MATCHES "^(${pattern})$")
        list(FIND ARGN ${pattern} place)
        set(group part${place})
        break()
      endif()
    endforeach()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # g++ takes an included source for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# cramer_library(NAME FOLDER [USES project targets] [WITH outside libraries] [APART patterns]) builds every source in a
# folder, as one unit. The subfolders of each pattern make another, so that a large library keeps several cores busy.
# Outside libraries stay private, so their headers cannot spread.
function(cramer_library name folder)
  cmake_parse_arguments(arg "" "" "USES;WITH;APART" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC cramer_options ${arg_USES} PRIVATE ${arg_WITH})
  cramer_unite(${name} ${arg_APART} ".*")
endfunction()

# Compiles files into TARGET as `std::span<const EmbeddedFile> cramer::FUNCTION()`, declared in HEADER.
function(cramer_embed target function header root)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  list(TRANSFORM ARGN PREPEND ${root}/ OUTPUT_VARIABLE paths)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} -DHEADER=${header} -DROOT=${root}
            "-DFILES=${ARGN}" -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${paths} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
endfunction()
