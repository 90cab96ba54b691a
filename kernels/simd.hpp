#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace cramer::kernels {

/// An instruction set that the kernels were compiled for. Every kernel takes one as its first argument.
struct Simd {
  std::string name;
  std::size_t slot = 0;  ///< Index into Highway's dispatch tables.
  bool fused = false;    ///< Has fused multiply-add. All such targets give the same bits.
};

/// The targets this processor can run, fastest first. Never empty.
const std::vector<Simd>& runnable_simd();

}  // namespace cramer::kernels
