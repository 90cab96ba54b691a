#include "inference/counts/count_keys.hpp"
#include "numerics/special_functions.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

/// The scenario keys of a family, and then their other names.
std::vector<Parameter> keys_of(CountFamily family, const std::optional<Frequency>& law) {
  const auto* mixed = law ? std::get_if<MixedPoisson>(&*law) : nullptr;
  const double mean = law ? mean_count(*law) : not_a_number;
  if (family == CountFamily::poisson) return {{"mean", mean}};
  if (family == CountFamily::generalized_poisson) {
    const GeneralizedPoisson own =
        law ? std::get<GeneralizedPoisson>(*law) : GeneralizedPoisson{not_a_number, not_a_number};
    return {{"lambda", own.lambda}, {"theta", own.theta}};
  }
  if (family == CountFamily::poisson_inverse_gaussian)
    return {{"mean", mean},
            {"dispersion",
             mixed != nullptr ? std::get<InverseGaussian>(mixed->mixing).dispersion : not_a_number}};
  const Gamma gamma = mixed != nullptr ? std::get<Gamma>(mixed->mixing) : Gamma{not_a_number, not_a_number};
  if (family == CountFamily::negative_binomial)
    return {{"mean", mean}, {"size", gamma.shape}, {"shape", gamma.shape}, {"rate", 1 / gamma.scale}};
  return {{"shape", gamma.shape},
          {"rate", 1 / gamma.scale},
          {"background", mixed != nullptr ? mixed->background : not_a_number}};
}

/// A law's mean, then what it has beyond Poisson's: theta, or the dispersion and the part of the mean that is
/// mixed.
std::vector<Coordinate> coordinates_of(CountFamily family, const Frequency& law) {
  const Coordinate mean{mean_count(law), 0};
  if (family == CountFamily::poisson) return {mean};
  if (const auto* own = std::get_if<GeneralizedPoisson>(&law))
    return {{own->lambda / (1 - own->theta), 0}, {own->theta, -1, 1}};
  const auto& mixed = std::get<MixedPoisson>(law);
  if (const auto* inverse = std::get_if<InverseGaussian>(&mixed.mixing))
    return {mean, {inverse->dispersion, 0}};
  const auto [shape, scale] = std::get<Gamma>(mixed.mixing);
  const Coordinate dispersion{shape * square(scale / mean.at), 0};
  if (family == CountFamily::negative_binomial) return {mean, dispersion};
  return {mean, dispersion, {shape * scale / mean.at, 0, 1}};
}

Frequency from_coordinates(CountFamily family, const Point& x) {
  if (family == CountFamily::poisson) return Poisson{x[0]};
  if (family == CountFamily::generalized_poisson) return GeneralizedPoisson{x[0] * (1 - x[1]), x[1]};
  if (family == CountFamily::poisson_inverse_gaussian) return poisson_inverse_gaussian(x[0], x[1]);
  if (family == CountFamily::negative_binomial) return negative_binomial(x[0], 1 / x[1]);
  return delaporte_from(x[0], x[1] * square(x[0]), x[2] * x[0]);
}

Frequency from_keys(CountFamily family, const Point& keys) {
  if (family == CountFamily::poisson) return Poisson{keys[0]};
  if (family == CountFamily::generalized_poisson) return GeneralizedPoisson{keys[0], keys[1]};
  if (family == CountFamily::poisson_inverse_gaussian) return poisson_inverse_gaussian(keys[0], keys[1]);
  if (family == CountFamily::negative_binomial) return negative_binomial(keys[0], keys[1]);
  return delaporte(keys[0], keys[1], keys[2]);
}

std::vector<double> moment_errors(const CountModel& model, const CountExperience& experience) {
  return influence_errors(experience, [&](const CountExperience& changed) {
    return values_of(keys_of(model.family, fit_experience(model, changed).law));
  });
}

/// The policies that a law expects in each class, well beyond those that are observed. It is the
/// observed ones if the classes are too many to go through.
CountExperience expected_under(const Frequency& law, const CountExperience& experience) {
  CountExperience expected = pooled(experience);
  for (auto& [years, table] : expected) {
    const double policies = policies_in(table);
    if (table.size() > 100) return experience;
    table = count_probabilities(over_years(law, years), 3 * table.size() + 10);
    for (double& cell : table) cell = cell * policies > 1e-9 ? cell * policies : 0;
  }
  return expected;
}

}  // namespace

std::vector<Parameter> describe_fit(const CountModel& model, const CountFit& fit,
                                    const CountExperience& experience) {
  std::vector<Parameter> parameters = keys_of(model.family, fit.law);
  if (!fit.law || !fit.remark.empty()) return parameters;
  const auto law_at = [&](const Point& x) { return from_coordinates(model.family, x); };
  std::vector<Coordinate> maximum = coordinates_of(model.family, *fit.law);
  if (model.family == CountFamily::generalized_poisson && experience.size() > 1) maximum.back().low = 0;
  set_errors(
      parameters,
      model.method == CountMethod::likelihood
          ? information_errors([&](const Point& x) { return log_likelihood(law_at(x), experience); }, maximum,
                               [&](const Point& x) { return values_of(keys_of(model.family, law_at(x))); })
          : moment_errors(model, experience));
  return parameters;
}

std::vector<Interval> intervals_of(const CountModel& model, std::span<const Parameter> parameters,
                                   const CountExperience& experience) {
  std::vector<Parameter> keys(parameters.begin(), parameters.begin() + model.parameters);
  if (model.method != CountMethod::likelihood && !std::isnan(keys.front().std_error)) {
    // A sample that lacks the large counts understates how much its moments vary, and the fitted law's long
    // tail overstates it. The geometric mean of the two errors covers.
    const std::vector<double> errors =
        moment_errors(model, expected_under(from_keys(model.family, values_of(keys)), experience));
    for (std::size_t i = 0; i < keys.size(); ++i)
      keys[i].std_error = std::sqrt(keys[i].std_error * errors[i]);
  }
  const KeyScale scale(keys, experience.size() > 1 ? 0 : -1);
  // A profile takes some thousands of likelihoods.
  std::size_t cells = 0;
  for (const auto& group : experience) cells += group.table.size() + 4;
  if (model.method != CountMethod::likelihood || cells > 30'000) return scale.intervals({});
  return scale.intervals(
      [&](const Point& keys) { return log_likelihood(from_keys(model.family, keys), experience); });
}

KeyScale::KeyScale(std::span<const Parameter> keys, double least_theta) : keys_(keys.begin(), keys.end()) {
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    box_.low.push_back(is_theta(i) ? least_theta : std::log(keys_[i].value) - 14);
    box_.high.push_back(is_theta(i) ? 0.999 : std::log(keys_[i].value) + 14);
  }
}

Point KeyScale::place(Point values) const {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = is_theta(i) ? values[i] : std::log(values[i]);
  return values;
}

Point KeyScale::values(Point place) const {
  for (std::size_t i = 0; i < place.size(); ++i) place[i] = is_theta(i) ? place[i] : std::exp(place[i]);
  return place;
}

std::vector<Interval> KeyScale::intervals(const Objective& log_likelihood) const {
  const Point centre = place(values_of(keys_));
  const Objective f = [&](const Point& x) { return log_likelihood(values(x)); };
  std::vector<Interval> found;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    const double error = keys_[i].std_error / (is_theta(i) ? 1 : keys_[i].value);
    const Interval own = log_likelihood && error > 0.02
                             ? profile_interval(f, centre, box_, i, error)
                             : Interval{centre[i] + normal_quantile(0.025) * error,
                                        centre[i] + normal_quantile(0.975) * error};
    found.push_back(is_theta(i) ? Interval{std::max(own.low, box_.low[i]), std::min(own.high, 1.0)}
                                : Interval{std::exp(own.low), std::exp(own.high)});
  }
  return found;
}

}  // namespace cramer
