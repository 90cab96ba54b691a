#pragma once

#include <cstdint>
#include <optional>
#include "inference/severity/gpd_region.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {

/// From `from` on, the losses above x for each one recorded are `share` times the law's chance of that.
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
  /// The figures have intervals if the fit is the maximum of the likelihood.
  enum class Method : std::uint8_t { likelihood, moments };
  GpdTail(const LossSample& excesses, TailShare share, Method method = Method::likelihood);

  [[nodiscard]] const GpdFit& fit() const { return fit_; }
  [[nodiscard]] TailModel model() const { return {fit_.law, reach(fit_.law), fit_.law.location}; }

  [[nodiscard]] Estimate shape() const;
  [[nodiscard]] Estimate scale() const;

  /// The standard error is the delta method's, over shape, scale and the share of losses above the threshold.
  [[nodiscard]] Estimate answer(const Question& question) const;

 private:
  [[nodiscard]] Estimate estimate(const std::function<double(const Gpd&, double share)>& figure) const;

  [[nodiscard]] double reach(const Gpd& law) const {
    return share_.share * unrecorded_factor(unrecorded_, law);
  }

  GpdFit fit_;
  TailShare share_;
  Unrecorded unrecorded_;
  std::optional<GpdRegion> region_;
};

}  // namespace cramer
