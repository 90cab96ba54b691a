#include "studies/common/checks.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

/// The allowed value that lies closest to the estimate.
double nearest_allowed(double estimate, Reference reference) {
  if (std::isinf(reference.value)) return reference.value;
  const double slack = reference.error + 1e-12 * std::abs(reference.value);
  return std::clamp(estimate, reference.upper_bound ? -infinity : reference.value - slack,
                    reference.value + slack);
}

double z_score(double estimate, double reference, double std_error) {
  return estimate == reference ? 0 : (estimate - reference) / std_error;
}

}  // namespace

Check check_normal(std::string name, const Estimate& estimate, Reference reference) {
  const double gap = z_score(estimate.value, nearest_allowed(estimate.value, reference), estimate.std_error);
  const double z = z_score(estimate.value, reference.value, std::hypot(estimate.std_error, reference.error));
  return {std::move(name),
          estimate.value,
          reference.value,
          estimate.std_error,
          z,
          2 * normal_survival(std::abs(gap))};
}

Check check_skewed(std::string name, Estimate estimate, Reference reference) {
  if (estimate.value > 0)
    estimate.std_error *= std::clamp(nearest_allowed(estimate.value, reference) / estimate.value, 1.0, 2.0);
  return check_normal(std::move(name), estimate, reference);
}

Check check_leaning(std::string name, Estimate estimate, Reference reference) {
  const double gap = nearest_allowed(estimate.value, reference) - estimate.value;
  const double side = gap > 0 ? estimate.ci_high - estimate.value : estimate.value - estimate.ci_low;
  const double term = std::max(side - z_95 * estimate.std_error, 0.0);
  estimate.std_error = std::sqrt(square(estimate.std_error) + std::abs(gap) * term);
  return check_normal(std::move(name), estimate, reference);
}

Check check_proportion(std::string name, double count, double trials, Reference reference) {
  const double share = count / trials;
  const double p = std::clamp(nearest_allowed(share, reference), 0.0, 1.0);
  double tail = 1;
  if (share > p) tail = beta_lower(count, trials - count + 1, p);
  if (share < p) tail = beta_upper(count + 1, trials - count, p);
  const double centre = std::clamp(reference.value, 0.0, 1.0);
  const double std_error =
      std::sqrt(std::max(centre * (1 - centre), reference.upper_bound ? share * (1 - share) : 0) / trials);
  return {std::move(name),
          share,
          reference.value,
          std_error,
          z_score(share, centre, std::hypot(std_error, reference.error)),
          2 * tail};
}

Check check_exact(std::string name, double value, Reference reference) {
  return {std::move(name), value,        reference.value,
          not_a_number,    not_a_number, nearest_allowed(value, reference) == value ? 1.0 : 0.0};
}

}  // namespace cramer
