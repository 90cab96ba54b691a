#include "kernels/years/years.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/years/years.cpp"
#include <hwy/foreach_target.h>

#include "kernels/years/events-inl.hpp"
#include "kernels/years/programme-inl.hpp"
#include "kernels/years/year_order-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

YearLosses apply_programme(const ProgrammePlan& programme, const YearClaims& claims, bool by_line) {
  const YearOrder order(claims.events, claims.pools.empty() ? EmptyYears::dropped : EmptyYears::kept);
  YearLosses losses(order.count(), whole_tiles(order.count()), programme.views(),
                    by_line ? claims.lines.size() : 0);
  const std::span<std::uint64_t> years(losses.years().data(), whole_tiles(order.count()));
  order.write_years(years);
  EventDrawer drawer(claims, std::ranges::any_of(programme.layers, &LayerPlan::pro_rata_time));
  ProgrammeRunner runner(programme, losses, by_line ? claims.lines.size() : 0);
  for (std::size_t first = 0; first < years.size(); first += tile_width) {
    runner.open(first);
    drawer.open(years.subspan(first), order.totals() + first);
    while (drawer.next()) runner.take(drawer.run);
    runner.close();
    for (const SmallPool& pool : claims.pools) runner.take(pool);
  }
  return losses;
}

std::vector<Event> list_events(const YearClaims& claims) {
  const YearOrder order(claims.events, EmptyYears::dropped);
  std::vector<std::uint64_t> years(whole_tiles(order.count()));
  order.write_years(years);
  EventDrawer drawer(claims, true);
  const EventRun& run = drawer.run;
  std::vector<Event> events;
  for (std::size_t first = 0; first < years.size(); first += tile_width) {
    drawer.open(std::span(years).subspan(first), order.totals() + first);
    for (std::size_t done = 0; drawer.next(); done += run.rows) {
      for (std::size_t at = 0; at < run.size(); ++at) {
        const std::size_t place = first + at % tile_width;
        const std::size_t earlier = done + at / tile_width;
        if (static_cast<double>(earlier) >= order.totals()[place]) continue;
        events.push_back({years[place], 1 - run.unexpired.values[at], run.line(at), run.amounts.values[at]});
      }
    }
  }
  return events;
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(apply_programme);
HWY_EXPORT(list_events);

YearLosses apply_programme(const Simd& simd, const ProgrammePlan& programme, const YearClaims& claims,
                           bool by_line) {
  return HWY_DISPATCH_TABLE(apply_programme)[simd.slot](programme, claims, by_line);
}

std::vector<Event> list_events(const Simd& simd, const YearClaims& claims) {
  return HWY_DISPATCH_TABLE(list_events)[simd.slot](claims);
}

}  // namespace cramer::kernels
#endif
