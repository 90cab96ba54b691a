#pragma once

#include "simulate/views/year_sample.hpp"

namespace cramer {

/// Sets the design effects of samples that pass through a catalogue's years m times.
///
/// If a statistic of two paths with the same catalogue year has the correlation ρ, its mean has 1 + (m - 1) ρ
/// times the variance of that of independent paths. The passes are run again, year by year, to find ρ for the
/// loss, its square, and its exceeding each wanted quantile.
void measure_design_effects(Scheduler& scheduler, const YearModel& model,
                            const std::vector<ViewModel>& view_models, const WantedLevels& levels,
                            StreamKey key, std::vector<ViewSample>& samples);

}  // namespace cramer
