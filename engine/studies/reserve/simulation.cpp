#include "studies/reserve/simulation.hpp"

#include <algorithm>
#include <utility>

#include "analytic/years/rare_year.hpp"
#include "studies/common/checks.hpp"
#include "studies/common/fitted.hpp"

namespace cramer {
namespace {

using kernels::Function;

/// Paths handled at once; few enough for the first cache.
constexpr std::size_t stretch = 32;

template <class Work>
void for_each_stretch(PathRange range, Work work) {
  for (std::size_t done = 0; done < range.count; done += stretch)
    work(PathRange{range.key, range.first + done, std::min(stretch, range.count - done)});
}

/// The greatest variance of the logarithm of a future cell.
double log_variance(const LogLinear& model) {
  return model.variance() * (1 + std::ranges::max(model.future(), {}, &LogLinear::Cell::leverage).leverage);
}

/// Beyond a variance of 1, sample means are too skewed for a check.
bool tame(const LogLinear& model) { return log_variance(model) < 1; }

/// Beyond this one, half of a cell's second moment lies more than four deviations out.
constexpr double wild_variance = 4;

/// The sum over the future cells of exp(x β + σ² (constant + leverage_share h)/2).
double lognormal_sum(const LogLinear& model, double constant, double leverage_share) {
  double sum = 0;
  for (const LogLinear::Cell& cell : model.future())
    sum += std::exp(cell.log_mean + model.variance() * (constant + leverage_share * cell.leverage) / 2);
  return sum;
}

/// The outcome that so many paths may lack: one future cell far out in its lognormal tail, or the `worst`
/// seen.
RareYear rare_outcome(const LogLinear& model, double paths, double worst) {
  std::vector<Part<Severity>> cells;
  for (const LogLinear::Cell& cell : model.future())
    cells.push_back(
        {1, make_severity(Lognormal{cell.log_mean, std::sqrt(model.variance() * (1 + cell.leverage))})});
  RareYear rare;
  if (!tame(model)) {
    const Severity any_cell = mixture(cells);
    rare = once_in(paths, {{static_cast<double>(cells.size()), &any_cell, BrokenRamp(Ramp::identity())}});
  }
  return {std::max(rare.excess, worst), std::max(rare.squared, square(worst))};
}

/// Errors of mean 0 and variance 1: normal, 1 less an exponential, or uniform.
void draw_errors(const kernels::Simd& simd, PathRange paths, ErrorLaw law, Vector& errors) {
  if (law == ErrorLaw::normal) return kernels::draw_normals(simd, paths, errors);
  kernels::draw_uniforms(simd, paths, errors);
  const bool skewed = law == ErrorLaw::skewed;
  if (skewed) kernels::apply(simd, Function::log, errors);
  const double factor = skewed ? 1 : std::sqrt(12.0);
  for (double& error : errors) error = factor * (error + (skewed ? 1 : -0.5));
}

/// E exp(σ error).
double error_mean(ErrorLaw law, double sigma) {
  if (law == ErrorLaw::normal) return std::exp(square(sigma) / 2);
  if (law == ErrorLaw::skewed) return std::exp(sigma) / (1 + sigma);
  return sigma == 0 ? 1 : std::sinh(std::sqrt(3.0) * sigma) / (std::sqrt(3.0) * sigma);
}

/// The last is the chain ladder.
constexpr std::size_t predictor_count = reserve_predictors.size() + 1;

/// For each predictor, the moments of its error and of its squared error.
Tally tally_errors(const Triangle& triangle, const LogLinear& model, ErrorLaw law, double expected,
                   const Simulation& simulation, Scheduler& scheduler) {
  const double sigma = std::sqrt(model.variance());
  const std::size_t cells = model.known().size();
  const auto simulate = [&](const Block& block) {
    Vector logs;
    Vector own(cells);
    Development development;
    for_each_stretch(block.range, [&](PathRange paths) {
      logs.resize(cells * paths.count);
      draw_errors(block.simd, paths, law, logs);
      for (std::size_t k = 0; k < cells; ++k) {
        for (double& value : std::span(logs).subspan(k * paths.count, paths.count))
          value = model.known()[k].log_mean + sigma * value;
      }
      Vector reserves = model.predict(block.simd, logs);
      kernels::apply(block.simd, Function::exp, logs);
      for (std::size_t t = 0; t < paths.count; ++t) {
        for (std::size_t k = 0; k < cells; ++k) own[k] = logs[k * paths.count + t];
        development.assign(triangle, own);
        reserves.push_back(development.total_reserve(triangle));
      }
      for (std::size_t t = 0; t < paths.count; ++t) {
        for (std::size_t k = 0; k < predictor_count; ++k)
          add_record(block.sums, ErrorSums::of(reserves[k * paths.count + t] - expected), k);
      }
    });
  };
  return scheduler.run({simulation.effort.key.for_purpose(1 + static_cast<std::uint64_t>(law)),
                        simulation.effort.paths,
                        reserve_work(triangle),
                        sums_in<ErrorSums> * predictor_count,
                        simulate,
                        {}});
}

}  // namespace

double reserve_work(const Triangle& triangle) {
  return 4.0 * static_cast<double>(triangle.origins.size() * triangle.developments.size());
}

void simulate_reserve(const LogLinear& model, double work, const ReserveQuestions& questions,
                      Scheduler& scheduler, Findings& findings) {
  const Simulation& simulation = questions.simulation;
  const Matrix root = symmetric_root(model.fit().covariance).root;
  const double sigma = std::sqrt(model.variance());
  const double expected = lognormal_sum(model, 1, 1);
  Batch batch{simulation.effort.key, simulation.effort.paths, work, sums_in<ErrorSums>, {}, {},
              {Histogram()}};
  batch.simulate = [&](const Block& block) {
    Vector normals;
    for_each_stretch(block.range, [&](PathRange paths) {
      normals.resize((root.size + model.future().size()) * paths.count);
      kernels::draw_normals(block.simd, paths, normals);
      const Vector shifts = times_each(root, std::span(normals).first(root.size * paths.count));
      const std::span<double> cells = std::span(normals).subspan(shifts.size());
      for (std::size_t k = 0; k < model.future().size(); ++k) {
        const std::span<double> logs = cells.subspan(k * paths.count, paths.count);
        add_predictor(model.future()[k], shifts, 1, logs);
        for (double& value : logs) value = model.future()[k].log_mean + sigma * value;
      }
      kernels::apply(block.simd, Function::exp, cells);
      Vector totals(paths.count);
      for (std::size_t first = 0; first < cells.size(); first += paths.count)
        totals = plus(std::move(totals), cells.subspan(first));
      for (const double total : totals) add_record(block.sums, ErrorSums::of(total - expected));
      block.histograms.front().add(totals);
    });
  };
  const ReserveSample sample(std::move(batch), expected, questions, scheduler, findings);
  if (log_variance(model) > wild_variance) {
    sample.report_from_moments("predictive", "distribution", model.prediction_error({}), findings);
    findings.warn(
        "predictive",
        "The logarithms vary so much that its mean and deviation lie in outcomes that no sample holds. "
        "They are the closed forms, without an interval. Go by odp_bootstrap.");
  } else {
    sample.report("predictive", "distribution",
                  rare_outcome(model, static_cast<double>(sample.tally().paths), sample.worst()), findings);
  }
  if (!tame(model)) {
    findings.warn(
        "predictors",
        "The logarithms vary so much that a few triangles carry the biases and squared errors, whose "
        "standard errors may be too small.");
  }
  if (simulation.check && tame(model) && sample.tally().paths >= 1000 && sigma > 1e-6) {
    findings.check(check_skewed("predictive mean", sample.mean(), {expected}));
    findings.check(check_skewed("predictive sd", sample.deviation(), {model.prediction_error({})}));
  }
}

void simulate_predictors(const Triangle& triangle, const LogLinear& model, ErrorLaw law,
                         const Simulation& simulation, Scheduler& scheduler, Findings& findings) {
  const double sigma = std::sqrt(model.variance());
  const double expected = lognormal_sum(model, 0, 0) * error_mean(law, sigma);
  const Tally tally = tally_errors(triangle, model, law, expected, simulation, scheduler);
  const auto paths = static_cast<double>(tally.paths);
  for (std::size_t k = 0; k < predictor_count; ++k) {
    const auto sums = read_record<ErrorSums>(tally.sums, k);
    const Estimate bias = sums.error.mean(paths);
    const Estimate squared = sums.squared_error.mean(paths);
    const std::string_view name = k + 1 < predictor_count ? reserve_predictors.at(k) : "chain_ladder";
    findings.table("predictors")
        .add({{"errors", error_laws[static_cast<std::size_t>(law)]},
              {"model", name},
              {"expected_claims", expected},
              {"bias", bias.value},
              {"bias_std_error", bias.std_error},
              {"relative_bias", bias.value / expected},
              {"mean_squared_error", squared.value},
              {"mean_squared_error_std_error", squared.std_error}});
    if (!simulation.check || law != ErrorLaw::normal || !tame(model) || paths < 1000 || sigma < 1e-6)
      continue;
    const Estimate mean = Estimate::normal(expected + bias.value, bias.std_error);
    if (name == "unbiased") findings.check(check_skewed("mean of the unbiased predictor", mean, {expected}));
    if (name == "kremer")
      findings.check(check_skewed("mean of Kremer's predictor", mean, {lognormal_sum(model, 0, 1)}));
  }
}

}  // namespace cramer
