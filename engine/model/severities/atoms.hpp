#pragma once

#include <memory>
#include <vector>

namespace cramer {

/// Ascending, by radix where that is faster. No value may be NaN.
void sort_values(std::vector<double>& values);

/// Equally likely values: observed losses, or a single constant. Copies share the data.
class Atoms {
 public:
  /// Needs at least one value.
  explicit Atoms(std::vector<double> values);

  /// In ascending order.
  [[nodiscard]] const std::vector<double>& values() const { return *values_; }
  [[nodiscard]] const std::shared_ptr<const std::vector<double>>& shared_values() const { return values_; }
  [[nodiscard]] double size() const { return static_cast<double>(values_->size()); }

  [[nodiscard]] std::size_t count_up_to(double x) const;
  [[nodiscard]] double survival(double x) const;
  [[nodiscard]] double probability(double x) const;
  [[nodiscard]] double layer_mean(double low, double high) const;

 private:
  std::shared_ptr<const std::vector<double>> values_;
  std::shared_ptr<const std::vector<double>> sums_;  ///< Of the first i values.
};

}  // namespace cramer
