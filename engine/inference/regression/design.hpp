#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace cramer {

/// The explanatory columns of a regression. A factor is stored as its levels, not as indicator columns.
class Design {
 public:
  /// Starts with the intercept.
  explicit Design(std::size_t rows) : rows_(rows), names_{"intercept"} {}

  void add(std::string name, std::vector<double> values);

  /// Adds an indicator for each level but the first. `levels` holds each row's position in `names`.
  void add_factor(const std::string& name, const std::vector<std::string>& names,
                  const std::vector<std::size_t>& levels);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return names_.size(); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Writes `count` rows from `first` on, column after column.
  void fill(std::size_t first, std::size_t count, std::span<double> block) const;
  [[nodiscard]] std::vector<double> row(std::size_t index) const;

  /// The linear predictor of each row.
  [[nodiscard]] std::vector<double> times(std::span<const double> coefficients) const;

  /// These rows, in this order. They may repeat.
  [[nodiscard]] Design select(const std::vector<std::size_t>& rows) const;

  /// For each column, the mean of a covariate that varies little beside its mean, and otherwise 0. Normal
  /// equations cannot tell such a column from the intercept. Empty if there is none.
  [[nodiscard]] std::vector<double> remote_means() const;

  /// With one of these taken from each covariate.
  [[nodiscard]] Design less(std::span<const double> means) const;

 private:
  struct Term {
    std::size_t column;
    std::vector<double> values;       ///< Of a covariate,
    std::vector<std::size_t> levels;  ///< or of a factor.
  };

  std::size_t rows_;
  std::vector<std::string> names_;
  std::vector<Term> terms_;
};

/// 0, 1, ..., count - 1.
std::vector<std::size_t> first_positions(std::size_t count);

/// The positions of the values above 0.
std::vector<std::size_t> positive_rows(const std::vector<double>& values);

/// The values at these positions.
template <class Value>
std::vector<Value> select(const std::vector<Value>& values, const std::vector<std::size_t>& positions) {
  std::vector<Value> chosen;
  if (values.empty()) return chosen;
  chosen.reserve(positions.size());
  for (const std::size_t position : positions) chosen.push_back(values[position]);
  return chosen;
}

}  // namespace cramer
