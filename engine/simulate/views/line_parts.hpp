#pragma once

#include <span>
#include <vector>

#include "simulate/views/sample_price.hpp"
#include "simulate/years/year_model.hpp"

namespace cramer {

/// What the main pass found, for the views that are reported.
struct KnownViews {
  std::span<const ViewModel> models;
  std::span<const ViewSample> samples;
  std::span<const Distortion> distortions;
  std::span<const std::vector<SamplePrice>> prices;  ///< By view and distortion.
};

/// The figures that need each line's part of every year, where the main pass finds it only in the worst.
struct LineParts {
  double years = 0;                   ///< Behind the stand-alone figures.
  std::vector<Estimate> stand_alone;  ///< The TVaR of each part by itself: by view, level and line.
  std::vector<Estimate> allocations;  ///< By view, distortion and line.
};

/// Runs the first `years` again, which must be all of them if there are prices. Empty if the run is stopped.
LineParts find_line_parts(Scheduler& scheduler, const YearModel& model, const KnownViews& views,
                          const std::vector<double>& levels, StreamKey key, std::uint64_t years);

}  // namespace cramer
