find_package(benchmark REQUIRED)
add_library(cramer_bench_support STATIC support/scenarios.cpp)
target_link_libraries(cramer_bench_support PUBLIC cramer_studies fmt::fmt)
target_include_directories(cramer_bench_support PUBLIC .)

file(GLOB sources CONFIGURE_DEPENDS speed/*.cpp)
add_executable(cramer_bench ${sources})
target_link_libraries(cramer_bench PRIVATE cramer_bench_support benchmark::benchmark Boost::headers)

target_compile_definitions(cramer_bench PRIVATE CRAMER_PEERS="${CMAKE_CURRENT_SOURCE_DIR}/peers")

file(GLOB cases CONFIGURE_DEPENDS coverage/*.cpp)
add_executable(cramer_coverage ${cases})
cramer_unite(cramer_coverage)
target_link_libraries(cramer_coverage PRIVATE cramer_bench_support)

add_executable(cramer_streams streams/main.cpp)
target_link_libraries(cramer_streams PRIVATE cramer_kernels)
