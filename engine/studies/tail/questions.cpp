#include "studies/tail/questions.hpp"

#include "numerics/solvers.hpp"

namespace cramer {

double TailModel::upper_quantile(double p) const {
  if (p > share * survival_of(law, from) * (1 + 1e-12)) return not_a_number;
  if (const auto* gpd = std::get_if<Gpd>(&law)) return at_depth(*gpd, std::log(share / p));
  return invert_survival([&](double x) { return share * survival_of(law, x); }, p, from, 1e300);
}

double TailModel::price(const Layer& layer) const {
  double sum = 0;
  for (const Ramp::Rise& rise : layer.per_claim.ramp.rises())
    sum += rise.from < from ? not_a_number : rise.slope * layer_mean_of(law, rise.from, rise.to);
  return layer.annual.steepest() * share * sum;
}

std::vector<Question> questions_of(const TailSpec& spec) {
  std::vector<Question> questions;
  for (const double level : spec.levels)
    questions.push_back(
        {"quantile", level, "", [level](const TailModel& model) { return model.upper_quantile(1 - level); }});
  for (const Layer& layer : spec.programme.layers) {
    questions.push_back({"layer_price", not_a_number, layer.name,
                         [&layer](const TailModel& model) { return model.price(layer); }});
  }
  // With Poisson losses, no payout in a year has probability exp(-frequency P(X > attachment)).
  for (const double chance : spec.payout_probabilities) {
    const double p = spec.frequency ? -std::log1p(-chance) / *spec.frequency : chance;
    questions.push_back(
        {"attachment_point", chance, "", [p](const TailModel& model) { return model.upper_quantile(p); }});
  }
  return questions;
}

TailModel model_of(const GpdFit& fit, double losses) {
  return {fit.law, fit.excesses / losses, fit.law.location};
}

double std_error_of(const Question& question, const GpdFit& fit, double losses) {
  const auto slope = [&](auto field, double step) {
    const auto at = [&](double by) {
      GpdFit changed = fit;
      field(changed) += by;
      return question.answer(model_of(changed, losses));
    };
    return (at(step) - at(0)) / step;
  };
  const double by_shape = slope([](GpdFit& f) -> double& { return f.law.shape; }, 1e-6);
  const double by_scale = slope([](GpdFit& f) -> double& { return f.law.scale; }, 1e-6 * fit.law.scale);
  const double by_count = slope([](GpdFit& f) -> double& { return f.excesses; }, 1e-6 * fit.excesses);
  return std::sqrt(square(by_shape) * fit.covariance.shape +
                   2 * by_shape * by_scale * fit.covariance.between +
                   square(by_scale) * fit.covariance.scale +
                   square(by_count) * fit.excesses * (1 - fit.excesses / losses));
}

}  // namespace cramer
