#include "simulate/courses/year_costs.hpp"

#include <algorithm>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

double settlement(const kernels::LayerCosts& costs, double loss) {
  double due = costs.fixed_settlement - (loss == 0 ? costs.bonus : 0);
  for (const kernels::Band& band : costs.settlement)
    due += band.slope * std::clamp(loss - band.from, 0.0, band.width);
  return due;
}

}  // namespace

YearCosts::YearCosts(const Cedant& cedant, bool exact_claims)
    : model_(cedant.portfolio, cedant.programme,
             {.crude = exact_claims, .lowest_largest_level = 0.999, .resampled = true}),
      accrual_(kernels::annuity_at(cedant.rules.interest, 1) * std::exp(cedant.rules.interest)) {
  for (const Layer& layer : cedant.programme.layers) layer_costs_.push_back(further_costs(layer));
}

std::vector<double> YearCosts::draw(const kernels::Simd& simd, PathRange paths, std::size_t years) const {
  double of_empty_year = 0;
  for (const kernels::LayerCosts& costs : layer_costs_) of_empty_year += settlement(costs, 0);
  std::vector<double> all(years * paths.count, of_empty_year);
  for (std::size_t year = 0; year < years; ++year) {
    heed_stop();
    const kernels::YearLosses losses =
        model_.losses(simd, model_.draw(simd, paths.for_purpose(CoursePurpose::years, year)));
    const std::span<const double> net = losses.annual(layer_costs_.size() + 1);
    for (std::size_t i = 0; i < losses.years().size(); ++i) {
      double cost = accrual_ * net[i];
      for (std::size_t j = 0; j < layer_costs_.size(); ++j)
        cost += accrual_ * layer_costs_[j].initial_premium * losses.reinstated(j)[i] +
                settlement(layer_costs_[j], losses.annual(j)[i]);
      all[year * paths.count + losses.years()[i]] = cost;
    }
  }
  return all;
}

}  // namespace cramer
