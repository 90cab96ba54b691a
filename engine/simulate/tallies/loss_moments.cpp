#include "simulate/tallies/loss_moments.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

/// A figure's derivatives in the three means of a year.
using Gradient = YearMeans;

/// The means of the loss, its squared deviation and the reinstatements, and the covariances of these three.
struct Centred {
  YearMeans means{};
  double third = 0;  ///< Central moments of the loss.
  double fourth = 0;
  std::array<std::array<double, 3>, 3> covariances{};

  explicit Centred(const LossMoments& moments) {
    auto fields = std::bit_cast<std::array<double, sums_in<kernels::PowerSums>>>(moments.sums);
    for (double& sum : fields) sum /= moments.years;
    const auto raw = std::bit_cast<kernels::PowerSums>(fields);
    const double d = raw.d;
    const double variance = moments.years < 2 ? 0 : std::max(raw.d2 - d * d, 0.0);
    third = raw.d3 - 3 * d * raw.d2 + 2 * d * d * d;
    fourth = raw.d4 - 4 * d * raw.d3 + 6 * d * d * raw.d2 - 3 * square(d * d);
    // Fourth powers of amounts below about 1e-70 underflow, and would make a standard error too small.
    if (variance > 0 && variance < 1e-145) fourth = not_a_number;
    const double with_loss = raw.d_y - d * raw.y;
    const double with_square = raw.d2_y - raw.d2 * raw.y - 2 * d * with_loss;
    means = {moments.shift + d, variance, raw.y};
    covariances = {{{variance, third, with_loss},
                    {third, fourth - square(variance), with_square},
                    {with_loss, with_square, raw.y2 - square(raw.y)}}};
  }

  /// The delta method.
  [[nodiscard]] Estimate estimate(double value, Gradient slopes, double years) const {
    const std::array gradient{slopes.loss, slopes.variance, slopes.reinstated};
    double variance = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) {
        if (gradient.at(i) != 0 && gradient.at(j) != 0)
          variance += gradient.at(i) * gradient.at(j) * covariances.at(i).at(j);
      }
    }
    Estimate result =
        Estimate::normal(value, years < 2 ? not_a_number : std::sqrt(std::max(variance, 0.0) / (years - 1)));
    result.ci_low = std::max(result.ci_low, 0.0);
    return result;
  }
};

}  // namespace

double YearMeans::premium(double variance_loading, double deviation_loading) const {
  const double loading = variance_loading + deviation_loading > 0
                             ? variance_loading * variance + deviation_loading * std::sqrt(variance)
                             : 0;
  return (loss + loading) / (1 + reinstated);
}

YearMeans LossMoments::with_rare_years(double count, RareYear rare) const {
  const auto [loss, variance, reinstated] = Centred(*this).means;
  const double moved = std::max(loss + count * rare.excess / independent_years(), 0.0);
  return {moved, this->variance() + count * rare.squared / independent_years(),
          loss > 0 && reinstated > 0 ? reinstated * moved / loss : 0};
}

double LossMoments::variance() const {
  return Centred(*this).means.variance * (is_whole_table ? 1 : years / std::max(years - 1, 1.0));
}

bool LossMoments::leans_left() const { return Centred(*this).third < 0; }

Estimate LossMoments::mean() const {
  Estimate estimate = SkewedSums{sums.d, sums.d2, sums.d3}.mean(years, shift, effects.mean);
  estimate.ci_low = std::max(estimate.ci_low, 0.0);
  return estimate;
}

Estimate LossMoments::deviation() const {
  if (years < 2 && !is_whole_table) return {};
  const Centred centred(*this);
  const double sd = std::sqrt(variance());
  return centred.estimate(sd, {0, sd > 0 ? 0.5 / sd : 0, 0}, independent_years());
}

Estimate LossMoments::premium(double variance_loading, double deviation_loading) const {
  const Centred centred(*this);
  const auto [loss, variance, reinstated] = centred.means;
  if (reinstated == 0 && variance_loading == 0 && deviation_loading == 0) return mean();
  const double sd = years < 2 ? 0 : deviation().value;
  const double value = YearMeans{loss, square(sd), reinstated}.premium(variance_loading, deviation_loading);
  const double slope = variance_loading + (sd > 0 ? deviation_loading / (2 * sd) : 0);
  return centred.estimate(value, {1 / (1 + reinstated), slope / (1 + reinstated), -value / (1 + reinstated)},
                          years / std::max(effects.mean, slope > 0 ? effects.spread : 1));
}

Estimate LossMoments::reinstatement_premium() const {
  const Centred centred(*this);
  const auto [loss, variance, reinstated] = centred.means;
  return centred.estimate(YearMeans{loss, variance, reinstated}.reinstatement_premium(),
                          {reinstated / (1 + reinstated), 0, loss / square(1 + reinstated)},
                          years / effects.most);
}

double LossMoments::effective_years() const {
  const Centred centred(*this);
  return years * square(centred.means.variance) / centred.fourth;
}

}  // namespace cramer
