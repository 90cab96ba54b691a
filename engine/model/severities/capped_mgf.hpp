#pragma once

#include <functional>
#include <vector>

#include "model/severities/severity.hpp"
#include "model/severities/survival_rule.hpp"

namespace cramer {

/// The moment generating function of min(X, cap), prepared once for many arguments.
class CappedMgf {
 public:
  CappedMgf(const Severity& claim, double cap);

  /// Valid for any r up to `reach`, negative ones included.
  [[nodiscard]] Mgf operator()(double r) const;

  /// 0 for an uncapped heavy tail. Otherwise where the function ends or comes near to overflow.
  [[nodiscard]] double reach() const { return reach_; }

 private:
  struct Point {
    double x;
    double probability;
  };

  void add(double weight, const Continuous& law, double cap);

  std::vector<std::function<Mgf(double)>> formulas_;
  std::vector<SurvivalNode> nodes_;
  std::vector<Point> points_;
  double reach_ = infinity;
};

}  // namespace cramer
