#include "studies/layers/pricing_job.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "studies/layers/differences.hpp"

namespace cramer {
namespace {

/// All that decides which claims a year has, besides the programmes.
std::string losses_of(const Section& root, const Pricing& pricing) {
  std::string text = fmt::format("{} {} {} {} {} {}", read_seed(root), pricing.simulation.method,
                                 pricing.ground_up, pricing.portfolio.lines.size(), pricing.rarest_level(),
                                 std::ranges::min(pricing.return_periods));
  for (const std::string_view key : {"line", "common_shock", "common_mixing", "copula", "data"}) {
    if (const Node* node = root.node().find(key)) text += inline_text(*node);
  }
  return text;
}

/// Under a precision target, all variants take as many years as the most demanding. Finding that costs a run
/// of each.
void settle_years(std::vector<PricingJob>& jobs, Scheduler& scheduler) {
  const Effort first = jobs.front().pricing.simulation.effort;
  const auto asks_alike = [&](const PricingJob& job) {
    const Effort& own = job.pricing.simulation.effort;
    return own.paths == first.paths && own.relative_error == first.relative_error;
  };
  if (first.relative_error == 0 || !std::ranges::all_of(jobs, asks_alike)) return;
  double years = 0;
  for (const PricingJob& job : jobs)
    years = std::max(years, sample_programme(job.pricing, scheduler).samples.front().moments.years);
  for (PricingJob& job : jobs) job.pricing.settled_years = static_cast<std::uint64_t>(years);
}

}  // namespace

Job price_alone(PricingJob job) {
  return [job = std::move(job)](Scheduler& scheduler, Findings& findings) {
    job.report(job.pricing, sample_programme(job.pricing, scheduler), scheduler, findings);
  };
}

SweepJob price_together(std::span<const Section> roots, PricingJob (*read)(const Section& root)) {
  std::vector<PricingJob> prepared;
  std::map<std::string, std::shared_ptr<std::vector<Programme>>> programmes;
  for (const Section& root : roots) {
    Pricing& pricing = prepared.emplace_back(read(root)).pricing;
    std::shared_ptr<std::vector<Programme>>& group = programmes[losses_of(root, pricing)];
    if (!group) group = std::make_shared<std::vector<Programme>>();
    group->push_back(pricing.programme);
    group->insert(group->end(), pricing.earlier.begin(), pricing.earlier.end());
    pricing.alongside = group;
  }
  return [prepared = std::move(prepared)](Scheduler& scheduler, std::span<Findings> findings) {
    std::vector<PricingJob> jobs = prepared;
    settle_years(jobs, scheduler);
    const auto price = [&](std::size_t variant) {
      PricedVariant priced{jobs[variant].pricing, sample_programme(jobs[variant].pricing, scheduler), {}};
      priced.figures = jobs[variant].report(priced.pricing, priced.sampled, scheduler, findings[variant]);
      return priced;
    };
    const PricedVariant first = price(0);
    std::vector<PairedDifference> differences;
    for (std::size_t variant = 1; variant < jobs.size(); ++variant) {
      for (PairedDifference& difference : pair_years(first, price(variant), scheduler)) {
        difference.variant = variant;
        differences.push_back(std::move(difference));
      }
    }
    return differences;
  };
}

}  // namespace cramer
