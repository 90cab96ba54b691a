#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "model/treaties/polyline.hpp"

namespace cramer {

/// A layer's terms on premium, as functions of its annual loss.
struct Account {
  double initial_premium = 0;  ///< 0 under a swing.
  Polyline premium{};          ///< Before reinstatements and bonus.
  Polyline commission{};
  Polyline profit_commission{};
  double no_claims_bonus = 0;  ///< An amount.

  [[nodiscard]] bool swings() const { return initial_premium == 0; }
};

/// A layer's year as it stands on some date.
struct LossToDate {
  double loss = 0;
  double reinstated = 0;  ///< In initial premiums.
};

/// The reinsurer's side of one year: amounts, or functions or estimates of them.
template <class Amount>
struct AccountItems {
  Amount premium{};  ///< All of it: with reinstatements, and less the bonus.
  Amount reinstatement_premium{};
  Amount no_claims_bonus{};
  Amount commission{};
  Amount profit_commission{};
  Amount loss{};
  Amount result{};

  static constexpr std::size_t count = 7;
  static constexpr std::array<Amount AccountItems::*, count> members{
      &AccountItems::premium,    &AccountItems::reinstatement_premium, &AccountItems::no_claims_bonus,
      &AccountItems::commission, &AccountItems::profit_commission,     &AccountItems::loss,
      &AccountItems::result};
  static constexpr std::array<std::string_view, count> names{
      "premium", "reinstatement_premium", "no_claims_bonus", "commission", "profit_commission", "loss",
      "result"};

  Amount& operator[](std::size_t item) { return this->*members.at(item); }
  const Amount& operator[](std::size_t item) const { return this->*members.at(item); }
};

using YearAccount = AccountItems<double>;

/// The items' means, with the reinsurer's risk.
template <class Figure>
struct AccountFigures {
  AccountItems<Figure> means{};
  Figure result_sd{};
  Figure p_deficit{};
  Figure expected_deficit{};  ///< E max(-result, 0)/E premium.
};

/// Turns a year's losses into its account, at present value. What is certain is paid at the start. Further
/// premium falls due as losses are paid, and so does the commission on it. Whatever rewards a good year waits
/// until all is paid.
class Bookkeeper {
 public:
  /// `discounts` has the present value of 1 on each date on which losses are paid.
  Bookkeeper(Account account, std::vector<double> discounts);

  /// From the year as it stands on each of those dates.
  [[nodiscard]] YearAccount operator()(std::span<const LossToDate> dates) const;
  /// From a year that is all paid by the first.
  [[nodiscard]] YearAccount paid_at_once(LossToDate year) const {
    return (*this)(std::vector(dates(), year));
  }

  /// What one date adds to each item but for the bonus, where the loss and the reinstatements to that date
  /// are these functions of some sum.
  [[nodiscard]] AccountItems<Polyline> part_of(std::size_t date, const Ramp& loss,
                                               const Ramp& reinstated) const;
  /// The present values of the bonus, and of one initial premium of reinstatements to a date.
  [[nodiscard]] double bonus() const { return discounts_.back() * account_.no_claims_bonus; }
  [[nodiscard]] double reinstatement_at(std::size_t date) const {
    return weight(date) * account_.initial_premium;
  }
  [[nodiscard]] std::size_t dates() const { return discounts_.size(); }
  [[nodiscard]] const Account& account() const { return account_; }

 private:
  [[nodiscard]] double weight(std::size_t date) const {
    return discounts_[date] - (date + 1 < dates() ? discounts_[date + 1] : 0);
  }

  Account account_;
  std::vector<double> discounts_;
  Polyline running_commission_;  ///< The part that is paid with the premium,
  Polyline closing_commission_;  ///< and the part that waits.
};

}  // namespace cramer
