#pragma once

#include "execution/scheduler.hpp"
#include "kernels/years/years.hpp"
#include "simulate/years/claim_lister.hpp"
#include "simulate/years/count_drawer.hpp"
#include "simulate/years/joined_counts.hpp"
#include "simulate/years/joined_totals.hpp"

namespace cramer {

/// A block of years, as the sources have filled it: for each line its number of events, and the sum of its
/// small claims. It refers to the model that drew it.
class YearBlock {
 public:
  /// Empty for a line whose small claims are not summed.
  [[nodiscard]] std::span<const double> small_sums(std::size_t line) const { return small_[line].sums; }
  /// The count or the total that a copula has given a line. Empty if it is in none.
  [[nodiscard]] std::span<const double> joined(std::size_t line) const { return joined_[line]; }
  [[nodiscard]] std::span<const kernels::SmallPool> pools() const { return pools_; }
  [[nodiscard]] kernels::YearClaims claims() const {
    return {years_, lines_, pools_, events_, listed_ ? &*listed_ : nullptr};
  }

  YearBlock(YearBlock&&) = default;

 private:
  friend class YearModel;
  YearBlock() = default;

  [[nodiscard]] std::span<double> counts(std::size_t line) {
    return std::span(counts_).subspan(line * years_.count, years_.count);
  }

  kernels::PathRange years_;
  std::vector<kernels::LineEvents> lines_;
  std::vector<kernels::SmallPool> pools_;
  std::span<const double> events_;               ///< Of all lines.
  std::vector<kernels::SmallTotals> small_;      ///< By line,
  std::vector<std::span<const double>> joined_;  ///< as is this.

  std::optional<kernels::ListedClaims> listed_;
  // What those refer to.
  std::vector<double> counts_;
  std::vector<double> total_counts_;
  std::vector<double> small_totals_;
  std::vector<std::vector<double>> kept_;
  std::vector<kernels::Buffer<double>> totals_;
  std::vector<kernels::Buffer<std::uint64_t>> origins_;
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
  /// Those of each date of payment in turn, and so with the final losses last.
  [[nodiscard]] std::vector<kernels::YearLosses> losses_by_date(const kernels::Simd& simd,
                                                                const YearBlock& block) const;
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
  /// So many years are drawn together. Any range may be asked for, but part of a group costs the whole.
  [[nodiscard]] std::size_t group() const { return group_; }
  /// A batch of the first years, in blocks of whole groups.
  [[nodiscard]] Batch batch(StreamKey key, std::uint64_t years, std::size_t sums,
                            std::function<void(const Block&)> simulate) const;

  /// A further pass over the first years of a run.
  struct Rerun {
    std::string stage;  ///< As the progress names it.
    StreamKey key;
    double years;
    double work_per_year;
    std::size_t sums;
  };
  /// Empty if it is stopped before its last year.
  [[nodiscard]] std::optional<Tally> run_again(Scheduler& scheduler, const Rerun& pass,
                                               std::function<void(const Block&)> simulate) const;

  /// Those under a copula on totals whose law no lattice could tabulate finely.
  [[nodiscard]] std::vector<std::size_t> coarsely_joined_lines() const;
  [[nodiscard]] const std::optional<SmallClaims>& small_claims(std::size_t line) const {
    return lines_[line].small;
  }

 private:
  using Programmes = std::vector<const Programme*>;

  YearModel(const Programmes& programmes, const Portfolio& portfolio, const YearOptions& options);
  YearModel(const Programmes& programmes, ListedSources sources, const YearOptions& options);
  void lay_out(YearBlock& block) const;
  void join_counts(const kernels::Simd& simd, YearBlock& block) const;
  void join_totals(const kernels::Simd& simd, YearBlock& block) const;
  void sum_small_claims(const kernels::Simd& simd, YearBlock& block) const;

  std::vector<kernels::ProgrammePlan> plans_;  ///< The final one, then the earlier ones.
  std::vector<CountSource> sources_;           ///< Of the claims that are not listed.
  std::vector<LineLaw> lines_;
  std::vector<std::vector<double>> pool_shares_;
  CountDrawer counts_;
  std::vector<JoinedCounts> joined_counts_;
  std::vector<JoinedTotals> joined_totals_;
  std::size_t group_ = 32;
  std::optional<ClaimLister> lister_;
  double work_per_year_ = 0;
};

}  // namespace cramer
