# scripts/packages lists the Debian packages that provide these.
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
find_package(hwy 1.0.3 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(NLopt REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
# From version 4 on, the script for a plain page is the UMD one.
find_file(CRAMER_CHART_JS NAMES chart.umd.min.js chart.umd.js chart.min.js
          PATHS /usr/share/javascript/chart.js /usr/share/nodejs/chart.js/dist REQUIRED DOC "Chart.js 3 or 4")
if(CRAMER_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()

# The shared HDF5 loads some thirty libraries for its network drivers, a quarter of a small run's time.
if(CRAMER_STATIC_HDF5)
  list(GET HDF5_C_LIBRARIES 0 shared_hdf5)
  string(REGEX REPLACE "\\.so$" ".a" CRAMER_HDF5_ARCHIVE ${shared_hdf5})
  include(CheckCXXSourceCompiles)
  block()
    set(CMAKE_REQUIRED_QUIET ON)
    set(CMAKE_REQUIRED_LINK_OPTIONS LINKER:--as-needed)
    set(CMAKE_REQUIRED_LIBRARIES ${CRAMER_HDF5_ARCHIVE} HDF5::HDF5)
    check_cxx_source_compiles("#include <hdf5.h>\nint main() { return H5open(); }" CRAMER_HDF5_ARCHIVE_LINKS)
  endblock()
endif()

set(CRAMER_LIBRARIES
    "Highway ${hwy_VERSION}" "oneTBB ${TBB_VERSION}" "HDF5 ${HDF5_VERSION}" "Boost ${Boost_VERSION}"
    "Eigen ${Eigen3_VERSION}" "toml++ ${tomlplusplus_VERSION}" "fmt ${fmt_VERSION}" "CLI11 ${CLI11_VERSION}"
    "nlohmann/json ${nlohmann_json_VERSION}" "NLopt ${NLopt_VERSION}" "OpenSSL ${OPENSSL_VERSION}")
if(CRAMER_MPI AND MPI_FOUND)
  list(APPEND CRAMER_LIBRARIES "MPI ${MPI_CXX_VERSION}")
endif()
