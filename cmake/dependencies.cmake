# Each library beside the Debian package that provides it, so that one message can name all that are missing.
set(missing)
macro(cramer_find debian_package name)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing ${debian_package})
  endif()
endmacro()
# For one that has no CMake package: KIND is library, path or file.
macro(cramer_find_plain debian_package kind variable)
  cmake_language(CALL find_${kind} ${variable} ${ARGN})
  if(NOT ${variable})
    list(APPEND missing ${debian_package})
  endif()
endmacro()

cramer_find(libboost-dev Boost 1.74)
cramer_find(libcli11-dev CLI11)
cramer_find(libeigen3-dev Eigen3 3.4 NO_MODULE)
cramer_find(libexpat1-dev EXPAT)
cramer_find(libfmt-dev fmt)
cramer_find(libhdf5-dev HDF5 1.10.7 COMPONENTS C)
cramer_find(libhwy-dev hwy 1.0.3)
cramer_find(nlohmann-json3-dev nlohmann_json)
cramer_find(libnlopt-dev NLopt)
cramer_find(libssl-dev OpenSSL COMPONENTS Crypto)
cramer_find(libtbb-dev TBB)
cramer_find(libtomlplusplus-dev tomlplusplus)
cramer_find_plain(libpcg-cpp-dev path CRAMER_PCG pcg_random.hpp)
cramer_find_plain(libxlsxwriter-dev library CRAMER_XLSXWRITER xlsxwriter)
# libzip's own CMake package insists on its command-line tools.
cramer_find_plain(libzip-dev library CRAMER_ZIP zip)
# From version 4 on, the script for a plain page is the UMD one.
cramer_find_plain(libjs-chart.js file CRAMER_CHART_JS NAMES chart.umd.min.js chart.umd.js chart.min.js
                  PATHS /usr/share/javascript/chart.js /usr/share/nodejs/chart.js/dist DOC "Chart.js 3 or 4")
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "Libraries that cramer needs are missing or too old. On Debian: apt-get install ${missing}")
endif()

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
    "nlohmann/json ${nlohmann_json_VERSION}" "NLopt ${NLopt_VERSION}" "OpenSSL ${OPENSSL_VERSION}"
    "Expat ${EXPAT_VERSION_STRING}" libzip libxlsxwriter)
if(CRAMER_MPI AND MPI_FOUND)
  list(APPEND CRAMER_LIBRARIES "MPI ${MPI_CXX_VERSION}")
endif()
