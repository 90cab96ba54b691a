#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/buffer.hpp"
#include "kernels/sampling/draws.hpp"
#include "kernels/years/plan.hpp"

// A block of years, and what a reinsurance programme makes of it.
namespace cramer::kernels {

/// The claims of a line that some term can tell apart.
struct LineEvents {
  const Sampler* sampler = nullptr;  ///< With several lines, each has a `PieceSampler`.
  std::span<const double> counts;    ///< One a year.

  /// With a shape and a scale for each year, a draw of `threshold + e` becomes the generalised Pareto value
  /// at the standard exponential e.
  double threshold = 0;
  std::span<const double> shapes;
  std::span<const double> scales;

  /// For a line whose years were picked from others by a copula: the path whose stream in the family
  /// `origin_key` gives each year's amounts.
  std::span<const std::uint64_t> origins;
  StreamKey origin_key{0};
};

/// The small claims of the lines of which every view takes the same share.
struct SmallPool {
  std::span<const double> shares;   ///< By view.
  std::span<const double> sums;     ///< By year,
  std::span<const double> largest;  ///< as is this.
};

/// A claim that a source hands over ready-made: one of an event with several, or a row of a table.
struct ListedClaim {
  double amount = 0;
  double time = 0;  ///< Within the year.
  double sum_insured = 1;
  std::uint32_t line = 0;
  bool closes = true;    ///< It is the last claim of its event.
  bool is_flow = false;  ///< It is part of an annual total, and so no claim and no event.
};

/// An annual total goes through the terms in so many equal parts, one for each share of the year.
inline constexpr std::size_t parts_of_a_flow = 12;

/// Year y has the claims from `starts[y]` to `starts[y + 1]`, in order of time.
struct ListedClaims {
  std::vector<std::size_t> starts;
  std::vector<ListedClaim> claims;
  std::size_t most_of_an_event = 1;
};

/// A block of years, as its sources have filled it. The amounts, order and times of the events are drawn from
/// the years' streams as they are needed, so that memory does not grow with their number.
struct YearClaims {
  PathRange range;
  std::span<const LineEvents> lines;
  std::span<const SmallPool> pools;
  std::span<const double> events;        ///< Of all lines, by year.
  const ListedClaims* listed = nullptr;  ///< These come besides.

  static constexpr double left_out = -1;  ///< In place of a number of events, for a year that is not wanted.
};

struct ClaimOfYear {
  std::size_t year;  ///< Counted from the start of the range.
  ListedClaim claim;
};

/// The years that can have a loss, in an order of the kernel's choosing, padded with empty years to whole
/// tiles.
class YearLosses {
 public:
  /// The kernel fills all columns.
  YearLosses(std::size_t count, std::size_t padded, std::size_t views, std::size_t lines, bool listed)
      : count_(count),
        padded_(padded),
        totals_(listed ? 4 : 3),
        parts_(totals_ + lines),
        years_(padded),
        values_(views * parts_ * padded) {}

  /// Counted from the start of the range, without the padding.
  [[nodiscard]] std::span<std::uint64_t> years() const { return years_.span().first(count_); }

  [[nodiscard]] std::span<double> annual(std::size_t view) const { return column(view, 0); }
  [[nodiscard]] std::span<double> largest(std::size_t view) const { return column(view, 1); }
  /// Without listed claims each claim is an event, and this is the column of the largest claims itself.
  [[nodiscard]] std::span<double> largest_event(std::size_t view) const {
    return column(view, totals_ == 4 ? 3 : 1);
  }

  /// Reinstatement premiums, in units of the initial premium.
  [[nodiscard]] std::span<double> reinstated(std::size_t view) const { return column(view, 2); }
  [[nodiscard]] std::span<double> of_line(std::size_t view, std::size_t line) const {
    return column(view, totals_ + line);
  }

  /// All the columns above, end to end.
  [[nodiscard]] std::span<double> columns() const { return values_.span(); }

 private:
  [[nodiscard]] std::span<double> column(std::size_t view, std::size_t part) const {
    return {values_.data() + (view * parts_ + part) * padded_, padded_};
  }

  std::size_t count_;
  std::size_t padded_;
  std::size_t totals_;
  std::size_t parts_;
  Buffer<std::uint64_t> years_;
  Buffer<double> values_;
};

/// Events come in order of time, and each uses up aggregate terms as it comes. With `by_line`, each view also
/// has its losses from the events of each line.
YearLosses apply_programme(const Simd& simd, const ProgrammePlan& programme, const YearClaims& claims,
                           bool by_line);

/// The claims that `apply_programme` sees. Those of one year are in order of time.
std::vector<ClaimOfYear> list_claims(const Simd& simd, const YearClaims& claims);

}  // namespace cramer::kernels
