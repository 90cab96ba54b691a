#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "kernels/buffer.hpp"
#include "kernels/sampling/draws.hpp"

// Years of claims through a reinsurance programme.
namespace cramer::kernels {

/// A stretch of a year's recoveries that is reinstated for `rate` times the initial premium.
struct PaidBand {
  double start;
  double width;
  double rate;
};

/// A layer. The share is applied last; all other terms are for the whole layer.
struct LayerTerms {
  double attachment = 0;
  double limit = std::numeric_limits<double>::infinity();
  double aggregate_deductible = 0;
  double aggregate_limit = std::numeric_limits<double>::infinity();
  double share = 1;
  std::uint64_t stage = 1;
  std::vector<double> covers;  ///< 1 or 0 for each line.
  std::vector<PaidBand> paid;
  bool pro_rata_time = false;

  [[nodiscard]] bool has_aggregate_terms() const {
    return aggregate_deductible > 0 || aggregate_limit < std::numeric_limits<double>::infinity();
  }
};

/// A stretch of an amount, and the share of it that the cedant keeps.
struct KeptBand {
  double from;
  double to;
  double share;
};

/// Layers with aggregate terms that see the same losses. They stack along the year's total of those losses,
/// and `unused` is the part of their greatest joint share that is not open there.
struct AggregateStack {
  std::vector<std::size_t> layers;
  std::vector<KeptBand> unused;
};

/// The layers of one stage, and what they leave of a claim. That is added up from what is kept, band by band:
/// the claim less its recoveries would cancel, to a remainder of rounding or to 0 beside a huge claim.
struct StageTerms {
  /// A band of the claim, with the kept share for each line, or one share for all.
  struct ClaimBand {
    double from;
    double to;
    std::vector<double> shares;
  };

  std::vector<std::size_t> plain;  ///< The layers without aggregate terms.
  std::vector<AggregateStack> stacks;
  std::vector<ClaimBand> kept;  ///< When every stack is open as wide as it can be.
};

struct LineClaims {
  const Sampler* sampler = nullptr;
  std::span<const double> counts;  ///< One a year.

  /// With a shape and a scale for each year, a draw of `threshold + e` becomes the generalised Pareto value
  /// at the standard exponential e.
  double threshold = 0;
  std::span<const double> shapes;
  std::span<const double> scales;
};

struct YearClaims {
  PathRange range;
  std::span<const LineClaims> lines;
  std::span<const LayerTerms> layers;
  std::span<const StageTerms> stages;
  bool ground_up = true;  ///< Adds two views after the layers: gross and net.
  bool by_line = false;
};

/// The years that have claims, in an order of the kernel's choosing, padded with empty years to whole tiles.
class YearLosses {
 public:
  /// The kernel fills all columns.
  YearLosses(std::size_t count, std::size_t padded, std::size_t views, std::size_t lines)
      : count_(count), padded_(padded), parts_(3 + lines), years_(padded), values_(views * parts_ * padded) {}

  /// Counted from the start of the range, without the padding.
  [[nodiscard]] std::span<std::uint64_t> years() const { return years_.span().first(count_); }

  [[nodiscard]] std::span<double> annual(std::size_t view) const { return column(view, 0); }
  [[nodiscard]] std::span<double> largest(std::size_t view) const { return column(view, 1); }

  /// Reinstatement premiums, in units of the initial premium.
  [[nodiscard]] std::span<double> reinstated(std::size_t view) const { return column(view, 2); }
  [[nodiscard]] std::span<double> of_line(std::size_t view, std::size_t line) const {
    return column(view, 3 + line);
  }

  /// All the columns above, end to end.
  [[nodiscard]] std::span<double> columns() const { return values_.span(); }

 private:
  [[nodiscard]] std::span<double> column(std::size_t view, std::size_t part) const {
    return {values_.data() + (view * parts_ + part) * padded_, padded_};
  }

  std::size_t count_;
  std::size_t padded_;
  std::size_t parts_;
  Buffer<std::uint64_t> years_;
  Buffer<double> values_;
};

/// Claims of different lines come in random order, and each uses up aggregate terms as it comes.
YearLosses simulate_years(const Simd& simd, const YearClaims& claims);

}  // namespace cramer::kernels
