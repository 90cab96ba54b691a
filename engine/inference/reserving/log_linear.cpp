#include "inference/reserving/log_linear.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/sampling/draws.hpp"

namespace cramer {
namespace {

void add_scaled(std::span<double> to, const double* from, double factor) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

/// The series 0F1(b; z), an unbiased estimator of an exponential of σ².
class Hypergeometric {
 public:
  explicit Hypergeometric(double b) {
    for (std::size_t k = 0; k < ratios_.size(); ++k)
      ratios_[k] = 1 / ((b + static_cast<double>(k)) * static_cast<double>(k + 1));
  }

  double operator()(double z) const {
    double sum = 1;
    double term = 1;
    for (const double ratio : ratios_) {
      sum += term *= z * ratio;
      if (std::abs(term) < 1e-13) return sum;
    }
    return not_a_number;
  }

 private:
  std::array<double, 100> ratios_{};
};

/// The mean over the rows of exp(value), for each of `width` triangles.
Vector mean_exponential(const kernels::Simd& simd, Vector values, std::size_t width) {
  kernels::apply(simd, kernels::Function::exp, values);
  Vector means(width);
  for (std::size_t first = 0; first < values.size(); first += width)
    add_scaled(means, &values[first], static_cast<double>(width) / static_cast<double>(values.size()));
  return means;
}

/// The origin and the development period of the known cells, then of the future ones.
std::array<std::vector<std::size_t>, 2> cell_positions(const Triangle& triangle) {
  std::array<std::vector<std::size_t>, 2> positions;
  for (const bool known : {true, false}) {
    for (std::size_t i = 0; i < triangle.known.size(); ++i) {
      for (std::size_t j = 0; j < triangle.developments.size(); ++j) {
        if ((j < triangle.known[i]) != known) continue;
        positions[0].push_back(i);
        positions[1].push_back(j);
      }
    }
  }
  return positions;
}

double times(const LogLinear::Cell& cell, const Vector& vector) {
  double sum = 0;
  add_predictor(cell, vector, 1, {&sum, 1});
  return sum;
}

Vector times(const Matrix& matrix, const LogLinear::Cell& cell) {
  Vector product(matrix.size);
  add_predictor(cell, matrix.cells, 1, product);
  return product;
}

}  // namespace

Design triangle_design(const Triangle& triangle, bool zehnwirth) {
  const auto [origins, periods] = cell_positions(triangle);
  Design design(origins.size());
  if (!zehnwirth) {
    design.add_factor("origin", triangle.origins, origins);
    design.add_factor("development", triangle.developments, periods);
    return design;
  }
  std::array<Vector, 3> columns;
  for (std::size_t cell = 0; cell < origins.size(); ++cell) {
    columns[0].push_back(std::log(columns[1].emplace_back(static_cast<double>(periods[cell] + 1))));
    columns[2].push_back(static_cast<double>(origins[cell] + periods[cell]));
  }
  design.add("log_development", columns[0]);
  design.add("development", columns[1]);
  design.add("calendar", columns[2]);
  return design;
}

void add_predictor(const LogLinear::Cell& cell, const Vector& coefficients, double factor,
                   std::span<double> values) {
  for (const auto& [column, x] : cell.row)
    add_scaled(values, &coefficients[column * values.size()], factor * x);
}

Vector times_each(const Matrix& matrix, std::span<const double> vectors) {
  const std::size_t width = vectors.size() / matrix.size;
  Vector products(vectors.size());
  for (std::size_t i = 0; i < matrix.size; ++i) {
    for (std::size_t k = 0; k < matrix.size; ++k)
      add_scaled(std::span(products).subspan(i * width, width), &vectors[k * width], matrix(i, k));
  }
  return products;
}

LogLinear::LogLinear(const Triangle& triangle, const Design& design) {
  Vector logs;
  for (const double amount : triangle.amounts) logs.push_back(std::log(amount));
  fit_ = fit_glm({design.select(first_positions(logs.size())), logs}, Family::normal, Link::identity());
  const std::vector<std::size_t> origins = cell_positions(triangle)[0];
  for (std::size_t i = 0; i < design.rows(); ++i) {
    Cell& cell = (i < logs.size() ? known_ : future_).emplace_back();
    const Vector row = design.row(i);
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (row[k] != 0) cell.row.emplace_back(k, row[k]);
    }
    cell.origin = origins[i];
    cell.log_mean = times(cell, fit_.coefficients);
    cell.leverage = times(cell, times(fit_.covariance, cell));
  }
}

Vector LogLinear::predict(const kernels::Simd& simd, Vector logs, std::optional<std::size_t> origin) const {
  const std::size_t width = logs.size() / known_.size();
  const auto part = [width](Vector& values, std::size_t i) {
    return std::span(values).subspan(i * width, width);
  };
  Vector moments(fit_.coefficients.size() * width);
  for (std::size_t i = 0; i < known_.size(); ++i) {
    for (const auto& [column, x] : known_[i].row) add_scaled(part(moments, column), &logs[i * width], x);
  }
  const Vector coefficients = times_each(fit_.covariance, moments);

  Vector& residuals = logs;
  Vector variances(width);
  for (std::size_t i = 0; i < known_.size(); ++i) {
    add_predictor(known_[i], coefficients, -1, part(residuals, i));
    for (std::size_t t = 0; t < width; ++t) variances[t] += square(residuals[i * width + t]);
  }
  Vector deviations(width);
  for (std::size_t t = 0; t < width; ++t) deviations[t] = std::sqrt(variances[t] /= fit_.df);
  const Vector smear = mean_exponential(simd, residuals, width);
  for (std::size_t first = 0; first < residuals.size(); first += width) {
    for (std::size_t t = 0; t < width; ++t) residuals[first + t] *= deviations[t];
  }
  const Vector printed_smear = mean_exponential(simd, std::move(residuals), width);

  const Hypergeometric series(fit_.df / 2);
  Vector reserves(reserve_predictors.size() * width);
  Vector medians(width);
  for (const Cell& cell : future_) {
    if (origin && cell.origin != *origin) continue;
    std::ranges::fill(medians, 0);
    add_predictor(cell, coefficients, 1, medians);
    kernels::apply(simd, kernels::Function::exp, medians);
    for (std::size_t t = 0; t < width; ++t) {
      reserves[t] += medians[t];
      reserves[2 * width + t] += medians[t] * series((1 - cell.leverage) * fit_.df / 4 * variances[t]);
    }
  }
  const double share = fit_.df / static_cast<double>(2 * known_.size());
  for (std::size_t t = 0; t < width; ++t) {
    const double kremer = reserves[t];
    reserves[width + t] = kremer * std::exp(variances[t] / 2);
    reserves[3 * width + t] = kremer * smear[t];
    reserves[4 * width + t] = kremer * (1 + share * variances[t]);
    reserves[5 * width + t] = kremer * series(fit_.df / 4 * variances[t]);
    reserves[6 * width + t] = kremer * printed_smear[t];
    reserves[7 * width + t] = kremer * (1 + share * square(variances[t]));
  }
  return reserves;
}

double LogLinear::prediction_error(std::optional<std::size_t> origin) const {
  std::vector<std::pair<const Cell*, double>> cells;
  for (const Cell& cell : future_) {
    if (!origin || cell.origin == *origin)
      cells.emplace_back(&cell, std::exp(cell.log_mean + variance() * (1 + cell.leverage) / 2));
  }
  double sum = 0;
  for (const auto& [cell, mean] : cells) {
    const Vector covariances = times(fit_.covariance, *cell);
    for (const auto& [other, other_mean] : cells)
      sum +=
          mean * other_mean * std::expm1(variance() * (times(*other, covariances) + (cell == other ? 1 : 0)));
  }
  return std::sqrt(sum);
}

}  // namespace cramer
