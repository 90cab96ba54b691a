#include "analytic/years/account_law.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace cramer {
namespace {

/// E f(S). Amounts below about `scale` do not matter.
Numeric mean_of(const Polyline& f, ViewLaw& law, double scale) {
  Numeric mean{f(0), 1e-14 * std::abs(f(0))};
  for (const Ramp::Rise& stretch : f.stretches())
    mean =
        mean + law.with_table_error(law.sum().layer_mean(stretch.from, stretch.width, scale)) * stretch.slope;
  return mean;
}

Numeric chance_beyond(ViewLaw& law, double x, bool inclusive) {
  const Numeric chance = law.with_table_error(law.sum().chance_beyond(x, inclusive));
  return chance.why_missing == WhyMissing::below_noise ? Numeric{0, 1e-9} : chance;
}

/// P(f(S) > 0), for a function that is never negative. Values up to `rounding` are 0.
Numeric chance_positive(const Polyline& f, ViewLaw& law, double rounding) {
  bool positive = f(0) > rounding;
  Numeric chance{positive ? 1.0 : 0.0, 0};
  for (std::size_t i = 0; i < f.corners().size(); ++i) {
    const auto [x, value, slope] = f.corners()[i];
    const bool sliver = f.end_of(i) - x <= 1e-10 * x;
    if (value > rounding || sliver) continue;
    if (positive) chance = chance - chance_beyond(law, x, true);
    positive = slope > 0;
    if (positive) chance = chance + chance_beyond(law, x, false);
  }
  return chance;
}

/// The share of the last sum that has been paid on an earlier date, if that is the same in every year.
std::optional<double> paid_share(const ViewFormula& earlier, const ViewFormula& last) {
  std::optional<double> share;
  for (std::size_t line = 0; line < last.per_claim.size(); ++line) {
    if (!earlier.per_claim[line].is_proportional() || !last.per_claim[line].is_proportional())
      return std::nullopt;
    if (last.per_claim[line](1) == 0) continue;
    const double own = earlier.per_claim[line](1) / last.per_claim[line](1);
    if (std::abs(own - share.value_or(own)) > Ramp::least_share) return std::nullopt;
    share = own;
  }
  return share;
}

/// The result before any bonus, as a function of the last date's sum.
std::optional<Polyline> result_of_one_sum(const Layer& layer, const Bookkeeper& books,
                                          std::span<ViewLaw* const> dates) {
  if (layer.pro_rata_time) return std::nullopt;
  Polyline result;
  for (std::size_t date = 0; date < dates.size(); ++date) {
    const ViewFormula& formula = dates[date]->formula();
    const std::optional<double> share =
        date + 1 == dates.size() ? 1 : paid_share(formula, dates.back()->formula());
    if (!share) return std::nullopt;
    result = result + books.part_of(date, formula.annual, formula.reinstatement_premium)
                          .result.after(Ramp::proportion(*share));
  }
  return result;
}

/// The bonus lowers the result by the same amount in all years without a loss.
void add_risk(const Polyline& result, double bonus, Numeric no_loss, ViewLaw& law, double scale,
              AccountFigures<Numeric>& figures) {
  const std::vector<Ramp::Rise> stretches = result.stretches();
  if (bonus > 0 && !stretches.empty() &&
      stretches.front().from < law.formula().annual.last_at(0) * (1 - Ramp::least_share))
    return;
  if (bonus == 0) {
    figures.result_sd = law.with_table_error(law.sum().deviation(stretches));
  } else if (no_loss.why_missing == WhyMissing::none) {
    figures.result_sd =
        law.with_table_error(law.sum().of_moments(stretches, true, [&](double first, double second) {
          return std::sqrt(
              std::max(second + square(bonus) * no_loss.value - square(first - bonus * no_loss.value), 0.0));
        }));
    figures.result_sd.error +=
        bonus * no_loss.error / std::max(std::sqrt(no_loss.value * (1 - no_loss.value)), 1e-6);
  }

  const Polyline deficit = (result * -1).positive_part();
  const double rounding = 1e-7 * scale;
  const double with_bonus = std::max(bonus - result(0), 0.0);
  figures.p_deficit = chance_positive(deficit, law, rounding) +
                      no_loss * (with_bonus > rounding && deficit(0) <= rounding ? 1 : 0);
  const Numeric mean = mean_of(deficit, law, scale) + no_loss * (with_bonus - deficit(0));
  const Numeric premium = figures.means.premium;
  if (premium.why_missing != WhyMissing::none || !(premium.value > 0) || std::isinf(premium.value)) return;
  figures.expected_deficit = mean * (1 / premium.value);
  if (std::isfinite(mean.value))
    figures.expected_deficit.error += figures.expected_deficit.value * premium.error / premium.value;
}

}  // namespace

AccountFigures<Numeric> account_law(const Layer& layer, const Bookkeeper& books,
                                    std::span<ViewLaw* const> dates) {
  const Numeric unsupported = Numeric::missing(WhyMissing::unsupported);
  AccountFigures<Numeric> figures{{}, unsupported, unsupported, unsupported};
  AccountItems<Numeric>& means = figures.means;
  const double scale = 1e-5 * books.account().premium.corners().back().value;
  for (std::size_t item = 0; item < YearAccount::count; ++item) means[item] = {0, 0};
  for (std::size_t date = 0; date < dates.size(); ++date) {
    ViewLaw& law = *dates[date];
    const AccountItems<Polyline> part = books.part_of(date, law.formula().annual, Ramp());
    for (std::size_t item = 0; item < YearAccount::count; ++item)
      means[item] = means[item] + mean_of(part[item], law, scale);
    if (layer.has_paid_reinstatements())
      means.reinstatement_premium =
          means.reinstatement_premium + law.reinstatements(layer) * books.reinstatement_at(date);
  }
  ViewLaw& last = *dates.back();
  const Numeric no_loss = books.bonus() > 0
                              ? Numeric{1, 0} - chance_beyond(last, last.formula().annual.last_at(0), false)
                              : Numeric{0, 0};
  means.no_claims_bonus = no_loss * books.bonus();
  means.premium = means.premium + means.reinstatement_premium - means.no_claims_bonus;
  means.result = means.result + means.reinstatement_premium - means.no_claims_bonus;
  if (const std::optional<Polyline> result = result_of_one_sum(layer, books, dates))
    add_risk(*result, books.bonus(), no_loss, last, scale, figures);
  return figures;
}

}  // namespace cramer
