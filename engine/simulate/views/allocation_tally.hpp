#pragma once

#include <span>
#include <vector>

#include "kernels/sampling/edges.hpp"
#include "kernels/years/years.hpp"
#include "simulate/views/sample_price.hpp"

namespace cramer {

/// The natural allocation of one view's prices. The same years are run again, and put into cells of annual
/// loss. With m a line's mean part in a cell, and s and t the shares of years above the cell and from it on,
/// the line gets Σ m (g(t) - g(s)). So tied years share their weight, and the parts add up.
class AllocationTally {
 public:
  /// `fineness` is 1, or less where the sums must be fewer.
  AllocationTally(std::size_t view, std::size_t lines, const SampleTail& sample,
                  std::span<const Distortion> distortions, std::span<const SamplePrice> prices,
                  double fineness);

  /// About how many sums a line takes at full fineness.
  static constexpr double usual_sums = 800;

  [[nodiscard]] std::size_t sums() const { return cells_ * cell_size(); }

  void add(const kernels::YearLosses& by_line, std::span<double> sums) const;

  /// One line's part of a price, or NaN if the price is infinite or no year reaches its assets.
  [[nodiscard]] Estimate estimate(const Distortion& g, const SamplePrice& price, std::size_t line,
                                  double years, double design_effect, std::span<const double> sums) const;

 private:
  struct Cell;

  [[nodiscard]] std::size_t cell_size() const;
  [[nodiscard]] std::vector<Cell> cells_of(std::size_t line, double assets, double years,
                                           std::span<const double> sums) const;

  std::size_t view_;
  std::size_t lines_;
  std::size_t cells_ = 0;
  kernels::Edges edges_;
};

}  // namespace cramer
