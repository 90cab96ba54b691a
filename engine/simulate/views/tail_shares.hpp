#pragma once

#include "simulate/views/year_sample.hpp"

namespace cramer {

/// Tallies each line's part of the losses in the years that make up each view's TVaR.
///
/// The quantile at which a tail starts is not known until the end. So years go into cells of annual loss,
/// which an earlier sample places around it, and the cell in which it falls counts for the part that fills up
/// the tail. Only the years in some cell are taken through the programme again to find the lines' parts.
class TailShares {
 public:
  /// For a run of so many years.
  TailShares(const YearModel& model, const std::vector<ViewSample>& earlier, std::vector<double> levels,
             double years);

  /// How many sums `add` takes.
  [[nodiscard]] std::size_t sums() const { return cells_ * cell_size(); }

  void add(const kernels::Simd& simd, const YearBlock& block, const kernels::YearLosses& losses,
           std::span<double> sums) const;

  /// False if some quantile has fallen outside the cells, or into one so wide that it would bias a share.
  [[nodiscard]] bool resolves(std::span<const double> sums, double years) const;

  /// By view, level and line. An interval allows for a rare year that is all that line's, or not at all.
  [[nodiscard]] std::vector<Estimate> estimates(std::span<const double> sums,
                                                const std::vector<ViewSample>& samples) const;

 private:
  /// Cell k holds the losses above `edges[k]`, up to the next edge if there is one.
  struct ViewCells {
    std::vector<double> edges;
    std::size_t first_cell;
  };

  /// The cell in which a tail starts.
  struct TailStart {
    std::size_t cell;
    double weight;  ///< Of each of its years.
    bool on_atom;
    bool resolved;
    bool below_cells = false;  ///< All cells count in full, and still do not fill the tail.
  };

  [[nodiscard]] std::size_t cell_size() const;
  [[nodiscard]] TailStart start_of(const ViewCells& view, std::span<const double> sums,
                                   double tail_years) const;

  [[nodiscard]] Estimate estimate(const ViewCells& view, std::span<const double> sums, TailStart start,
                                  std::size_t line, double years, double design_effect,
                                  double rare_loss) const;

  const YearModel& model_;
  std::vector<double> levels_;
  std::vector<ViewCells> views_;
  std::size_t cells_ = 0;
};

/// Replays the years of the samples, whose own quantiles now place the cells.
std::vector<Estimate> replay_tail_shares(Scheduler& scheduler, const YearModel& model,
                                         const std::vector<ViewSample>& samples,
                                         const std::vector<double>& levels, StreamKey key);

}  // namespace cramer
