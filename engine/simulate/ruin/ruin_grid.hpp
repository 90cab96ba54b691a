#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "execution/scheduler.hpp"
#include "model/claim_process.hpp"
#include "simulate/ruin/ruin_estimate.hpp"

namespace cramer {

/// The distinct covers, levels and horizons of some cells. A passage is tallied once, under the first horizon
/// that it precedes; a cell then adds up the horizons up to its own.
class RuinGrid {
 public:
  /// Renewal waits or years can add up to the horizon itself, and rounding must not push that event beyond
  /// it.
  RuinGrid(std::span<const RuinCell> cells, bool has_fixed_times) {
    for (const RuinCell& cell : cells) {
      if (cover_index(cell.cover) == covers.size()) covers.push_back(cell.cover);
      levels.push_back(ruin_level(cell.initial_surplus));
      horizons.push_back(cell.horizon * (has_fixed_times ? 1 + 5e-13 : 1));
    }
    for (std::vector<double>* values : {&levels, &horizons}) {
      std::ranges::sort(*values);
      values->erase(std::ranges::unique(*values).begin(), values->end());
    }
    for (const RuinCell& cell : cells) {
      cell_offsets_.push_back(
          offset(cover_index(cell.cover), position(levels, ruin_level(cell.initial_surplus)), cell.horizon));
    }
  }

  /// One more sum follows the cells': the number of claims drawn.
  [[nodiscard]] std::size_t sums() const {
    return covers.size() * levels.size() * horizons.size() * sums_in<RuinSums> + 1;
  }

  [[nodiscard]] std::size_t offset(std::size_t cover, std::size_t level, double time) const {
    return ((cover * levels.size() + level) * horizons.size() + position(horizons, time)) * sums_in<RuinSums>;
  }

  [[nodiscard]] std::vector<RuinEstimate> estimates(Tally tally, RuinMethod method, double scale) const {
    const std::size_t row = horizons.size() * sums_in<RuinSums>;
    for (std::size_t i = 0; i + 1 < tally.sums.size(); ++i) {
      if (i % row >= sums_in<RuinSums>) tally.sums[i] += tally.sums[i - sums_in<RuinSums>];
    }
    std::vector<RuinEstimate> result;
    for (const std::size_t at : cell_offsets_) {
      result.push_back(
          read_record<RuinSums>(std::span(tally.sums).subspan(at)).estimate(method, tally.paths, scale));
      result.back().claims_per_path = tally.sums.back() / static_cast<double>(tally.paths);
    }
    return result;
  }

  std::vector<Cover> covers;
  std::vector<double> levels;
  std::vector<double> horizons;

 private:
  /// Without branches: the times of ruin are as good as random.
  static std::size_t position(const std::vector<double>& sorted, double value) {
    std::size_t first = 0;
    for (std::size_t length = sorted.size(); length > 1; length -= length / 2) {
      first += sorted[first + length / 2 - 1] < value ? length / 2 : 0;
    }
    return first;
  }

  [[nodiscard]] std::size_t cover_index(Cover cover) const {
    const auto same = [&](Cover other) {
      return other.retention == cover.retention && other.net_premium == cover.net_premium;
    };
    return static_cast<std::size_t>(std::ranges::find_if(covers, same) - covers.begin());
  }

  std::vector<std::size_t> cell_offsets_;
};

}  // namespace cramer
