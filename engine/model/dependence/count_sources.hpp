#pragma once

#include <vector>

#include "model/frequencies/count_law.hpp"
#include "model/portfolio.hpp"

namespace cramer {

/// One of the independent counts that make up a portfolio's year.
struct CountSource {
  Frequency frequency;
  std::vector<std::size_t> lines;

  /// Empty if each event brings a claim to every one of the lines. Otherwise it falls to one of them, with
  /// these probabilities: that is what common mixing amounts to.
  std::vector<double> shares;

  /// The expected claims that one event brings to a line.
  [[nodiscard]] double weight(std::size_t line) const;
};

std::vector<CountSource> count_sources(const Portfolio& portfolio);

/// The moments of the lines' total counts.
double mean_claims(const std::vector<CountSource>& sources, std::size_t line);
double count_covariance(const std::vector<CountSource>& sources, std::size_t first, std::size_t second);

/// P(X = x, Y = y) at x * columns + y, for the total counts of two lines. Without a second, Y is 0.
std::vector<double> joint_probabilities(const std::vector<CountSource>& sources, std::size_t first,
                                        std::optional<std::size_t> second, std::size_t rows,
                                        std::size_t columns);

/// P(X = x) for the total count of one line.
std::vector<double> line_probabilities(const std::vector<CountSource>& sources, std::size_t line,
                                       std::size_t size);

}  // namespace cramer
