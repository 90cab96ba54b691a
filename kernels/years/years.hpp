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
};

/// The small claims of the lines of which every view takes the same share.
struct SmallPool {
  std::span<const double> shares;   ///< By view.
  std::span<const double> sums;     ///< By year,
  std::span<const double> largest;  ///< as is this.
};

/// A block of years, as its sources have filled it. The amounts, order and times of the events are drawn from
/// the years' streams as they are needed, so that memory does not grow with their number.
struct YearClaims {
  PathRange range;
  std::span<const LineEvents> lines;
  std::span<const SmallPool> pools;
  std::span<const double> events;  ///< Of all lines, by year.

  static constexpr double left_out = -1;  ///< In place of a number of events, for a year that is not wanted.
};

struct Event {
  std::size_t year;  ///< Counted from the start of the range.
  double time;       ///< Within the year.
  std::size_t line;
  double amount;
};

/// The years that can have a loss, in an order of the kernel's choosing, padded with empty years to whole
/// tiles.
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

/// Events come in random order, and each uses up aggregate terms as it comes. With `by_line`, each view also
/// has its losses from the events of each line.
YearLosses apply_programme(const Simd& simd, const ProgrammePlan& programme, const YearClaims& claims,
                           bool by_line);

/// The events that `apply_programme` sees. Those of one year are in order of time.
std::vector<Event> list_events(const Simd& simd, const YearClaims& claims);

}  // namespace cramer::kernels
