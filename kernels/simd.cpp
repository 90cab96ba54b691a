#include "kernels/simd.hpp"

#include <algorithm>
#include <cctype>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {
bool has_fused_multiply_add() { return HWY_NATIVE_FMA != 0; }
}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(has_fused_multiply_add);

namespace {

std::string name_of(std::int64_t target) {
  if (target == HWY_AVX3) return "avx512";
  std::string name = hwy::TargetName(target);
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name;
}

/// A build for a single target has one-entry dispatch tables.
std::size_t slot_of(std::int64_t target) {
  if (std::size(HWY_DISPATCH_TABLE(has_fused_multiply_add)) == 1) return 0;
  hwy::ChosenTarget chosen;
  chosen.Update(target);
  return chosen.GetIndex();
}

}  // namespace

const std::vector<Simd>& runnable_simd() {
  static const std::vector<Simd> targets = [] {
    std::vector<Simd> found;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      const std::size_t slot = slot_of(target);
      found.push_back({name_of(target), slot, HWY_DISPATCH_TABLE(has_fused_multiply_add)[slot]()});
    }
    return found;
  }();
  return targets;
}

}  // namespace cramer::kernels
#endif
