#include "studies/layers/layers.hpp"

#include "input/readers/read_portfolio.hpp"
#include "studies/layers/pricing_job.hpp"

namespace cramer {
namespace {

PricingJob read_layers_job(const Section& root) {
  return {read_pricing(root, read_portfolio(root, Arrivals::yearly_counts, Sources::all)),
          [](const Pricing& pricing, const Sampled& sampled, Scheduler& scheduler, Findings& findings) {
            std::vector<ViewFigures> figures = price_programme(pricing, sampled, scheduler, findings);
            report_lines(pricing.portfolio, findings);
            return figures;
          }};
}

Job prepare_layers(const Section& root) { return price_alone(read_layers_job(root)); }

SweepJob prepare_layers_sweep(std::span<const Section> roots) {
  return price_together(roots, read_layers_job);
}

}  // namespace

Study layers_study() {
  return {"layers",
          {"line", "layer", "common_shock", "common_mixing", "copula", "risk"},
          prepare_layers,
          brief_layers,
          prepare_layers_sweep};
}

}  // namespace cramer
