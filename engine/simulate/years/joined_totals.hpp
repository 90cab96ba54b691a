#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "simulate/years/count_drawer.hpp"
#include "simulate/years/line_law.hpp"
#include "simulate/years/total_cells.hpp"

namespace cramer {

/// Where one line's picked years go, a value a year in each.
struct PickedYears {
  std::span<double> totals;
  std::span<double> events;
  std::span<std::uint64_t> origins;
  kernels::SmallTotals small;  ///< Any of these may be empty.
};

/// The years of lines under a copula on their totals (docs/methods.md, "Copulas").
///
/// For each group of years, each line draws a quarter more candidate years by itself, claim by claim. Each
/// year then takes a candidate whose total lies where its uniform says.
class JoinedTotals {
 public:
  /// Enough years that 16 lie beyond the level, as far as memory allows.
  static std::size_t group_for(const Portfolio& portfolio, double rarest_level);
  static constexpr double years_beyond_level = 16;

  /// The family of the streams from which a line's candidates take their events' amounts.
  static kernels::StreamKey event_key(kernels::StreamKey years, std::size_t line);

  /// `laws` are by line, here and below.
  JoinedTotals(const Copula& copula, const Portfolio& portfolio, std::span<const LineLaw> laws,
               std::size_t group);

  [[nodiscard]] const std::vector<std::size_t>& lines() const { return lines_; }
  [[nodiscard]] std::vector<std::size_t> coarse_lines() const;

  /// `picked` has an entry for each of the copula's lines.
  void draw(const kernels::Simd& simd, kernels::PathRange years, std::span<const LineLaw> laws,
            std::span<const PickedYears> picked) const;

 private:
  struct Member {
    CountDrawer counts;
    kernels::SmallClaimLaw events;
    TotalCells cells;
  };
  struct Candidates;

  [[nodiscard]] std::size_t candidates() const { return group_ + group_ / 4; }

  std::vector<std::size_t> lines_;
  std::size_t group_;
  Scores scores_;
  std::vector<Member> members_;
};

}  // namespace cramer
