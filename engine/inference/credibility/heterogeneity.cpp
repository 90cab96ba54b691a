#include "inference/credibility/heterogeneity.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// With N claims and the premium Λ, a policy's log-likelihood under the variance v is
/// Σ n ln λ + Σ ln(1 + j v) - (N + 1/v) ln(1 + v Λ), the second sum over j < N.
class PoissonGamma {
 public:
  explicit PoissonGamma(const ClaimPanel& panel)
      : panel_(panel),
        claims_(panel.by_policy(panel.claims)),
        above_(static_cast<std::size_t>(std::ranges::max(claims_)) + 1) {
    for (const double own : claims_) above_[static_cast<std::size_t>(own)] += 1;
    double more = 0;
    for (std::size_t j = above_.size(); j-- > 0;) more += std::exchange(above_[j], more);
  }

  [[nodiscard]] const Vector& claims() const { return claims_; }

  /// In the variance.
  [[nodiscard]] double score(const Vector& premiums, double v) const {
    double sum = 0;
    for (std::size_t j = 1; j < above_.size(); ++j) sum += above_[j] / (1 / static_cast<double>(j) + v);
    for (std::size_t i = 0; i < premiums.size(); ++i) {
      const double x = v * premiums[i];
      const double bend =
          x < 1e-4 ? 0.5 - x * (2.0 / 3 - 0.75 * x) : (std::log1p(x) - x / (1 + x)) / square(x);
      sum += premiums[i] * (premiums[i] * bend - claims_[i] / (1 + x));
    }
    return sum;
  }

  /// The terms that depend on the rating.
  [[nodiscard]] double log_likelihood(const Vector& means, double v) const {
    double sum = 0;
    for (std::size_t row = 0; row < means.size(); ++row)
      sum += panel_.claims[row] > 0 ? panel_.claims[row] * std::log(means[row]) : 0;
    const Vector premiums = panel_.by_policy(means);
    for (std::size_t i = 0; i < premiums.size(); ++i)
      sum -= v > 0 ? (claims_[i] + 1 / v) * std::log1p(v * premiums[i]) : premiums[i];
    return sum;
  }

 private:
  const ClaimPanel& panel_;
  Vector claims_;
  Vector above_;  ///< The policies with more than j claims.
};

/// The means after a step of the linear predictor, halved until the likelihood does not fall. Returns its
/// share.
double advance(const PoissonGamma& model, double variance, const Vector& change, Vector& means) {
  const double level = model.log_likelihood(means, variance);
  const auto [least, most] = std::ranges::minmax(change);
  double share = std::min(2 / std::max(-least, most), 1.0);
  Vector next(means.size());
  for (int halvings = 0; halvings < 30; ++halvings, share /= 2) {
    for (std::size_t row = 0; row < next.size(); ++row)
      next[row] = means[row] * std::exp(share * change[row]);
    if (model.log_likelihood(next, variance) >= level - 1e-10 * std::abs(level)) break;
  }
  means = std::move(next);
  return share;
}

}  // namespace

Vector ClaimPanel::by_policy(std::span<const double> rows) const {
  Vector sums(policy_count);
  for (std::size_t row = 0; row < rows.size(); ++row) sums[policies[row]] += rows[row];
  return sums;
}

GlmFit ClaimPanel::poisson_rating() const {
  Vector offsets = exposures;
  for (double& offset : offsets) offset = std::log(offset);
  return fit_glm({design, claims, {}, offsets}, Family::poisson, Link::log());
}

ClaimPanel ClaimPanel::without(std::size_t policy) const {
  std::vector<std::size_t> rows = first_positions(claims.size());
  std::erase_if(rows, [&](std::size_t row) { return policies[row] == policy; });
  return {design.select(rows), select(policies, rows), policy_count, select(claims, rows),
          select(exposures, rows)};
}

MomentHeterogeneity::MomentHeterogeneity(const ClaimPanel& panel, const GlmFit& rating) {
  const Vector premiums = panel.by_policy(rating.means);
  const Vector claims = panel.by_policy(panel.claims);
  Vector terms(claims.size());
  for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = square(claims[i] - premiums[i]) - claims[i];
  const double numerator = std::reduce(terms.begin(), terms.end());
  const double divisor = dot(premiums, premiums);
  variance = numerator / divisor;
  greatest = static_cast<std::size_t>(std::ranges::max_element(terms) - terms.begin());
  its_share = terms[greatest] / numerator;

  const Clusters clusters = panel.clusters();
  Vector slope(panel.design.columns());
  clusters.for_each_sum(panel.design, rating.means, [&](std::size_t i, const Vector& growth) {
    slope = plus(std::move(slope), growth, -2 * (claims[i] - premiums[i] + variance * premiums[i]));
  });
  const Vector through_rating = rating.covariance * slope;
  clusters.for_each_sum(
      panel.design, plus(panel.claims, rating.means, -1), [&](std::size_t i, const Vector& score) {
        std_error += square(terms[i] - variance * square(premiums[i]) + dot(through_rating, score));
      });
  std_error = std::sqrt(std_error) / divisor;
}

// The variance and the rating are nearly orthogonal, so they can take turns.
LikelihoodHeterogeneity::LikelihoodHeterogeneity(const ClaimPanel& panel, GlmFit poisson)
    : rating(std::move(poisson)) {
  const PoissonGamma model(panel);
  const Clusters clusters = panel.clusters();
  const Vector remote = panel.design.remote_means();
  const Design design = remote.empty() ? panel.design : panel.design.less(remote);
  const Matrix back = uncentring(design, remote);
  Vector premiums;
  Matrix covariance;
  rating.converged = false;
  for (int round = 0; round < 100 && !rating.converged; ++round) {
    premiums = panel.by_policy(rating.means);
    variance = find_root_above([&](double v) { return -model.score(premiums, v); }, 0,
                               std::max(1.1 * variance, 0.01), 1e6);
    Vector posterior(premiums.size());
    Vector shrinkage(premiums.size());
    for (std::size_t i = 0; i < premiums.size(); ++i) {
      posterior[i] = (1 + variance * model.claims()[i]) / (1 + variance * premiums[i]);
      shrinkage[i] = posterior[i] * variance / (1 + variance * premiums[i]);
    }
    Vector expected = rating.means;
    for (std::size_t row = 0; row < expected.size(); ++row) expected[row] *= posterior[panel.policies[row]];
    residuals = plus(panel.claims, expected, -1);
    const NormalEquations sums = normal_equations(design, expected, residuals);
    covariance = inverse(plus(sums.gram, clusters.gram(design, rating.means, shrinkage), -1));
    const Vector step = covariance * sums.moments;
    const double gain = dot(step, sums.moments);
    if (!std::isfinite(gain)) break;
    rating.converged = gain < 1e-8;
    if (!rating.converged)
      rating.coefficients =
          plus(rating.coefficients, back * step, advance(model, variance, design.times(step), rating.means));
  }
  rating.covariance = back * covariance * back.transposed();
  if (!rating.converged) variance = not_a_number;
  if (!(variance > 0)) return;
  Vector cross(design.columns());
  clusters.for_each_sum(design, rating.means, [&](std::size_t i, const Vector& growth) {
    cross = plus(std::move(cross), growth,
                 (premiums[i] - model.claims()[i]) / square(1 + variance * premiums[i]));
  });
  const double bend = (model.score(premiums, 0.999 * variance) - model.score(premiums, 1.001 * variance)) /
                      (0.002 * variance);
  std_error = 1 / std::sqrt(bend - dot(cross, covariance * cross));
}

}  // namespace cramer
