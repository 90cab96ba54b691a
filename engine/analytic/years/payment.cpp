#include "analytic/years/payment.hpp"

#include <algorithm>

namespace cramer {

double Payment::survival(double y) const { return cramer::survival(claim, ramp.last_at(y)); }

double Payment::layer_mean(double low, double high) const {
  double sum = 0;
  for (auto rise = std::ranges::upper_bound(ramp.rises(), low, {}, &Ramp::Rise::end_value);
       rise != ramp.rises().end() && rise->value < high; ++rise) {
    const auto place = [&](double y) {
      return std::clamp(rise->from + (y - rise->value) / rise->slope, rise->from, rise->to);
    };
    sum += rise->slope * cramer::layer_mean(claim, place(low), place(high));
  }
  return sum;
}

double Payment::second_moment() const {
  double sum = 0;
  for (const Ramp::Rise& rise : ramp.rises()) {
    const double second = layer_second_moment(claim, rise.from, rise.to);
    if (std::isinf(second)) return infinity;
    sum += square(rise.slope) * second +
           2 * rise.value * rise.slope * cramer::layer_mean(claim, rise.from, rise.to);
  }
  return sum;
}

std::vector<std::pair<double, double>> Payment::atoms(double range) const {
  std::vector<std::pair<double, double>> found;
  const std::vector<Ramp::Rise>& rises = ramp.rises();
  for (std::size_t i = 0; i < rises.size() && rises[i].end_value() <= range; ++i) {
    double flat = 0;
    for (const auto& [weight, law] : claim.continuous) {
      flat += weight * (survival_of(law, rises[i].to) -
                        (i + 1 < rises.size() ? survival_of(law, rises[i + 1].from) : 0));
    }
    if (flat > 0) found.emplace_back(rises[i].end_value(), flat);
  }
  for (const auto& [weight, law] : claim.discrete) {
    for (const double value : law.values()) {
      const double paid = ramp(value);
      if (paid <= 0 || paid > range) continue;
      if (found.empty() || found.back().first != paid) found.emplace_back(paid, 0);
      found.back().second += weight / law.size();
    }
  }
  return found;
}

}  // namespace cramer
