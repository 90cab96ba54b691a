#include "inference/credibility/credibility.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "monitor/monitor.hpp"
#include "numerics/constants.hpp"

namespace cramer {

Matrix orthogonalise(std::vector<Vector>& rows, const Vector& weights) {
  Matrix change(rows.front().size(), 1);
  for (std::size_t k = 1; k < change.size; ++k) {
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      double cross = 0;
      double norm = 0;
      for (std::size_t j = 0; j < rows.size(); ++j) {
        cross += weights[j] * rows[j][earlier] * rows[j][k];
        norm += weights[j] * square(rows[j][earlier]);
      }
      for (Vector& row : rows) row[k] -= cross / norm * row[earlier];
      for (std::size_t i = 0; i <= earlier; ++i) change(i, k) -= cross / norm * change(i, earlier);
    }
  }
  return change;
}

CredibilityModel::CredibilityModel(std::vector<Vector> rows, Vector weights, std::vector<std::size_t> risks,
                                   bool separately)
    : rows_(std::move(rows)),
      weights_(std::move(weights)),
      risks_(std::move(risks)),
      separately_(separately),
      order_(rows_.front().size()),
      grams_(std::ranges::max(risks_) + 1, Matrix(order_)),
      inverses_(grams_.size()) {
  for (std::size_t j = 0; j < rows_.size(); ++j)
    add_outer(grams_[risks_[j]], rows_[j], rows_[j], weights_[j]);
  for (std::size_t risk = 0; risk < grams_.size(); ++risk) {
    if (!dependent_columns(grams_[risk]).empty()) continue;
    regular_.push_back(risk);
    inverses_[risk] = inverse(grams_[risk]);
    df_ -= static_cast<double>(order_);
    // This product is 1 if column k is orthogonal to the others; 1.04 is a correlation of 0.2.
    for (std::size_t k = 0; k < order_; ++k)
      orthogonal_ = orthogonal_ && grams_[risk](k, k) * inverses_[risk](k, k) < 1.04;
  }
  for (const std::size_t risk : risks_) df_ += inverses_[risk].size > 0 ? 1 : 0;
}

CredibilityModel::Experience CredibilityModel::observe(const Vector& values) const {
  Experience experience{std::vector(grams_.size(), Vector(order_)),
                        std::vector(grams_.size(), Vector(order_, not_a_number)), 0};
  for (std::size_t j = 0; j < rows_.size(); ++j) {
    Vector& moments = experience.moments[risks_[j]];
    moments = plus(std::move(moments), rows_[j], weights_[j] * values[j]);
  }
  for (const std::size_t risk : regular_)
    experience.coefficients[risk] = inverses_[risk] * experience.moments[risk];
  for (std::size_t j = 0; j < rows_.size(); ++j) {
    if (inverses_[risks_[j]].size > 0)
      experience.within +=
          weights_[j] * square(values[j] - dot(rows_[j], experience.coefficients[risks_[j]])) / df_;
  }
  return experience;
}

double CredibilityModel::volume_of(std::size_t risk, std::size_t k) const {
  return orthogonal_ ? grams_[risk](k, k) : 1 / inverses_[risk](k, k);
}

CredibilityModel::Estimated CredibilityModel::estimate_separately(const Experience& experience) const {
  Estimated result{{Vector(order_), Matrix(order_), experience.within}, Vector(order_)};
  for (std::size_t k = 0; k < order_; ++k) {
    // With no variance between risks, these weights are the volumes.
    const auto average = [&](double between) {
      double total = 0;
      double sum = 0;
      for (const std::size_t risk : regular_) {
        const double volume = volume_of(risk, k);
        const double weight = between > 0 ? volume / (volume * between + experience.within) : volume;
        total += weight;
        sum += weight * experience.coefficients[risk][k];
      }
      return sum / total;
    };
    const double overall = average(0);
    double total = 0;
    double squares = 0;
    double scatter = experience.within;
    for (const std::size_t risk : regular_) {
      const double volume = volume_of(risk, k);
      total += volume;
      squares += square(volume);
      scatter += volume * square(experience.coefficients[risk][k] - overall) - experience.within;
    }
    result.unbiased[k] = scatter / (total - squares / total);
    result.structure.between(k, k) = std::max(result.unbiased[k], 0.0);
    result.structure.mean[k] = average(result.structure.between(k, k));
  }
  // Averaged one by one, correlated coefficients of single risks need not make a line near any of the data.
  if (!orthogonal_ && experience.within > 0) result.structure.mean = collective(result.structure, experience);
  return result;
}

Matrix CredibilityModel::discount(const Structure& structure, std::size_t risk) const {
  return inverse(plus(grams_[risk] * structure.between, Matrix(order_, structure.within)));
}

// Generalised least squares. With no variance between risks it is one regression on all rows.
Vector CredibilityModel::collective(const Structure& structure, const Experience& experience) const {
  Matrix information(order_);
  Vector score(order_);
  for (std::size_t risk = 0; risk < grams_.size(); ++risk) {
    const Matrix share = discount(structure, risk);
    information = plus(std::move(information), share * grams_[risk]);
    score = plus(std::move(score), share * experience.moments[risk]);
  }
  return inverse(information) * score;
}

Matrix CredibilityModel::collective_error(const Structure& structure, const Vector& values) const {
  Structure own = structure;
  if (std::ranges::max(structure.between.cells) == 0) {
    // One regression serves all risks, and all its residuals tell how much values vary.
    double squares = 0;
    for (std::size_t j = 0; j < rows_.size(); ++j)
      squares += weights_[j] * square(values[j] - dot(rows_[j], structure.mean));
    own.within = squares / static_cast<double>(rows_.size() - order_);
  }
  Matrix information(order_);
  if (own.within == 0) return information;
  for (std::size_t risk = 0; risk < grams_.size(); ++risk)
    information = plus(std::move(information), discount(own, risk) * grams_[risk]);
  return inverse(information);
}

// De Vylder's pseudo-estimator, started from full credibility. It may approach a singular matrix for ever.
Structure CredibilityModel::iterate(const Experience& experience) const {
  const auto count = static_cast<double>(regular_.size());
  Structure structure{Vector(order_), Matrix(order_), experience.within};
  for (const std::size_t risk : regular_)
    structure.mean = plus(structure.mean, experience.coefficients[risk], 1 / count);
  std::vector factors(grams_.size(), Matrix(order_, 1));
  for (int round = 0; round < 200; ++round) {
    heed_stop();
    Matrix scatter(order_);
    for (const std::size_t risk : regular_) {
      const Vector gap = plus(experience.coefficients[risk], structure.mean, -1);
      add_outer(scatter, factors[risk] * gap, gap, 0.5 / (count - 1));
    }
    const Matrix root = symmetric_root(plus(scatter, scatter.transposed())).root;
    const Matrix previous = std::exchange(structure.between, root * root.transposed());
    if (structure.within == 0) break;
    Matrix total(order_);
    Vector sum(order_);
    for (const std::size_t risk : regular_) {
      const Matrix precision = inverse(plus(structure.between, inverses_[risk], structure.within));
      factors[risk] = structure.between * precision;
      total = plus(std::move(total), precision);
      sum = plus(std::move(sum), precision * experience.coefficients[risk]);
    }
    structure.mean = inverse(total) * sum;
    double change = 0;
    for (std::size_t k = 0; k < order_; ++k)
      change += std::abs(structure.between(k, k) - previous(k, k)) /
                (previous(k, k) + structure.within * inverses_[regular_.front()](k, k));
    if (change < 1e-8) break;
  }
  return structure;
}

CredibilityModel::Estimated CredibilityModel::estimate(const Experience& experience) const {
  return separately_ ? estimate_separately(experience) : Estimated{iterate(experience), {}};
}

Matrix CredibilityModel::gain(const Structure& structure, std::size_t risk) const {
  const bool regular = inverses_[risk].size > 0;
  if (regular && structure.within == 0) return inverses_[risk];
  if (!separately_ || !orthogonal_ || !regular) return structure.between * discount(structure, risk);
  Matrix own(order_);
  for (std::size_t k = 0; k < order_; ++k) {
    const double signal = grams_[risk](k, k) * structure.between(k, k);
    own(k, k) = signal / (signal + structure.within);
  }
  return own * inverses_[risk];
}

Matrix CredibilityModel::factors(const Structure& structure, std::size_t risk) const {
  return gain(structure, risk) * grams_[risk];
}

Vector CredibilityModel::coefficients(const Structure& structure, const Experience& experience,
                                      std::size_t risk) const {
  return plus(structure.mean,
              gain(structure, risk) * plus(experience.moments[risk], grams_[risk] * structure.mean, -1));
}

Matrix CredibilityModel::error(const Structure& structure, std::size_t risk) const {
  const Matrix own = gain(structure, risk);
  const Matrix rest = plus(Matrix(order_, 1), own * grams_[risk], -1);
  return plus(rest * structure.between * rest.transposed(), own * grams_[risk] * own.transposed(),
              structure.within);
}

}  // namespace cramer
