#include "simulate/tallies/replications.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {

Tally run_replications(Scheduler& scheduler, const Replications& replications) {
  const auto simulate = [&](const Block& block) {
    StopMeter stop;
    std::vector<double> values(replications.values);
    std::vector<std::vector<double>> columns(values.size());
    for (std::size_t i = 0; i < block.range.count; ++i) {
      stop.spend(static_cast<std::uint64_t>(replications.work));
      Random random(block.simd, block.range.key, block.range.first + i);
      std::ranges::fill(values, not_a_number);
      replications.replicate(random, block.sums, values);
      for (std::size_t k = 0; k < values.size(); ++k) {
        if (!std::isnan(values[k])) columns[k].push_back(values[k] + 0.0);
      }
    }
    for (std::size_t k = 0; k < values.size(); ++k) block.histograms[k].add(columns[k]);
  };
  return scheduler.run({replications.effort.key, replications.effort.paths, replications.work,
                        replications.sums, simulate, replications.target,
                        std::vector<Histogram>(replications.values), 1});
}

SampleTail sample_of(const Histogram& histogram) {
  std::vector<Histogram::Bucket> buckets = histogram.buckets();
  double size = 0;
  for (const Histogram::Bucket& bucket : buckets) size += static_cast<double>(bucket.count);
  return {std::move(buckets), size};
}

}  // namespace cramer
