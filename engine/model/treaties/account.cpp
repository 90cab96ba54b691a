#include "model/treaties/account.hpp"

#include <cmath>
#include <utility>

namespace cramer {

Bookkeeper::Bookkeeper(Account account, std::vector<double> discounts)
    : account_(std::move(account)),
      discounts_(std::move(discounts)),
      running_commission_(account_.swings() ? account_.commission : Polyline(account_.commission.least())),
      closing_commission_(account_.commission - running_commission_) {}

// With v the discounts and x the amounts to date, Σ v(t) (x(t) - x(t - 1)) = Σ (v(t) - v(t + 1)) x(t) - v(1)
// x(0).
YearAccount Bookkeeper::operator()(std::span<const LossToDate> dates) const {
  const double at_start = 1 - discounts_.front();
  YearAccount year{.premium = at_start * account_.premium.corners().front().value,
                   .commission = at_start * running_commission_.corners().front().value};
  for (std::size_t t = 0; t < dates.size(); ++t) {
    year.premium += weight(t) * account_.premium(dates[t].loss);
    year.commission += weight(t) * running_commission_(dates[t].loss);
    year.reinstatement_premium += reinstatement_at(t) * dates[t].reinstated;
    year.loss += weight(t) * dates[t].loss;
  }
  const double loss = dates.back().loss;
  year.commission += discounts_.back() * closing_commission_(loss);
  year.profit_commission = discounts_.back() * account_.profit_commission(loss);
  year.no_claims_bonus = loss == 0 ? bonus() : 0;
  year.premium += year.reinstatement_premium - year.no_claims_bonus;
  // A year that breaks even but for rounding does so exactly, and so is no deficit.
  const double balance = year.premium - year.commission - year.profit_commission - year.loss;
  year.result = std::abs(balance) <= Ramp::least_share * year.premium ? 0 : balance;
  return year;
}

AccountItems<Polyline> Bookkeeper::part_of(std::size_t date, const Ramp& loss, const Ramp& reinstated) const {
  const double at_start = date == 0 ? 1 - discounts_.front() : 0;
  const auto running = [&](const Polyline& item) {
    return Polyline(at_start * item(0)) + item.after(loss) * weight(date);
  };
  const auto closing = [&](const Polyline& item) {
    return item.after(loss) * (date + 1 == dates() ? discounts_.back() : 0);
  };
  AccountItems<Polyline> part;
  part.reinstatement_premium = Polyline(reinstated) * reinstatement_at(date);
  part.premium = running(account_.premium) + part.reinstatement_premium;
  part.commission = running(running_commission_) + closing(closing_commission_);
  part.profit_commission = closing(account_.profit_commission);
  part.loss = Polyline(loss) * weight(date);
  part.result = part.premium - part.commission - part.profit_commission - part.loss;
  return part;
}

}  // namespace cramer
