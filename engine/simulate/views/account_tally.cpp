#include "simulate/views/account_tally.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace cramer {
namespace {

double deficit_of(const YearAccount& year) { return std::max(-year.result, 0.0); }

/// Items are measured from their values in a year with the mean loss.
struct AccountSums {
  std::array<SkewedSums, YearAccount::count> items{};
  double fourth_powers = 0;  ///< Of the result.
  double deficits = 0;
  SkewedSums deficit{};
  double deficit_by_premium = 0;

  void add(const YearAccount& year, const YearAccount& usual, double times) {
    const auto take = [&](SkewedSums& sums, double value) {
      const double once = times * value;
      sums = {sums.values + once, sums.squares + once * value, sums.cubes + once * square(value)};
    };
    for (std::size_t item = 0; item < YearAccount::count; ++item) take(items[item], year[item] - usual[item]);
    fourth_powers += times * square(square(year.result - usual.result));
    const double lacking = deficit_of(year);
    deficits += lacking > 0 ? times : 0;
    take(deficit, lacking);
    deficit_by_premium += times * lacking * (year.premium - usual.premium);
  }
};

/// The deviation of D - r P over that of D, for the deficit D, the premium P and the ratio r of their means.
double premium_effect(const AccountSums& sums, double ratio, double years) {
  const SkewedSums& premium = sums.items.front();
  const double own = sums.deficit.squares - square(sums.deficit.values) / years;
  const double added = square(ratio) * (premium.squares - square(premium.values) / years) -
                       2 * ratio * (sums.deficit_by_premium - sums.deficit.values * premium.values / years);
  return own > 0 ? std::sqrt(std::max(1 + added / own, 0.0)) : 1;
}

}  // namespace

std::size_t AccountTally::sums() { return sums_in<AccountSums>; }

AccountTally::AccountTally(const Layer& layer, Bookkeeper books, std::size_t view, const ViewModel& model,
                           const ViewSample& sample)
    : layer_(layer), books_(std::move(books)), view_(view), model_(model), sample_(sample) {
  const double mean = sample.moments.mean().value;
  const double rare = mean + sample.rare.excess;
  idle_ = account_of(0);
  usual_ = account_of(mean);
  rare_ = account_of(rare);
  worse_ = account_of(rare + std::sqrt(sample.moments.variance()));
  extreme_ = account_of(10 * (rare + books_.account().premium.corners().back().value));
}

YearAccount AccountTally::account_of(double loss) const {
  return books_.paid_at_once(layer_.year_with(std::min({loss, model_.limits.annual, 1e300})));
}

void AccountTally::add(std::span<const kernels::YearLosses> dates, std::size_t years, std::span<double> sums,
                       std::span<double> results) const {
  AccountSums own;
  std::vector<LossToDate> year(dates.size());
  for (std::size_t i = 0; i < results.size(); ++i) {
    double any = 0;
    for (std::size_t t = 0; t < dates.size(); ++t) {
      year[t] = {dates[t].annual(view_)[i], dates[t].reinstated(view_)[i]};
      any += year[t].loss + year[t].reinstated;
    }
    if (any == 0) continue;
    const YearAccount account = books_(year);
    own.add(account, usual_, 1);
    results[i] += account.result - idle_.result;
    --years;
  }
  own.add(idle_, usual_, static_cast<double>(years));
  add_record(sums, own);
}

// A figure that no year has moved must allow for a year far worse than any seen.
Estimate AccountTally::widened(Estimate mean, const std::function<double(const YearAccount&)>& value) const {
  if (!model_.varies) return mean;
  const bool constant = mean.std_error <= 1e-8 * std::abs(mean.value);
  for (const YearAccount* year : {constant ? &extreme_ : &rare_, &idle_}) {
    const double step = (value(*year) - mean.value) / sample_.moments.independent_years();
    allow_for_rare_values(mean, step);
  }
  return mean;
}

Estimate AccountTally::within_moments(Estimate figure, double slope, double order) const {
  if (slope == 0 || model_.limits.moment_limit > 2 * order) return figure;
  return {.value = model_.limits.moment_limit > order ? figure.value : std::copysign(infinity, slope)};
}

AccountFigures<Estimate> AccountTally::estimates(std::span<const double> sums) const {
  const auto own = read_record<AccountSums>(sums);
  const LossMoments& moments = sample_.moments;
  // The loss and the result go by the large years. A bonus, a commission or a deficit may go by any.
  const double effect = moments.effects.most;
  const double of_large_years = std::max(moments.effects.mean, moments.effects.spread);
  YearAccount slopes;
  for (std::size_t date = 0; date < books_.dates(); ++date) {
    const AccountItems<Polyline> part = books_.part_of(date, layer_.annual, layer_.reinstatement_premium);
    for (std::size_t item = 0; item < YearAccount::count; ++item) slopes[item] += part[item].final_slope();
  }

  AccountFigures<Estimate> figures;
  for (std::size_t item = 0; item < YearAccount::count; ++item) {
    const auto member = YearAccount::members.at(item);
    Estimate mean =
        widened(own.items.at(item).mean(
                    moments.years, usual_[item],
                    member == &YearAccount::loss || member == &YearAccount::result ? of_large_years : effect),
                [&](const YearAccount& year) { return year[item]; });
    if (member != &YearAccount::result) mean = mean.at_least(0);
    figures.means[item] = within_moments(mean, slopes[item], 1);
  }

  const SkewedSums& result = own.items.back();
  const bool only_rounding =
      result.squares <= moments.years * square(Ramp::least_share * (usual_.premium + usual_.loss));
  const LossMoments spread{
      moments.years, 0,
      only_rounding ? kernels::PowerSums()
                    : kernels::PowerSums{result.values, result.squares, result.cubes, own.fourth_powers},
      moments.effects, moments.is_whole_table};
  Estimate sd = spread.deviation();
  const double mean = usual_.result + result.values / moments.years;
  for (const YearAccount* year : {sd.value <= 1e-9 * std::abs(mean) ? &extreme_ : &worse_, &idle_}) {
    // A rare year's own spread counts too, as it does for the loss.
    const double excess = sample_.rare.excess;
    const double squared =
        square(year->result - mean) *
        (year == &worse_ && slopes.result != 0 && excess > 0 ? sample_.rare.squared / square(excess) : 1);
    if (model_.varies)
      allow_for_rare_values(
          sd, [&](double count) { return std::sqrt(spread.with_rare_years(count, {0, squared}).variance); });
  }
  figures.result_sd = within_moments(sd, std::abs(slopes.result), 2);
  figures.p_deficit = proportion(own.deficits, moments.years, effect);

  // A first deficit may be as large as a rare loss.
  const double next =
      deficit_of(rare_) > 0 ? deficit_of(worse_) : std::min(sample_.rare.excess, deficit_of(extreme_));
  const double premium = figures.means.premium.value;
  const Estimate plain = own.deficit.mean(moments.years, 0, effect);
  const double ratio = plain.value / premium;
  // The ratio's error is that of D - r (P - E P), over E P.
  const Estimate deficit =
      widened(plain.spread_by(premium_effect(own, ratio, moments.years)), [&](const YearAccount& year) {
        return (&year == &idle_ ? deficit_of(year) : std::max(deficit_of(year), next)) -
               ratio * (year.premium - premium);
      });
  const Estimate expected{ratio, deficit.std_error / premium, deficit.ci_low / premium,
                          deficit.ci_high / premium};
  if (premium > 0 && premium < infinity)
    figures.expected_deficit =
        within_moments(expected.at_least(0), std::max(-slopes.result, slopes.premium), 1);
  return figures;
}

}  // namespace cramer
