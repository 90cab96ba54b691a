#include "kernels/years/years.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/years/years.cpp"
#include <hwy/foreach_target.h>

#include "kernels/years/event_merger-inl.hpp"
#include "kernels/years/programme-inl.hpp"
#include "kernels/years/year_order-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// The years of a block in tiles, and their claims in runs.
template <bool Listed>
class TileWalk {
 public:
  TileWalk(const YearClaims& claims, EmptyYears empty) : claims_(claims), order_(order_of(claims, empty)) {}

  [[nodiscard]] std::size_t years() const { return order_.count(); }
  [[nodiscard]] std::size_t most_rows() const {
    return Listed ? EventMerger::capacity(*claims_.listed) : events_per_run;
  }

  /// Writes the years in whole tiles, and calls `take(first, source)` for each tile once the source is open.
  template <class Take>
  HWY_INLINE void walk(std::span<std::uint64_t> years, bool timed, Take take) const {
    order_.write_years(years);
    if constexpr (Listed) {
      std::vector<double> drawn(years.size());
      for (std::size_t i = 0; i < order_.count(); ++i) drawn[i] = claims_.events[years[i]];
      EventMerger merger(claims_, *claims_.listed, timed);
      for (std::size_t first = 0; first < years.size(); first += tile_width) {
        merger.open(years.subspan(first), order_.count() - first, &drawn[first]);
        take(first, merger);
      }
    } else {
      EventDrawer drawer(claims_, timed);
      for (std::size_t first = 0; first < years.size(); first += tile_width) {
        drawer.open(years.subspan(first), order_.totals() + first);
        take(first, drawer);
      }
    }
  }

 private:
  static YearOrder order_of(const YearClaims& claims, EmptyYears empty) {
    if constexpr (!Listed) return {claims.events, empty};
    std::vector<double> totals(claims.events.begin(), claims.events.end());
    for (std::size_t year = 0; year < totals.size(); ++year) {
      if (totals[year] != YearClaims::left_out)
        totals[year] += static_cast<double>(claims.listed->starts[year + 1] - claims.listed->starts[year]);
    }
    return {totals, empty};
  }

  const YearClaims& claims_;
  YearOrder order_;
};

template <bool Listed>
YearLosses apply(const ProgrammePlan& programme, const YearClaims& claims, std::size_t lines) {
  const TileWalk<Listed> tiles(claims, claims.pools.empty() ? EmptyYears::dropped : EmptyYears::kept);
  YearLosses losses(tiles.years(), whole_tiles(tiles.years()), programme.views(), lines, Listed);
  ProgrammeRunner<Listed> runner(programme, losses, lines, tiles.most_rows());
  // Drawn claims are in random order as they come. Times are needed to charge for them, or to place listed
  // ones.
  const bool timed = std::ranges::any_of(programme.layers, [](const LayerPlan& layer) {
    return layer.pro_rata_time || (Listed && layer.aggregate);
  });
  tiles.walk({losses.years().data(), whole_tiles(tiles.years())}, timed,
             [&](std::size_t first, auto& source) CRAMER_LAMBDA {
               runner.open(first);
               while (source.next()) runner.take(source.run);
               runner.close();
               for (const SmallPool& pool : claims.pools) runner.take(pool);
             });
  return losses;
}

YearLosses apply_programme(const ProgrammePlan& programme, const YearClaims& claims, bool by_line) {
  const std::size_t lines = by_line ? claims.lines.size() : 0;
  return claims.listed != nullptr ? apply<true>(programme, claims, lines)
                                  : apply<false>(programme, claims, lines);
}

template <bool Listed>
std::vector<ClaimOfYear> list(const YearClaims& claims) {
  const TileWalk<Listed> tiles(claims, EmptyYears::dropped);
  std::vector<std::uint64_t> years(whole_tiles(tiles.years()));
  std::vector<ClaimOfYear> found;
  tiles.walk(years, true, [&](std::size_t first, auto& source) CRAMER_LAMBDA {
    for (const EventRun& run = source.run; source.next();) {
      for (std::size_t at = 0; at < run.size(); ++at) {
        if (at / tile_width >= source.claims_in_run(at % tile_width)) continue;
        found.push_back({years[first + at % tile_width],
                         {run.amounts[at], 1 - run.unexpired[at], Listed ? run.sums_insured[at] : 1,
                          static_cast<std::uint32_t>(run.line(at)), !Listed || run.closes[at] > 0,
                          Listed && run.flows[at] > 0}});
      }
    }
  });
  return found;
}

std::vector<ClaimOfYear> list_claims(const YearClaims& claims) {
  return claims.listed != nullptr ? list<true>(claims) : list<false>(claims);
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {
HWY_EXPORT(apply_programme);
HWY_EXPORT(list_claims);

YearLosses apply_programme(const Simd& simd, const ProgrammePlan& programme, const YearClaims& claims,
                           bool by_line) {
  return HWY_DISPATCH_TABLE(apply_programme)[simd.slot](programme, claims, by_line);
}

std::vector<ClaimOfYear> list_claims(const Simd& simd, const YearClaims& claims) {
  return HWY_DISPATCH_TABLE(list_claims)[simd.slot](claims);
}

}  // namespace cramer::kernels
#endif
