cramer_library(cramer_kernels . USES cramer_monitor WITH hwy::hwy)
# Highway includes each source again for every target.
set_target_properties(cramer_kernels PROPERTIES UNITY_BUILD OFF)
# The kernels keep vectors in arrays, which vectors of unknown size do not allow.
target_compile_definitions(cramer_kernels
  PRIVATE "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)")
# Highway's NEON includes the crypto extension. Its vectors have constructors, which g++ will not inline into the
# standard library's code unless that has the same extension. The scalar target is kept for processors without it.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  target_compile_options(cramer_kernels PRIVATE -march=armv8-a+crypto)
  target_compile_definitions(cramer_kernels PRIVATE HWY_COMPILE_ALL_ATTAINABLE)
endif()
# On x86, g++ interleaves independent chains of operations only when asked.
target_compile_options(cramer_kernels PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
