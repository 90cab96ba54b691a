#pragma once

#include <functional>
#include <span>

#include "kernels/years/years.hpp"
#include "simulate/views/view_sample.hpp"

namespace cramer {

/// Keeps one layer's account over the years of its sample.
class AccountTally {
 public:
  static std::size_t sums();

  AccountTally(const Layer& layer, Bookkeeper books, std::size_t view, const ViewModel& model,
               const ViewSample& sample);

  /// From a block of `years` as it stands on each date of payment. To `results`, which runs like the block's
  /// columns, it adds how far each year's result is from that of a year without a loss.
  void add(std::span<const kernels::YearLosses> dates, std::size_t years, std::span<double> sums,
           std::span<double> results) const;

  /// Each interval allows for one more rare year, and for one more without a loss.
  [[nodiscard]] AccountFigures<Estimate> estimates(std::span<const double> sums) const;

  /// The accounts of a year without a loss, of one with the mean loss, and of a rare one.
  [[nodiscard]] const YearAccount& idle() const { return idle_; }
  [[nodiscard]] const YearAccount& usual() const { return usual_; }
  [[nodiscard]] const YearAccount& rare() const { return rare_; }

 private:
  [[nodiscard]] YearAccount account_of(double loss) const;
  /// A mean of `value(account)`, with room for the years that the sample may lack.
  [[nodiscard]] Estimate widened(Estimate mean, const std::function<double(const YearAccount&)>& value) const;
  /// What is left of a figure that rests on moments up to `order`, where it grows with the loss at this
  /// slope.
  [[nodiscard]] Estimate within_moments(Estimate figure, double slope, double order) const;

  const Layer& layer_;
  Bookkeeper books_;
  std::size_t view_;
  const ViewModel& model_;
  const ViewSample& sample_;
  YearAccount idle_;
  YearAccount usual_;
  YearAccount rare_;
  /// Deficits may begin where the sample ends, so the risk allows for a year that is worse by a deviation.
  YearAccount worse_;
  YearAccount extreme_;
};

}  // namespace cramer
