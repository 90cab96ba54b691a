#pragma once

#include <array>
#include <vector>

#include "model/events/event_table.hpp"

namespace cramer {

/// Adds up the laws of an event table's rows, in some microseconds a row.
///
/// The axis of ln x is halved again and again into cells. A row's density goes to the widest cells on which a
/// polynomial of degree 7 follows it, as its values at their Gauss points. At the end all polynomials are
/// handed down to the finest cells, whose masses make a `Tabulated` law. What those cells cannot resolve
/// becomes atoms with the same mean: the last 0.2% below an exposure, and a law narrower than 0.05%.
class BetaMixture {
 public:
  /// The relative error of the law's means, deviations and tail probabilities, and of its quantiles, at
  /// worst.
  static constexpr double moment_error = 1e-4;
  static constexpr double quantile_error = 2e-3;
  /// Losses below this share of the mean loss are spread evenly.
  static constexpr double least_share = 1e-9;

  /// No beta law may reach above `greatest`.
  BetaMixture(double mean_loss, double greatest);

  void add(double rate, const EventLoss& loss);
  [[nodiscard]] Severity severity() &&;

 private:
  static constexpr std::size_t nodes = 8;
  using Values = std::array<double, nodes>;
  struct Row;
  struct Cell {
    std::size_t level;
    std::size_t index;
  };

  void add_beta(double rate, const EventLoss& loss);
  /// Lists the cells within this one that the row goes to. Returns the share of it that became an atom
  /// instead.
  double spread(const Row& row, Cell cell, double low_share, double high_share);
  /// Adds the row to the listed cells, all in one pass of vectors. Returns the share of it that they hold.
  double fill_cells(const Row& row);
  double lump_from(const Row& row, double share);
  void hand_down();

  double log_floor_ = 0;
  std::vector<std::vector<Values>> levels_;  ///< Densities in ln x.
  double below_floor_ = 0;
  std::vector<WeightedValue> atoms_;
  std::size_t betas_ = 0;
  // Of the row at hand: its cells, and for each of their points y and the density.
  std::vector<Cell> cells_;
  std::vector<double> shares_;
  std::vector<double> densities_;
};

}  // namespace cramer
