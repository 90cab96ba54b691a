#include "studies/layers/layers.hpp"

#include "input/readers/read_portfolio.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

Job prepare(const Section& root) {
  return [pricing = read_pricing(root, read_portfolio(root, Arrivals::yearly_counts, Sources::all))](
             Scheduler& scheduler, Findings& findings) {
    price_programme(pricing, scheduler, findings);
    report_lines(pricing.portfolio, findings);
  };
}

}  // namespace

Study layers_study() {
  return {"layers", {"line", "layer", "common_shock", "common_mixing", "copula", "risk"}, prepare};
}

}  // namespace cramer
