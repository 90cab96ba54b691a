// A view's figures from its law, and the checks against them.
#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "analytic/years/account_law.hpp"
#include "analytic/years/view_law.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// Holds the estimates of one view against its law.
class Auditor {
 public:
  Auditor(ViewLaw& law, const ViewSample& sample, const ViewLimits& limits, std::string name)
      : law_(law), sample_(sample), limits_(limits), name_(std::move(name)), years_(sample.moments.years) {}

  /// The sample's standard error guards against a lucky large year, and the true one against missing them
  /// all.
  void mean_like(const Figure& figure, double true_deviation) {
    if (!std::isfinite(figure.numeric.value) || !std::isfinite(true_deviation) || years_ < 30) return;
    const double std_error = std::max(figure.estimate.std_error, true_deviation / std::sqrt(years_));
    checks.push_back(check_normal(label(figure), Estimate::normal(figure.estimate.value, std_error),
                                  {figure.numeric.value, figure.numeric.error}));
  }

  /// Where the law gives no deviation, the sample's own error has to serve.
  void mean(const Figure& figure, const Numeric& sd, bool is_replay, bool is_proportional) {
    if (is_replay && is_proportional) return exact(figure);
    mean_like(figure, sd.value);
    if (sd.why_missing == WhyMissing::unsupported && !is_replay && std::isfinite(figure.numeric.value) &&
        figure.estimate.std_error > 0 && years_ >= 1000)
      checks.push_back(
          check_leaning(label(figure), figure.estimate, {figure.numeric.value, figure.numeric.error}));
  }

  /// Only bounded events keep the fourth moment within reach: it is at most that bound squared times the
  /// variance.
  void deviation(const Figure& figure) {
    const double sd = figure.numeric.value;
    if (!(sd > 0) || years_ < 200 || std::isinf(limits_.per_event) ||
        !(sample_.moments.effective_years() >= 200))
      return;
    const double cautious = figure.estimate.value < sd
                                ? std::sqrt((square(limits_.per_event) + 2 * square(sd)) / (4 * years_))
                                : 0;
    checks.push_back(check_normal(
        label(figure), Estimate::normal(figure.estimate.value, std::max(figure.estimate.std_error, cautious)),
        {sd, figure.numeric.error}));
  }

  /// A replay must come to what its table does, one event at a time.
  void exact(const Figure& figure) {
    checks.push_back(check_exact(label(figure), figure.estimate.value,
                                 {figure.numeric.value, 100 * figure.numeric.error}));
  }

  void chance(const Figure& figure, double count) {
    if (!std::isnan(figure.numeric.value))
      checks.push_back(
          check_proportion(label(figure), count, years_, {figure.numeric.value, figure.numeric.error}));
  }

  /// At most a share 1 - level of years may lie above the quantile, and at least that many from it on. These
  /// are the counts of which the interval is made, so a wrong interval fails.
  void quantile(const Figure& figure, const SampleTail& sample, double level) {
    if (std::isnan(figure.numeric.value)) return;
    const Reference reference{figure.numeric.value,
                              figure.numeric.error + Histogram::rounding * figure.numeric.value};
    const double above = sample.count_above(reference.value + reference.error).least;
    const double from = reference.value <= reference.error
                            ? years_
                            : sample.count_above(reference.value - reference.error).most;
    Check check = check_normal(label(figure), figure.estimate, reference);
    check.p_value = std::min(check_proportion("", above, years_, {1 - level, 0, true}).p_value,
                             check_proportion("", years_ - from, years_, {level, 0, true}).p_value);
    checks.push_back(check);
  }

  void tail_mean(const Figure& figure) {
    const double quantile = law_.value_at_risk(figure.level).value;
    if (std::isnan(figure.numeric.value) || years_ * (1 - figure.level) < 30 || limits_.moment_limit <= 2)
      return;
    const double spread = std::sqrt(law_.excess_second_moment(quantile).value) / (1 - figure.level);
    // Next to an atom the estimate moves with the quantile, which has its own check.
    if (sample_.annual.value_at_risk(figure.level).std_error < 10 * spread / std::sqrt(years_))
      mean_like(figure, spread);
  }

  std::vector<Check> checks;

 private:
  [[nodiscard]] std::string label(const Figure& figure) const {
    return fmt::format("{} of {}{}", name_of(figure.quantity), name_,
                       std::isnan(figure.level) ? "" : fmt::format(" at {}", figure.level));
  }

  ViewLaw& law_;
  const ViewSample& sample_;
  const ViewLimits& limits_;
  std::string name_;
  double years_;
};

/// (mean + loading)/(1 + reinstatements), with the errors of all three.
Numeric premium_of(Numeric mean, Numeric loading, Numeric reinstatements) {
  const WhyMissing why_missing =
      std::max({mean.why_missing, loading.why_missing, reinstatements.why_missing});
  if (why_missing != WhyMissing::none) return Numeric::missing(why_missing);
  const double value = (mean.value + loading.value) / (1 + reinstatements.value);
  return {value, std::isinf(value) ? 0
                                   : (mean.error + loading.error + value * reinstatements.error) /
                                         (1 + reinstatements.value)};
}

std::vector<Numeric> numeric_prices(std::span<const Distortion> distortions,
                                    std::span<const SamplePrice> prices, ViewLaw& law) {
  std::vector<Numeric> found(prices.size());
  for (std::size_t k = 0; k < prices.size(); ++k)
    found[k] = std::isinf(prices[k].price.value) ? closed_form(infinity) : law.price(distortions[k]);
  return found;
}

std::optional<AccountFigures<Numeric>> account_numeric(const Pricing& pricing, std::size_t view,
                                                       ViewLaw& last, double budget) {
  const std::optional<Bookkeeper> books = pricing.books(view);
  if (!books) return std::nullopt;
  std::deque<ViewLaw> earlier;
  std::vector<ViewLaw*> dates;
  for (const Programme& programme : pricing.earlier) {
    std::optional<ViewFormula> formula = view_formula(programme, view, pricing.portfolio.lines.size());
    if (!formula) return std::nullopt;
    dates.push_back(
        &earlier.emplace_back(pricing.portfolio, programme, std::move(*formula),
                              budget * std::min(1.0, 4 / static_cast<double>(pricing.earlier.size()))));
  }
  dates.push_back(&last);
  return account_law(pricing.programme.layers[view], *books, dates);
}

}  // namespace

std::vector<Check> add_numeric(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                               const ViewLimits& limits, double budget, ViewFigures& figures) {
  const std::optional<ViewFormula> formula =
      view_formula(pricing.programme, view, pricing.portfolio.lines.size());
  if (!formula) {
    for (Figure& figure : figures.losses) figure.numeric = Numeric::missing(WhyMissing::unsupported);
    advance_stage();
    return {};
  }
  ViewLaw law(pricing.portfolio, pricing.programme, *formula, budget);
  Auditor audit(law, sample, limits, figures.name);
  const Layer* paid = pricing.paid_layer(view);
  const bool joint_claims = pricing.portfolio.has_joint_claims();
  const Numeric none{0, 0};
  const Numeric mean = law.excess_mean();
  const Numeric sd = law.deviation();
  const Numeric reinstated = paid != nullptr ? law.reinstatements(*paid) : none;
  const Numeric premium = premium_of(mean, none, reinstated);
  const auto loading = [&](double factor, double power) {
    return factor == 0 ? none
                       : Numeric{factor * std::pow(sd.value, power),
                                 factor * power * std::pow(sd.value, power - 1) * sd.error, sd.why_missing};
  };
  const auto solve = [&](Figure& f) {
    switch (f.quantity) {
      case Quantity::mean:
        f.numeric = mean;
        audit.mean(f, sd, pricing.portfolio.is_replay(), formula->annual.is_proportional());
        break;
      case Quantity::sd:
        f.numeric = sd;
        audit.deviation(f);
        break;
      case Quantity::p_positive:
        f.numeric = law.chance_above(0);
        audit.chance(f, sample.positive);
        break;
      case Quantity::p_exhaust:
        f.numeric = std::isinf(limits.exhaustion) ? none : law.chance_of_reaching(limits.exhaustion);
        if (std::isfinite(limits.exhaustion)) audit.chance(f, sample.exhausted);
        break;
      case Quantity::premium:
        f.numeric = premium;
        if (paid != nullptr) audit.mean_like(f, sd.value / square(1 + reinstated.value));
        break;
      case Quantity::reinstatement_premium:
        f.numeric = {mean.value - premium.value, mean.error + premium.error, premium.why_missing};
        break;
      case Quantity::variance_premium:
        f.numeric = premium_of(mean, loading(pricing.variance_loading.value_or(0), 2), reinstated);
        break;
      case Quantity::deviation_premium:
        f.numeric = premium_of(mean, loading(pricing.deviation_loading.value_or(0), 1), reinstated);
        break;
      case Quantity::value_at_risk:
        f.numeric = law.value_at_risk(f.level);
        audit.quantile(f, sample.annual, f.level);
        break;
      case Quantity::tail_value_at_risk:
        f.numeric = law.tail_value_at_risk(f.level);
        audit.tail_mean(f);
        break;
      case Quantity::annual:
        f.numeric = law.value_at_risk(1 - 1 / f.level);
        audit.quantile(f, sample.annual, 1 - 1 / f.level);
        break;
      case Quantity::largest_claim:
        f.numeric = law.largest_claim_quantile(1 - 1 / f.level);
        audit.quantile(f, sample.largest_claim, 1 - 1 / f.level);
        break;
      case Quantity::largest_event:
        if (!joint_claims) {
          f.numeric = std::ranges::find_if(figures.exceedance, [&](const Figure& other) {
                        return other.quantity == Quantity::largest_claim && other.level == f.level;
                      })->numeric;
          break;
        }
        f.numeric = law.largest_event_quantile(1 - 1 / f.level);
        audit.quantile(f, sample.largest_event, 1 - 1 / f.level);
        break;
    }
  };
  for (std::vector<Figure>* list : {&figures.losses, &figures.exceedance}) {
    for (Figure& figure : *list) {
      solve(figure);
      advance_stage(1 / static_cast<double>(figures.losses.size() + figures.exceedance.size()));
    }
  }
  figures.numeric_prices = numeric_prices(pricing.distortions, figures.prices, law);
  figures.account = account_numeric(pricing, view, law, budget);
  return std::move(audit.checks);
}

}  // namespace cramer
