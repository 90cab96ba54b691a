#pragma once

#include "inference/severity/gpd_fit.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {

/// From `from` on, a loss exceeds x with probability `share` times that of the law.
struct TailModel {
  Continuous law;
  double share;
  double from;

  /// Both are NaN below `from`.
  [[nodiscard]] double upper_quantile(double p) const;
  [[nodiscard]] double price(const Layer& layer) const;
};

/// What is asked of every model.
struct Question {
  std::string quantity;
  double level;
  std::string layer;
  std::function<double(const TailModel&)> answer;
};

std::vector<Question> questions_of(const TailSpec& spec);

TailModel model_of(const GpdFit& fit, double losses);

/// The delta method over shape, scale and the share of losses above the threshold.
double std_error_of(const Question& question, const GpdFit& fit, double losses);

}  // namespace cramer
