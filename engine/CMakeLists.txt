cramer_library(cramer_monitor monitor)
cramer_library(cramer_numerics numerics USES cramer_monitor WITH Eigen3::Eigen Boost::headers fmt::fmt)
cramer_library(cramer_execution execution USES cramer_kernels cramer_numerics WITH TBB::tbb Boost::headers)
cramer_library(cramer_model model USES cramer_kernels cramer_numerics WITH Boost::headers)
cramer_library(cramer_analytic analytic USES cramer_model cramer_execution WITH Boost::headers)
cramer_library(cramer_inference inference USES cramer_model cramer_execution WITH Eigen3::Eigen NLopt::nlopt fmt::fmt)
cramer_library(cramer_simulate simulate USES cramer_analytic cramer_execution WITH Boost::headers)
cramer_library(cramer_result result WITH fmt::fmt)
cramer_library(cramer_input input USES cramer_inference cramer_result
               WITH tomlplusplus::tomlplusplus OpenSSL::Crypto EXPAT::EXPAT ${CRAMER_ZIP} fmt::fmt)
cramer_library(cramer_output output USES cramer_result cramer_numerics WITH HDF5::HDF5 Boost::headers
               nlohmann_json::nlohmann_json ${CRAMER_XLSXWRITER} fmt::fmt)
cramer_library(cramer_cluster cluster USES cramer_execution)
if(CRAMER_MPI AND MPI_FOUND)
  target_link_libraries(cramer_cluster PRIVATE MPI::MPI_CXX)
  target_compile_definitions(cramer_cluster PRIVATE CRAMER_MPI)
endif()
cramer_library(cramer_studies studies USES cramer_input cramer_simulate cramer_analytic WITH fmt::fmt
               APART "layers|exposure|sweep" "ruin|retention|sequential|common")
target_compile_definitions(cramer_studies PRIVATE CRAMER_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE scenarios CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/scenarios
     ${PROJECT_SOURCE_DIR}/scenarios/*.toml ${PROJECT_SOURCE_DIR}/scenarios/data/*)
cramer_embed(cramer_studies embedded_scenarios studies/examples.hpp ${PROJECT_SOURCE_DIR}/scenarios ${scenarios})

configure_file(output/report/report.css assets/report.css COPYONLY)
configure_file(output/report/report.js assets/report.js COPYONLY)
configure_file(${CRAMER_CHART_JS} assets/chart.js COPYONLY)
cramer_embed(cramer_output report_assets output/report.hpp ${CMAKE_CURRENT_BINARY_DIR}/assets
             report.css report.js chart.js)

add_library(cramer_api OBJECT api/cramer.cpp)
target_link_libraries(cramer_api PRIVATE cramer_studies cramer_output)

# The one library that is installed. It shows nothing but include/cramer.
add_library(cramer SHARED)
add_library(cramer::cramer ALIAS cramer)
set_target_properties(cramer PROPERTIES VERSION 1.1.0 SOVERSION 1)
target_compile_features(cramer PUBLIC cxx_std_20)
target_include_directories(cramer PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(cramer PRIVATE cramer_api cramer_studies cramer_output)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(cramer_cli ${cli_sources})
set_target_properties(cramer_cli PROPERTIES OUTPUT_NAME cramer)
cramer_unite(cramer_cli)
# Nothing here is hot, and optimising CLI11 takes long.
target_compile_options(cramer_cli PRIVATE -O1)
target_link_libraries(cramer_cli PRIVATE cramer_studies cramer_output cramer_cluster CLI11::CLI11 fmt::fmt)
if(CRAMER_STATIC_HDF5 AND CRAMER_HDF5_ARCHIVE_LINKS)
  target_link_libraries(cramer_cli PRIVATE ${CRAMER_HDF5_ARCHIVE})
  target_link_options(cramer_cli PRIVATE LINKER:--as-needed)
endif()
list(JOIN CRAMER_LIBRARIES ", " libraries)
target_compile_definitions(cramer_cli PRIVATE "CRAMER_LIBRARIES=\"${libraries}\"")

if(CRAMER_PYTHON)
  add_subdirectory(python)
endif()
