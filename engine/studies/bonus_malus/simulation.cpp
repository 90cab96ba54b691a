#include <fmt/format.h>

#include <algorithm>

#include "studies/bonus_malus/system.hpp"
#include "studies/common/checks.hpp"

namespace cramer {
namespace {

/// The mean of a factor with a greater coefficient of variation is too skewed for a check.
constexpr double widest_checked = 2;

/// For a history: each coefficient times the likelihood, over the likelihood.
using HistorySums = std::array<RatioSums, std::tuple_size_v<Coefficients>>;

/// A coefficient has the mean 1 over a portfolio.
struct CoefficientSums {
  MeanSums value;
  MeanSums squared_deviation;
};

/// The paper's (4) and (5): the hidden variables are drawn from their prior and weighted by the likelihood.
void weigh_histories(const NormalHeterogeneity& model, const std::vector<History>& histories,
                     const Block& block) {
  const std::size_t count = block.range.count;
  std::vector<double> hidden(2 * count);
  kernels::draw_normals(block.simd, block.range, hidden);
  for (std::size_t t = 0; t < count; ++t) {
    hidden[t] *= std::sqrt(model.frequency);
    hidden[count + t] = model.slope() * hidden[t] + std::sqrt(model.own_cost()) * hidden[count + t];
  }
  std::vector<double> factors = hidden;
  kernels::apply(block.simd, kernels::Function::exp, factors);
  std::vector<double> weights(count);
  for (std::size_t h = 0; h < histories.size(); ++h) {
    const History& history = histories[h];
    const double exposure = history.premium / model.prior_means()[of_frequency];
    // Each likelihood is scaled to a greatest value of 1.
    const double peak = history.claims > 0 ? history.claims * (std::log(history.claims / exposure) - 1) : 0;
    const double residual = history.log_residuals / std::max(history.claims, 1.0);
    for (std::size_t t = 0; t < count; ++t)
      weights[t] = history.claims * (hidden[t] - square(hidden[count + t] - residual) / (2 * model.within)) -
                   exposure * factors[t] - peak;
    kernels::apply(block.simd, kernels::Function::exp, weights);
    HistorySums sums{};
    for (std::size_t t = 0; t < count; ++t) {
      const Coefficients own{factors[t], factors[count + t], factors[t] * factors[count + t]};
      for (std::size_t k = 0; k < own.size(); ++k)
        accumulate(sums[k], RatioSums::of(own[k] * weights[t], weights[t]));
    }
    add_record(block.sums, sums, h);
  }
}

/// One policy's hidden factors, and its history as the years pass.
class SimulatedPolicy {
 public:
  SimulatedPolicy(const BonusMalusSystem& system, bool gamma, Random& random)
      : system_(system),
        gamma_(gamma),
        frequency_(system.frequencies[random.below(system.frequencies.size())]) {
    if (gamma) {
      const double variance = system.gamma.frequency_variance;
      const double shape = system.gamma.heterogeneity_shape;
      factor_ = variance > 0 ? random.gamma(1 / variance) * variance : 1;
      cost_ = std::isfinite(shape) ? (shape - 1) / random.gamma(shape) : 1;
      return;
    }
    const NormalHeterogeneity& model = system.correlated;
    const double hidden = std::sqrt(model.frequency) * random.normal();
    factor_ = std::exp(hidden - model.frequency / 2);
    cost_ = model.slope() * hidden + std::sqrt(model.own_cost()) * random.normal();
  }

  Coefficients advance(double year, Random& random) {
    const double premium = frequency_ * year;
    const double claims = random.poisson(factor_ * (premium - history_.premium));
    history_.premium = premium;
    history_.claims += claims;
    if (!gamma_) {
      history_.log_residuals +=
          claims * cost_ + std::sqrt(claims * system_.correlated.within) * random.normal();
      return system_.correlated.coefficients(history_);
    }
    history_.cost_ratios +=
        cost_ * random.gamma(claims * system_.gamma.cost_shape) / system_.gamma.cost_shape;
    return system_.gamma.coefficients(history_);
  }

 private:
  const BonusMalusSystem& system_;
  bool gamma_;
  double frequency_;
  double factor_ = 1;
  double cost_ = 1;  ///< A factor in the gamma model, and its logarithm in the other.
  History history_;
};

}  // namespace

void tabulate_coefficients(const BonusMalusSystem& system, const std::vector<History>& histories,
                           const Simulation& simulation, Scheduler& scheduler, Findings& findings) {
  const NormalHeterogeneity& model = system.correlated;
  const double work = 5.0 * static_cast<double>(histories.size());
  scheduler.expect(static_cast<double>(simulation.effort.paths) * work);
  const Tally tally = scheduler.run({simulation.effort.key,
                                     simulation.effort.paths,
                                     work,
                                     sums_in<HistorySums> * histories.size(),
                                     [&](const Block& block) { weigh_histories(model, histories, block); },
                                     {}});
  for (std::size_t h = 0; h < histories.size(); ++h) {
    const History& history = histories[h];
    const auto sums = read_record<HistorySums>(tally.sums, h);
    const MeanSums& weights = sums.front().denominator;
    const double residual = history.log_residuals / std::max(history.claims, 1.0);
    const Row where{{"part", "coefficients"},
                    {"premium", history.premium},
                    {"claims", history.claims},
                    {"residual", residual}};
    const std::string place =
        fmt::format("premium {}, {} claims, residual {}", history.premium, history.claims, residual);
    const bool trusted = square(weights.values) >= 1000 * weights.squares && weights.squares > 0;
    if (!trusted)
      findings.warn("correlated", "Few draws carry the simulated coefficient; go by the column numeric.",
                    place);
    for (std::size_t k = 0; k < system.quantities(); ++k) {
      const std::string name(coefficient_names.at(k));
      const Estimate ratio = sums.at(k).ratio();
      const Estimate simulated =
          Estimate::normal(ratio.value / model.prior_means()[k], ratio.std_error / model.prior_means()[k]);
      const double numeric = model.coefficients(history)[k];
      add_estimate(findings, "correlated", name, simulated, where + Row{{"numeric", numeric}});
      add_estimate(findings, "lognormal", {name, system.lognormal.coefficients(history)[k]}, where);
      if (const double gamma = system.gamma.coefficients(history)[k]; !std::isnan(gamma))
        add_estimate(findings, "gamma", {name, gamma}, where);
      if (simulation.check && trusted && model.limiting_cv()[k] < widest_checked)
        findings.check(
            check_normal(fmt::format("{}: {}", name, place), simulated, {numeric, 1e-7 * numeric}));
    }
    const Coefficients exact = model.coefficients(history);
    findings.table("coefficients")
        .add(Row(where.begin() + 1, where.end()) +
             Row{{"gamma_frequency", system.gamma.coefficients(history)[of_frequency]},
                 {"frequency", exact[of_frequency]}} +
             (system.has_costs ? Row{{"cost", exact[of_cost]}, {"pure_premium", exact[of_pure_premium]}}
                               : Row()) +
             (std::isnan(system.by_likelihood.value)
                  ? Row()
                  : Row{{"gamma_likelihood_frequency", GammaHeterogeneity{system.by_likelihood.value}
                                                           .coefficients(history)[of_frequency]}}));
  }
}

void simulate_portfolio(const BonusMalusSystem& system, const std::vector<double>& years,
                        const Simulation& simulation, Scheduler& scheduler, Findings& findings) {
  for (const bool gamma : {true, false}) {
    const std::size_t quantities = gamma && std::isnan(system.gamma.cost_shape) ? 1 : system.quantities();
    const auto replicate = [&](Random& random, std::span<double> sums, std::span<double>) {
      SimulatedPolicy policy(system, gamma, random);
      for (std::size_t y = 0; y < years.size(); ++y) {
        const Coefficients own = policy.advance(years[y], random);
        for (std::size_t k = 0; k < quantities; ++k)
          add_record(sums, CoefficientSums{MeanSums::of(own[k]), MeanSums::of(square(own[k] - 1))},
                     y * quantities + k);
      }
    };
    const double work = (gamma ? 50.0 : 500.0) * static_cast<double>(years.size());
    const Effort effort{simulation.effort.key.for_purpose(gamma ? 1 : 2), simulation.effort.paths};
    const Tally tally = run_replications(
        scheduler, {effort, work, sums_in<CoefficientSums> * years.size() * quantities, 0, replicate});
    const std::string_view model = gamma ? "gamma" : "correlated";
    const Coefficients limit = gamma ? system.gamma.limiting_cv() : system.correlated.limiting_cv();
    for (std::size_t i = 0; i < years.size() * quantities; ++i) {
      const std::size_t k = i % quantities;
      const auto sums = read_record<CoefficientSums>(tally.sums, i);
      const Estimate mean = sums.value.mean(static_cast<double>(tally.paths));
      const Estimate variance = sums.squared_deviation.mean(static_cast<double>(tally.paths));
      findings.table("portfolio")
          .add(
              Row{{"model", model}, {"quantity", coefficient_names.at(k)}, {"years", years[i / quantities]}} +
              fields(mean) +
              Row{{"cv", std::sqrt(variance.value)},
                  {"limiting_cv", limit[k]},
                  {"revealed", variance.value / square(limit[k])},
                  {"revealed_std_error", variance.std_error / square(limit[k])}});
      if (simulation.check && tally.paths >= 1000 && limit[k] < widest_checked)
        findings.check(check_skewed(
            fmt::format("balance: {}, {}, {} years", model, coefficient_names.at(k), years[i / quantities]),
            mean, {1, 1e-7}));
    }
  }
}

}  // namespace cramer
