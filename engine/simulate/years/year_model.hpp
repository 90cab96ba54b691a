#pragma once

#include "kernels/years/years.hpp"
#include "model/treaties/programme.hpp"
#include "simulate/years/count_drawer.hpp"
#include "simulate/years/redrawn_tail.hpp"
#include "simulate/years/small_claims.hpp"

namespace cramer {

/// The purposes for which a year has streams. The events take 0 and 1.
enum class YearPurpose : std::uint8_t { counts = 2, tails, split, small_claims, check };

struct YearOptions {
  bool ground_up = true;              ///< Without it, claims that no layer sees are not drawn.
  bool redraw_tails = false;          ///< Each year gives each spliced tail new parameters.
  bool crude = false;                 ///< Every claim is drawn from its exact law.
  double lowest_largest_level = 0.5;  ///< Quantiles of a year's largest claim hold from this level up.
};

/// A block of years, as the sources have filled it: for each line its number of events, and the sum of its
/// small claims. It refers to the model that drew it.
class YearBlock {
 public:
  /// Empty for a line whose small claims are not summed.
  [[nodiscard]] std::span<const double> small_sums(std::size_t line) const { return small_sums_[line]; }
  [[nodiscard]] std::span<const kernels::SmallPool> pools() const { return pools_; }
  [[nodiscard]] kernels::YearClaims claims() const { return {years_, lines_, pools_, events_}; }

  YearBlock(YearBlock&&) = default;

 private:
  friend class YearModel;
  YearBlock() = default;

  kernels::PathRange years_;
  std::vector<kernels::LineEvents> lines_;
  std::vector<kernels::SmallPool> pools_;
  std::span<const double> events_;  ///< Of all lines.
  std::vector<std::span<const double>> small_sums_;

  // What those refer to.
  std::vector<double> counts_;
  std::vector<double> total_counts_;
  std::vector<double> small_totals_;
  std::vector<std::vector<double>> tails_;
};

/// Simulates years of a portfolio under a programme.
class YearModel {
 public:
  YearModel(const Portfolio& portfolio, const Programme& programme, const YearOptions& options);

  [[nodiscard]] YearBlock draw(const kernels::Simd& simd, kernels::PathRange years) const;
  [[nodiscard]] kernels::YearLosses losses(const kernels::Simd& simd, const YearBlock& block) const;

  /// The losses of some of the block's years again, now with the part of each line.
  [[nodiscard]] kernels::YearLosses losses_by_line(const kernels::Simd& simd, const YearBlock& block,
                                                   std::span<const std::uint64_t> years) const;

  [[nodiscard]] std::size_t lines() const { return lines_.size(); }
  [[nodiscard]] std::size_t views() const { return plan_.views(); }
  [[nodiscard]] double work_per_year() const { return work_per_year_; }
  [[nodiscard]] const std::optional<SmallClaims>& small_claims(std::size_t line) const {
    return lines_[line].small;
  }

 private:
  /// How one line's claims are drawn.
  struct LineLaw {
    kernels::Sampler events;
    double event_chance = 1;                       ///< The other claims are small.
    std::optional<SmallClaims> small;              ///< Without it they are left out.
    std::optional<kernels::Sampler> small_counts;  ///< If they are independent of the number of events.
    std::vector<double> shares;                    ///< Of a small claim, by view.
    std::size_t pool = 0;
    std::optional<RedrawnTail> tail;
  };

  static LineLaw line_law(const Portfolio& portfolio, const std::vector<CountSource>& sources,
                          std::size_t line, ClaimReach reach, const YearOptions& options);
  static std::vector<LineLaw> line_laws(const Portfolio& portfolio, const Programme& programme,
                                        const YearOptions& options);
  [[nodiscard]] std::vector<double> counted_shares() const;
  void split_counts(const kernels::Simd& simd, YearBlock& block) const;

  kernels::ProgrammePlan plan_;
  std::vector<LineLaw> lines_;
  std::vector<std::vector<double>> pool_shares_;
  CountDrawer counts_;
  double work_per_year_;
};

}  // namespace cramer
