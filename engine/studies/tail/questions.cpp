#include "studies/tail/questions.hpp"

#include "numerics/solvers.hpp"

namespace cramer {

double TailModel::upper_quantile(double p) const {
  if (from > -infinity && p > chance_above(from) * (1 + 1e-12)) return not_a_number;
  if (const auto* gpd = std::get_if<Gpd>(&law)) return at_depth(*gpd, std::log(share / p));
  return invert_survival([&](double x) { return share * survival_of(law, x); }, p, from, 1e300);
}

double TailModel::price(const Layer& layer) const {
  double sum = 0;
  for (const Ramp::Rise& rise : layer.per_claim.ramp.rises())
    sum += rise.from < from ? not_a_number : rise.slope * layer_mean_of(law, rise.from, rise.to);
  return layer.annual.steepest() * share * sum;
}

double TailModel::chance_above(double loss) const {
  return loss < from ? not_a_number : share * survival_of(law, loss);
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
  if (!spec.frequency) return questions;
  const double frequency = *spec.frequency;
  for (const Layer& layer : spec.programme.layers) {
    questions.push_back(
        {"layer_yearly_cost", not_a_number, layer.name,
         [&layer, frequency](const TailModel& model) { return frequency * model.price(layer); }});
    const std::vector<Ramp::Rise>& rises = layer.per_claim.ramp.rises();
    if (rises.empty()) continue;
    questions.push_back({"layer_return_period", not_a_number, layer.name,
                         [attachment = rises.front().from, frequency](const TailModel& model) {
                           return 1 / (frequency * model.chance_above(attachment));
                         }});
  }
  // The loss that is exceeded once in so many years, on average.
  for (const double years : spec.return_periods) {
    questions.push_back(
        {"return_level", not_a_number, "",
         [p = 1 / (frequency * years)](const TailModel& model) { return model.upper_quantile(p); }, years});
  }
  return questions;
}

GpdTail::GpdTail(const LossSample& excesses, TailShare share, Method method)
    : fit_(method == Method::likelihood ? fit_gpd(excesses) : fit_gpd_by_moments(excesses)),
      share_(share),
      unrecorded_(excesses) {
  if (method == Method::likelihood && fit_.found()) region_.emplace(excesses, fit_.law, share);
}

Estimate GpdTail::shape() const {
  Estimate shape = estimate([](const Gpd& law, double /*share*/) { return law.shape; });
  shape.std_error = std::sqrt(fit_.covariance.shape);
  return shape;
}

Estimate GpdTail::scale() const {
  Estimate scale = estimate([](const Gpd& law, double /*share*/) { return law.scale; });
  scale.std_error = std::sqrt(fit_.covariance.scale);
  return scale;
}

Estimate GpdTail::answer(const Question& question) const {
  if (std::isnan(question.answer(model()))) return {};
  return estimate([&](const Gpd& law, double share) { return question.answer({law, share, -infinity}); });
}

Estimate GpdTail::estimate(const std::function<double(const Gpd&, double)>& figure) const {
  constexpr double step = 1e-6;
  const auto [shape, scale, location] = fit_.law;
  const double share = share_.share;
  const auto at = [&](const Gpd& law) { return figure(law, reach(law)); };
  const double value = at(fit_.law);
  const double by_shape = (at({shape + step, scale, location}) - value) / step;
  const double by_scale = (at({shape, scale * (1 + step), location}) - value) / (step * scale);
  const double by_share = (figure(fit_.law, reach(fit_.law) * (1 + step)) - value) / (step * share);
  const GpdFit::Covariance& covariance = fit_.covariance;
  const double variance = square(by_shape) * covariance.shape + 2 * by_shape * by_scale * covariance.between +
                          square(by_scale) * covariance.scale +
                          square(by_share) * share * (1 - share) / share_.trials;
  const Interval interval = region_ ? region_->range(figure) : Interval();
  return {value, std::sqrt(variance), interval.low, interval.high};
}

}  // namespace cramer
