#pragma once

#include "kernels/years/years.hpp"
#include "model/treaties/programme.hpp"
#include "simulate/years/claim_lister.hpp"
#include "simulate/years/count_drawer.hpp"
#include "simulate/years/redrawn_tail.hpp"
#include "simulate/years/small_claims.hpp"

namespace cramer {

/// The purposes for which a year has streams. The events take 0 and 1.
enum class YearPurpose : std::uint8_t { counts = 2, tails, split, small_claims, check, listed };

struct YearOptions {
  bool ground_up = true;              ///< Without it, claims that no layer sees are not drawn.
  bool redraw_tails = false;          ///< Each year gives each spliced tail new parameters.
  bool crude = false;                 ///< Every claim is drawn from its exact law.
  double lowest_largest_level = 0.5;  ///< Quantiles of a year's largest claim hold from this level up.
  /// The programme as it stands on earlier dates, when only part of each claim has been paid.
  std::span<const Programme> earlier{};
};

/// A block of years, as the sources have filled it: for each line its number of events, and the sum of its
/// small claims. It refers to the model that drew it.
class YearBlock {
 public:
  /// Empty for a line whose small claims are not summed.
  [[nodiscard]] std::span<const double> small_sums(std::size_t line) const { return small_sums_[line]; }
  [[nodiscard]] std::span<const kernels::SmallPool> pools() const { return pools_; }
  [[nodiscard]] kernels::YearClaims claims() const {
    return {years_, lines_, pools_, events_, listed_ ? &*listed_ : nullptr};
  }

  YearBlock(YearBlock&&) = default;

 private:
  friend class YearModel;
  YearBlock() = default;

  kernels::PathRange years_;
  std::vector<kernels::LineEvents> lines_;
  std::vector<kernels::SmallPool> pools_;
  std::span<const double> events_;  ///< Of all lines.
  std::vector<std::span<const double>> small_sums_;

  std::optional<kernels::ListedClaims> listed_;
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

  /// The same years, in the same order, under one of the `earlier` programmes.
  [[nodiscard]] kernels::YearLosses earlier_losses(const kernels::Simd& simd, const YearBlock& block,
                                                   std::size_t date) const;
  /// The losses of some of the block's years again, now with the part of each line.
  [[nodiscard]] kernels::YearLosses losses_by_line(const kernels::Simd& simd, const YearBlock& block,
                                                   std::span<const std::uint64_t> years) const;

  [[nodiscard]] std::size_t lines() const { return lines_.size(); }
  [[nodiscard]] std::size_t views() const { return plans_.front().views(); }

  /// Null if no line is replayed.
  [[nodiscard]] const Catalogue* catalogue() const { return lister_ ? lister_->catalogue() : nullptr; }
  [[nodiscard]] bool is_replay() const {
    return catalogue() != nullptr && catalogue()->lines.size() == lines();
  }
  /// Whether a view's largest event can differ from its largest claim.
  [[nodiscard]] bool has_joint_claims() const { return lister_ && lister_->has_joint_claims(); }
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
    std::vector<double> shares;                    ///< Of a small claim, by plan and view.
    std::optional<kernels::Sampler> total;         ///< For an annual total, which has no events.

    [[nodiscard]] bool is_pooled() const { return small || total; }
    std::size_t pool = 0;
    std::optional<RedrawnTail> tail;
  };

  using Programmes = std::vector<const Programme*>;

  YearModel(const Programmes& programmes, const Portfolio& portfolio, const YearOptions& options);
  YearModel(const Programmes& programmes, ListedSources sources, const YearOptions& options);
  static LineLaw line_law(const Portfolio& portfolio, const std::vector<CountSource>& sources,
                          std::size_t line, ClaimReach reach, const YearOptions& options);
  static std::vector<LineLaw> line_laws(const Portfolio& portfolio, const std::vector<CountSource>& sources,
                                        const Programmes& programmes, const YearOptions& options);
  [[nodiscard]] std::vector<double> counted_shares() const;
  void split_counts(const kernels::Simd& simd, YearBlock& block) const;

  std::vector<kernels::ProgrammePlan> plans_;  ///< The final one, then the earlier ones.
  std::vector<CountSource> sources_;           ///< Of the claims that are not listed.
  std::vector<LineLaw> lines_;
  std::vector<std::vector<double>> pool_shares_;
  CountDrawer counts_;
  std::optional<ClaimLister> lister_;
  double work_per_year_ = 0;
};

}  // namespace cramer
