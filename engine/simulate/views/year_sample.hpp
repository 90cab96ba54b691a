#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "execution/scheduler.hpp"
#include "simulate/views/view_tally.hpp"
#include "simulate/years/year_model.hpp"

namespace cramer {

struct YearSample {
  std::vector<ViewSample> views;
  std::vector<Estimate>
      line_shares;  ///< By view, level and line. Empty if they are not wanted, or were cut short.
};

/// From a view's pilot: does a precision target apply to its mean?
using IsTargeted = std::function<bool(std::size_t view, const ViewSample& pilot)>;

/// With a catalogue, the paths must be whole passes through it.
YearSample sample_years(Scheduler& scheduler, const YearModel& model,
                        const std::vector<ViewModel>& view_models, const WantedLevels& levels,
                        const Effort& effort, const IsTargeted& is_targeted);

/// The most years that `sample_years` takes, with its pilots.
double years_to_simulate(const YearModel& model, const Effort& effort);

}  // namespace cramer
