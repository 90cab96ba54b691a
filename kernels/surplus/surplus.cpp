#include "kernels/surplus/surplus.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/surplus/surplus.cpp"
#include <hwy/foreach_target.h>

#include "kernels/surplus/extremes-inl.hpp"
#include "kernels/surplus/passages-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

std::uint64_t find_passages(const SurplusPaths& paths, std::span<const Cover> covers,
                            std::span<const double> levels, const PassageSink& sink) {
  return PassageFinder(paths, covers, levels, sink).run();
}

std::uint64_t find_extremes(const SurplusPaths& paths, Cover cover, std::span<const double> split_times,
                            std::span<Extremes> extremes) {
  return ExtremeFinder(paths, cover, split_times).run(extremes);
}

std::vector<std::vector<Claim>> trace_claims(const SurplusPaths& paths, double retention) {
  std::vector<std::vector<Claim>> claims(paths.range.count);
  Walker walker(paths, 0);
  while (walker.next()) {
    walker.resolve_times();
    for (std::uint32_t present = walker.present(); present != 0;) {
      const std::size_t lane = pop_lowest(present);
      for (std::size_t k = 0; k < walker.length() && walker.times(k)[lane] <= walker.horizon()[lane]; ++k) {
        claims[walker.path(lane)].push_back(
            {walker.times(k)[lane], std::min(walker.claims(k)[lane], retention)});
      }
    }
  }
  return claims;
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(find_passages);
HWY_EXPORT(find_extremes);
HWY_EXPORT(trace_claims);

std::uint64_t find_passages(const Simd& simd, const SurplusPaths& paths, std::span<const Cover> covers,
                            std::span<const double> levels, const PassageSink& sink) {
  return HWY_DISPATCH_TABLE(find_passages)[simd.slot](paths, covers, levels, sink);
}

std::uint64_t find_extremes(const Simd& simd, const SurplusPaths& paths, Cover cover,
                            std::span<const double> split_times, std::span<Extremes> extremes) {
  return HWY_DISPATCH_TABLE(find_extremes)[simd.slot](paths, cover, split_times, extremes);
}

std::vector<std::vector<Claim>> trace_claims(const Simd& simd, const SurplusPaths& paths, double retention) {
  return HWY_DISPATCH_TABLE(trace_claims)[simd.slot](paths, retention);
}

}  // namespace cramer::kernels
#endif
