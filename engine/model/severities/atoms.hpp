#pragma once

#include <memory>
#include <span>
#include <vector>

namespace cramer {

/// Ascending, by radix where that is faster. No value may be NaN.
void sort_values(std::vector<double>& values);

struct WeightedValue {
  double value;
  double weight;
};

/// Values with a probability of their own: observed losses, a constant, or the fixed losses of an event
/// table. Copies share the data.
class Atoms {
 public:
  /// Equally likely. Needs at least one value.
  explicit Atoms(std::vector<double> values);
  /// The weights are positive, and need not add up to 1.
  static Atoms weighted(std::vector<WeightedValue> points);

  /// In ascending order.
  [[nodiscard]] const std::vector<double>& values() const { return *values_; }
  [[nodiscard]] const std::shared_ptr<const std::vector<double>>& shared_values() const { return values_; }
  [[nodiscard]] double size() const { return static_cast<double>(values_->size()); }

  [[nodiscard]] bool equally_likely() const { return weights_ == nullptr; }
  /// The probability of each value; only if they are not equally likely.
  [[nodiscard]] std::span<const double> chances() const { return weights_->chances; }
  [[nodiscard]] double chance(std::size_t i) const { return equally_likely() ? 1 / size() : chances()[i]; }
  [[nodiscard]] std::size_t count_up_to(double x) const;
  [[nodiscard]] double survival(double x) const;
  [[nodiscard]] double probability(double x) const;
  [[nodiscard]] double layer_mean(double low, double high) const;

 private:
  /// Sums run from the top, where the rare events are, so that those keep their digits.
  struct Weights {
    std::vector<double> chances;
    std::vector<double> tails;        ///< P(X >= value i).
    std::vector<double> stop_losses;  ///< E(X - value i)+.
  };

  Atoms() = default;
  [[nodiscard]] double weighted_stop_loss(double x) const;

  std::shared_ptr<const std::vector<double>> values_;
  std::shared_ptr<const std::vector<double>> sums_;  ///< Of the first i values, if they are equally likely.
  std::shared_ptr<const Weights> weights_;
};

}  // namespace cramer
