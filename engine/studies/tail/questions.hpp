#pragma once

#include <optional>
#include "inference/severity/gpd_region.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {

/// From `from` on, a loss exceeds x with probability `share` times that of the law.
struct TailModel {
  Continuous law;
  double share;
  double from;

  /// All are NaN below `from`. If that is -inf, a generalised Pareto law goes on below its location.
  [[nodiscard]] double upper_quantile(double p) const;
  [[nodiscard]] double price(const Layer& layer) const;
  [[nodiscard]] double chance_above(double loss) const;
};

/// What is asked of every model.
struct Question {
  std::string quantity;
  double level;
  std::string layer;
  std::function<double(const TailModel&)> answer;
  double return_period = not_a_number;
};

std::vector<Question> questions_of(const TailSpec& spec);

/// A generalised Pareto tail, and what it says of each question.
class GpdTail {
 public:
  /// With the excesses that a maximum of the likelihood was found for, its figures have intervals.
  GpdTail(const GpdFit& fit, TailShare share, const LossSample* excesses = nullptr);

  [[nodiscard]] const GpdFit& fit() const { return fit_; }
  [[nodiscard]] TailModel model() const { return {fit_.law, share_.share, fit_.law.location}; }

  [[nodiscard]] Estimate shape() const;
  [[nodiscard]] Estimate scale() const;

  /// The standard error is the delta method's, over shape, scale and the share of losses above the threshold.
  [[nodiscard]] Estimate answer(const Question& question) const;

 private:
  [[nodiscard]] Estimate estimate(const std::function<double(const Gpd&, double share)>& figure) const;

  GpdFit fit_;
  TailShare share_;
  std::optional<GpdRegion> region_;
};

}  // namespace cramer
