#include "inference/counts/exposed.hpp"

#include <algorithm>
#include <numeric>

#include "inference/counts/count_tests.hpp"
#include "inference/summit.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// The variance of the mixing law over the squared mean. It is the score for overdispersion, scaled.
double excess_dispersion(const YearlyMoments& m) {
  return (m.squared_residuals - m.mean * m.years) / (square(m.mean) * m.squared_years);
}

template <class Law>
Summit climb_law(const CountExperience& experience, Law law, const Point& start, const Box& box) {
  return climb_within([&](const Point& x) { return log_likelihood(law(x), experience); }, start, box,
                      {1e-9, 100});
}

/// The coordinates are the logarithms of the mean and of the dispersion.
CountFit fit_mixed(const CountExperience& experience, const YearlyMoments& m, bool gamma) {
  if (!(excess_dispersion(m) > 1e-9)) return {std::nullopt, underdispersed};
  const auto law = [gamma](const Point& x) {
    return gamma ? negative_binomial(std::exp(x[0]), std::exp(-x[1]))
                 : poisson_inverse_gaussian(std::exp(x[0]), std::exp(x[1]));
  };
  const Summit top = climb_law(experience, law, {std::log(m.mean), std::log(excess_dispersion(m))},
                               {{-300, -21}, {300, 14}});
  return top.settled ? CountFit{law(top.at)} : CountFit{std::nullopt, {FitStatus::not_converged}};
}

/// A third coordinate is the logarithm of the share of the mean that is mixed.
CountFit fit_background(const CountExperience& experience, const YearlyMoments& m) {
  CountFit smaller = fit_mixed(experience, m, true);
  if (!smaller.law) return smaller;
  const auto law = [](const Point& x) {
    return delaporte_from(std::exp(x[0]), std::exp(2 * x[0] + x[1]), std::exp(x[0] + x[2]));
  };
  const auto [shape, scale] = std::get<Gamma>(std::get<MixedPoisson>(*smaller.law).mixing);
  const Summit top = climb_law(experience, law, {std::log(shape * scale), -std::log(shape), 0},
                               {{-300, -21, -20}, {300, 14, 0}});
  return top.at[2] < 0 ? CountFit{law(top.at)} : CountFit{smaller.law, no_background};
}

/// A negative theta would leave a short exposure no room for a single claim.
CountFit fit_generalized(const CountExperience& experience, const YearlyMoments& m) {
  const auto law = [](const Point& x) {
    return GeneralizedPoisson{std::exp(x[0]) * std::exp(-x[1]), -std::expm1(-x[1])};
  };
  const double spread = std::max(std::log(m.squared_residuals / (m.mean * m.years)) / 2, 0.0);
  const Summit top = climb_law(experience, law, {std::log(m.mean), spread}, {{-300, 0}, {300, 6.9}});
  return {law(top.at), top.at[1] > 0 ? FitRemark()
                                     : FitRemark{FitStatus::on_boundary,
                                                 "with unequal years theta is kept from falling below 0, "
                                                 "which is the Poisson law"}};
}

/// Ruohonen's methods 1 and 2, on the moments of the mixing law.
CountFit fit_by_moments(const CountExperience& experience, bool by_zero_class) {
  const Point raw = values_of(mixing_moments(experience, 3));
  const double mean = raw[0];
  const double variance = raw[1] - square(mean);
  if (!(variance > 0)) return {std::nullopt, underdispersed};
  if (!by_zero_class) {
    const double mixed = 2 * square(variance) / (raw[2] - 3 * mean * variance - mean * square(mean));
    return mixed > 0 && mixed < mean ? CountFit{delaporte_from(mean, variance, mixed)}
                                     : CountFit{std::nullopt, too_little_skew};
  }
  const auto gap = [&](double mixed) {
    double sum = 0;
    for (const auto& [years, table] : experience) {
      const double hidden = mixed > 0 ? square(mixed) / variance * std::log1p(years * variance / mixed) : 0;
      sum += table[0] - policies_in(table) * std::exp(-years * (mean - mixed) - hidden);
    }
    return sum;
  };
  if (gap(0) <= 0 || gap(mean) >= 0) return {std::nullopt, odd_zero_class};
  return {delaporte_from(mean, variance, find_root(gap, 0, mean))};
}

}  // namespace

double policies_in(const CountTable& table) { return std::accumulate(table.begin(), table.end(), 0.0); }

void absorb(CountTable& table, const CountTable& other) {
  table.resize(std::max(table.size(), other.size()));
  for (std::size_t n = 0; n < other.size(); ++n) table[n] += other[n];
}

bool scales_with_time(const Frequency& law) {
  return std::holds_alternative<Poisson>(law) || std::holds_alternative<MixedPoisson>(law) ||
         std::holds_alternative<GeneralizedPoisson>(law);
}

Frequency over_years(const Frequency& law, double years) {
  if (const auto* own = std::get_if<GeneralizedPoisson>(&law))
    return GeneralizedPoisson{years * own->lambda, own->theta};
  return scales_with_time(law) ? thinned(law, years).value_or(law) : law;
}

YearlyMoments::YearlyMoments(const CountExperience& experience) {
  for (const auto& [length, table] : experience) {
    const double own = policies_in(table);
    policies += own;
    years += own * length;
    squared_years += own * square(length);
    for (std::size_t n = 1; n < table.size(); ++n) mean += table[n] * static_cast<double>(n);
  }
  mean /= years;
  for (const auto& [length, table] : experience) {
    for (std::size_t n = 0; n < table.size(); ++n)
      squared_residuals += table[n] * square(static_cast<double>(n) - mean * length);
  }
}

double log_likelihood(const Frequency& law, const CountExperience& experience) {
  long double sum = 0;  // Differences are taken of it, so the rounding of many terms must not show.
  for (const auto& [years, table] : experience)
    sum += static_cast<long double>(log_likelihood(over_years(law, years), table));
  return static_cast<double>(sum);
}

std::vector<double> class_probabilities(const Frequency& law, const CountExperience& experience,
                                        std::size_t size) {
  std::vector<double> chances(size);
  double policies = 0;
  for (const auto& [years, table] : experience) {
    const double own = policies_in(table);
    const std::vector<double> given = count_probabilities(over_years(law, years), size);
    policies += own;
    for (std::size_t n = 0; n < size; ++n) chances[n] += own / policies * (given[n] - chances[n]);
  }
  return chances;
}

CountFit fit_experience(const CountModel& model, const CountExperience& experience) {
  if (experience.size() == 1) {
    CountFit fit = model.fit(experience.front().table);
    if (fit.law) fit.law = over_years(*fit.law, 1 / experience.front().years);
    return fit;
  }
  const YearlyMoments m(experience);
  if (model.family == CountFamily::poisson) return {Poisson{m.mean}};
  if (m.mean == 0) return {std::nullopt, no_claims};
  if (model.method != CountMethod::likelihood)
    return fit_by_moments(experience, model.method == CountMethod::zero_class);
  if (model.family == CountFamily::generalized_poisson) return fit_generalized(experience, m);
  if (model.family == CountFamily::delaporte) return fit_background(experience, m);
  return fit_mixed(experience, m, model.family == CountFamily::negative_binomial);
}

}  // namespace cramer
