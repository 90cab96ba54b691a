# Options for all of the project's code. Contraction stays off so that every target gives the same bits.
add_library(cramer_options INTERFACE)
target_compile_features(cramer_options INTERFACE cxx_std_20)
target_compile_options(cramer_options INTERFACE -ffp-contract=off -Wall -Wextra -Wconversion
                                                $<$<BOOL:${CRAMER_WERROR}>:-Werror>)
target_include_directories(cramer_options INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine
                                                    ${PROJECT_SOURCE_DIR}/engine/include)

# cramer_library(NAME FOLDER [USES project targets] [WITH outside libraries]) builds every source in a folder.
# Outside libraries stay private, so their headers cannot spread.
function(cramer_library name folder)
  cmake_parse_arguments(arg "" "" "USES;WITH" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC cramer_options ${arg_USES} PRIVATE ${arg_WITH})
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
