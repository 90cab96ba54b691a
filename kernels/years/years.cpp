#include "kernels/years/years.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/years/years.cpp"
#include <hwy/foreach_target.h>

#include "kernels/years/programme-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

YearLosses simulate_years(const YearClaims& claims) {
  const YearOrder order(claims);
  YearLosses losses(order.count(), whole_tiles(order.count()),
                    claims.layers.size() + (claims.ground_up ? 2 : 0),
                    claims.by_line ? claims.lines.size() : 0);
  ProgrammeRunner(claims, losses).run(order);
  return losses;
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(simulate_years);

YearLosses simulate_years(const Simd& simd, const YearClaims& claims) {
  return HWY_DISPATCH_TABLE(simulate_years)[simd.slot](claims);
}

}  // namespace cramer::kernels
#endif
