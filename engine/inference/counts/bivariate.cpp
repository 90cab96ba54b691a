#include "inference/counts/bivariate.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

Portfolio pair_of(const Frequency& x, const Frequency& y) { return {{{"x", x, {}}, {"y", y, {}}}, {}, {}}; }

Portfolio with_shock(const Frequency& x, const Frequency& y, const Frequency& shock) {
  Portfolio law = pair_of(x, y);
  law.shocks.push_back({{0, 1}, shock});
  return law;
}

// Both means are the sample's at the maximum.
PairFit fit_poisson_pair(const PairTable& table) {
  const PairMoments m(table);
  const double most = std::min(m.means[0], m.means[1]);
  if (most == 0) return {std::nullopt, one_sided};
  const auto law = [&](double shared) {
    return pair_from_keys("bivariate_poisson", {m.means[0] - shared, m.means[1] - shared, shared});
  };
  if (m.covariance <= 0)
    return {law(0),
            {FitStatus::on_boundary, "the covariance is not positive, so the best common part is none"}};
  const Objective f = [&](const Point& x) {
    return log_likelihood(law(most / (1 + std::exp(-x[0]))), table);
  };
  return {law(most /
              (1 + std::exp(-maximise(f, {std::log(std::min(m.covariance / most, 0.5))}, {-25}, {25})[0])))};
}

// The total is mixed Poisson, and its split is binomial whatever the mixing.
template <bool InverseGaussianMixing>
PairFit fit_mixed_pair(const PairTable& table) {
  const PairMoments m(table);
  if (std::min(m.means[0], m.means[1]) == 0) return {std::nullopt, one_sided};
  CountTable totals(table.rows + table.columns);
  for (std::size_t i = 0; i < table.policies.size(); ++i)
    totals[i / table.columns + i % table.columns] += table.policies[i];
  const CountFit total =
      InverseGaussianMixing ? fit_poisson_inverse_gaussian(totals) : fit_negative_binomial(totals);
  if (!total.law) return {std::nullopt, total.remark};
  const CountMoments moments = count_moments(*total.law);
  return {pair_from_keys(InverseGaussianMixing ? "gaussian" : "gamma",
                         {m.means[0], m.means[1], (moments.variance - moments.mean) / square(moments.mean)})};
}

PairFit fit_vernic_by_moments(const PairTable& table) { return vernic_from_moments(PairMoments(table)); }

/// The better of two climbs: from the moment estimates, and from the bivariate Poisson.
PairFit fit_vernic(const PairTable& table) {
  PairFit poisson = fit_poisson_pair(table);
  if (!poisson.law) return poisson;
  if (!poisson.remark.empty()) return {std::nullopt, uncorrelated};
  const auto law = [](const Point& x) {
    return pair_from_keys("bivariate_generalized",
                          {std::exp(x[0]), x[1], std::exp(x[2]), x[3], std::exp(x[4]), x[5]});
  };
  const Objective f = [&](const Point& x) {
    const bool possible = std::exp(x[0]) + x[1] > 0 && std::exp(x[2]) + x[3] > 0 &&
                          std::exp(x[4]) + x[5] > 0 && std::max({x[1], x[3], x[5]}) < 0.999;
    return possible ? log_likelihood(law(x), table) : -infinity;
  };
  const Point means = values_of(pair_keys("bivariate_poisson", poisson.law));
  std::vector<Point> starts{{means[0], 0, means[1], 0, means[2], 0}};
  if (const PairFit moments = fit_vernic_by_moments(table); moments.law)
    starts.push_back(values_of(pair_keys("bivariate_generalized", moments.law)));
  for (Point& start : starts) {
    for (const std::size_t i : {0U, 2U, 4U}) start[i] = std::log(start[i]);
    start = maximise(f, start, {-30, -1, -30, -1, -30, -1}, {7, 0.99, 7, 0.99, 7, 0.99});
  }
  const Point best = std::ranges::max(starts, {}, f);
  return {law(best), climb(f, best) ? FitRemark()
                                    : FitRemark{FitStatus::on_boundary_or_flat,
                                                "the likelihood has no regular maximum, so "
                                                "there are no standard errors"}};
}

}  // namespace

Portfolio pair_from_keys(std::string_view model, const Point& k) {
  if (model == "bivariate_poisson") return with_shock(Poisson{k[0]}, Poisson{k[1]}, Poisson{k[2]});
  if (model.starts_with("bivariate_generalized"))
    return with_shock(GeneralizedPoisson{k[0], k[1]}, GeneralizedPoisson{k[2], k[3]},
                      GeneralizedPoisson{k[4], k[5]});
  Portfolio law = pair_of(Poisson{k[0]}, Poisson{k[1]});
  law.mixings.push_back({{0, 1}, model.ends_with("gaussian"), k[2]});
  return law;
}

std::vector<Parameter> pair_keys(std::string_view model, const std::optional<Portfolio>& law) {
  std::vector<Parameter> keys;
  const auto part = [&](std::size_t i) -> const Frequency& {
    return i < 2 ? law->lines[i].frequency : law->shocks.front().frequency;
  };
  const auto mean = [&](std::size_t i) { return law ? mean_count(part(i)) : not_a_number; };
  if (model == "bivariate_poisson") return {{"lambda1", mean(0)}, {"lambda2", mean(1)}, {"lambda3", mean(2)}};
  if (model.starts_with("bivariate_generalized")) {
    for (std::size_t i = 0; i < 3; ++i) {
      const GeneralizedPoisson own =
          law ? std::get<GeneralizedPoisson>(part(i)) : GeneralizedPoisson{not_a_number, not_a_number};
      keys.insert(keys.end(), {{"lambda" + std::to_string(i + 1), own.lambda},
                               {"theta" + std::to_string(i + 1), own.theta}});
    }
    return keys;
  }
  const double variance = law ? law->mixings.front().variance : not_a_number;
  keys = {{"mean1", mean(0)}, {"mean2", mean(1)}, {"variance", variance}, {"ratio", mean(1) / mean(0)}};
  if (model.ends_with("gaussian")) {
    keys.push_back({"gamma", variance * mean(0)});
  } else {
    keys.insert(keys.end(), {{"shape", 1 / variance}, {"rate", 1 / (variance * mean(0))}});
  }
  return keys;
}

double policies_in(const PairTable& table) { return policies_in(table.policies); }

void absorb(PairTable& table, const PairTable& other) {
  if (other.rows > table.rows || other.columns > table.columns) {
    PairTable wider{std::max(table.rows, other.rows), std::max(table.columns, other.columns), {}};
    wider.policies.resize(wider.rows * wider.columns);
    absorb(wider, table);
    table = std::move(wider);
  }
  for (std::size_t i = 0; i < other.policies.size(); ++i)
    table.policies[i / other.columns * table.columns + i % other.columns] += other.policies[i];
}

PairMoments::PairMoments(const PairExperience& experience) {
  double years = 0;
  for (const auto& [length, table] : experience) {
    policies += policies_in(table);
    years += length * policies_in(table);
  }
  const auto average = [&](auto term) {
    double sum = 0;
    for (const auto& [length, table] : experience) {
      for (std::size_t x = 0; x < table.rows; ++x) {
        for (std::size_t y = 0; y < table.columns; ++y)
          sum += table.policies[x * table.columns + y] *
                 term(static_cast<double>(x) - length * means[0], static_cast<double>(y) - length * means[1]);
      }
    }
    return sum / years;
  };
  const std::array centre{average([](double x, double) { return x; }),
                          average([](double, double y) { return y; })};
  means = centre;
  variances = {average([](double x, double) { return x * x; }),
               average([](double, double y) { return y * y; })};
  covariance = average([](double x, double y) { return x * y; });
  skew_moment = average([](double x, double y) { return x * x * y; });
}

std::vector<double> pair_probabilities(const Portfolio& law, std::size_t rows, std::size_t columns) {
  return joint_probabilities(count_sources(law), 0, 1, rows, columns);
}

double log_likelihood(const Portfolio& law, const PairTable& table) {
  heed_stop();
  const std::vector<double> probabilities = pair_probabilities(law, table.rows, table.columns);
  double sum = 0;
  for (std::size_t i = 0; i < probabilities.size(); ++i)
    sum += table.policies[i] > 0 ? table.policies[i] * std::log(probabilities[i]) : 0;
  return sum;
}

// With M = 1/(1 - theta).
PairFit vernic_from_moments(const PairMoments& m) {
  if (!(m.covariance > 0)) return {std::nullopt, uncorrelated};
  const double root = 1 + 3 * m.skew_moment / m.covariance;
  if (root < 0)
    return {std::nullopt,
            {FitStatus::infeasible,
             "1 + 3a is negative; the estimator is not symmetric, so try the columns "
             "the other way round"}};
  const double shared_m = (1 + std::sqrt(root)) / 3;
  const double shared_mean = m.covariance / square(shared_m);
  Point keys;
  for (std::size_t i = 0; i < 3; ++i) {
    const double mean = i < 2 ? m.means.at(i) - shared_mean : shared_mean;
    const double own_m = i < 2 ? std::sqrt((m.variances.at(i) - m.covariance) / mean) : shared_m;
    keys.insert(keys.end(), {mean / own_m, 1 - 1 / own_m});
    if (!(mean > 0 && keys.back() >= -1 && keys.back() < 0.999 && keys.back() + mean / own_m > 0))
      return {std::nullopt, {FitStatus::infeasible, "a lambda or theta falls outside its range"}};
  }
  return {pair_from_keys("bivariate_generalized", keys)};
}

std::span<const PairModel> pair_models() {
  static constexpr auto models = std::to_array<PairModel>({
      {"bivariate_poisson", fit_poisson_pair, 3, true},
      {"bivariate_poisson_gamma", fit_mixed_pair<false>, 3, true},
      {"bivariate_poisson_inverse_gaussian", fit_mixed_pair<true>, 3, true},
      {"bivariate_generalized_poisson", fit_vernic, 6, true},
      {"bivariate_generalized_poisson_moments", fit_vernic_by_moments, 6, false},
  });
  return models;
}

}  // namespace cramer
