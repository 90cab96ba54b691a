#pragma once

#include <vector>

#include "model/surplus/cedant.hpp"
#include "simulate/years/year_model.hpp"

namespace cramer {

/// The purposes for which a course has streams besides its main one.
enum class CoursePurpose : std::uint8_t {
  lean = 16,
  mixing,
  years,
  pilot,
  capital,
  cash,
  sensitivities,
  fan
};

/// What whole years cost a cedant, for a surplus that is observed only at their ends. The years are those of
/// the layers study, and so are independent of one another.
class YearCosts {
 public:
  /// No course may have more years: a block keeps them all.
  static constexpr double most_years = 1000;

  /// With `exact_claims`, small claims too are drawn one by one.
  YearCosts(const Cedant& cedant, bool exact_claims);

  /// As `Courses::year_costs` takes them. With interest a year's claims are taken to be paid evenly over it.
  [[nodiscard]] std::vector<double> draw(const kernels::Simd& simd, PathRange paths, std::size_t years) const;
  [[nodiscard]] const YearModel& model() const { return model_; }

 private:
  YearModel model_;
  std::vector<kernels::LayerCosts> layer_costs_;
  double accrual_;  ///< What 1, paid evenly, is worth at the year's end.
};

}  // namespace cramer
