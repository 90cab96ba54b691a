# Installs the copyright notice of each library that is linked in, compiled in from its headers, or embedded. They are
# those of the Debian packages that the build used, so that they fit the versions.
set(CRAMER_NOTICE_FOLDER /usr/share/doc CACHE PATH "Holds PACKAGE/copyright for each library")
set(notices
    Boost=libboost${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR}-dev Chart.js=libjs-chart.js CLI11=libcli11-dev
    Eigen=libeigen3-dev fmt=libfmt-dev HDF5=libhdf5-dev Highway=libhwy-dev NLopt=libnlopt-dev
    nlohmann-json=nlohmann-json3-dev oneTBB=libtbb-dev PCG=libpcg-cpp-dev tomlplusplus=libtomlplusplus-dev)
foreach(notice IN LISTS notices)
  string(REGEX REPLACE "=.*" "" library ${notice})
  string(REGEX REPLACE ".*=" "" package ${notice})
  file(REAL_PATH ${CRAMER_NOTICE_FOLDER}/${package}/copyright text)
  if(EXISTS ${text})
    install(FILES ${text} DESTINATION ${CMAKE_INSTALL_DOCDIR}/notices RENAME ${library}.txt)
  else()
    install(CODE "message(WARNING \"${text} is missing. Add the notice of ${library} before you distribute this.\")")
  endif()
endforeach()
