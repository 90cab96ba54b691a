#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "model/severities/severity.hpp"

namespace cramer {

/// A row without an exposure lies below any surplus's retention.
inline double as_sum_insured(double exposure) { return std::max(exposure, 1e-300); }

/// What one event does to one line: `exposure` times a beta variable, with this mean.
struct EventLoss {
  double mean = 0;
  double exposure = 0;  ///< 0 if the table gives none.
  /// a + b of the beta law. At infinity the loss is fixed, and at 0 it is the exposure or nothing.
  double concentration = infinity;
  std::uint32_t line = 0;

  /// With k = m (E - m)/s² - 1. Where that is not positive no beta law exists, and the nearest is taken.
  static EventLoss from_moments(double mean, double deviation, double exposure, std::size_t line);

  [[nodiscard]] bool is_fixed() const { return concentration == infinity; }
  [[nodiscard]] bool is_beta() const { return !is_fixed() && concentration > 0; }
  [[nodiscard]] double a() const { return concentration * mean / exposure; }
  [[nodiscard]] double b() const { return concentration * (exposure - mean) / exposure; }
  [[nodiscard]] double variance() const {
    return is_fixed() ? 0 : mean * (exposure - mean) / (concentration + 1);
  }
};

/// An event loss table, or several that share events. Each event occurs at its own Poisson rate, and its
/// losses are independent of one another.
struct EventTable {
  std::vector<std::size_t> lines;
  std::vector<double> rates;  ///< Positive.
  std::vector<std::uint32_t> starts{0};
  std::vector<EventLoss> losses;

  [[nodiscard]] std::span<const EventLoss> losses_of(std::size_t event) const {
    return std::span(losses).subspan(starts[event], starts[event + 1] - starts[event]);
  }
  /// Calls `take(rate, loss)` for each of a line's rows.
  template <class Take>
  void for_each_row(std::size_t line, Take take) const {
    for (std::size_t event = 0; event < rates.size(); ++event) {
      for (const EventLoss& loss : losses_of(event)) {
        if (loss.line == line) take(rates[event], loss);
      }
    }
  }
  [[nodiscard]] double total_rate() const;
  [[nodiscard]] std::size_t most_claims() const;
  [[nodiscard]] bool has_joint_claims() const { return losses.size() > rates.size(); }
  [[nodiscard]] bool has_uncertainty() const;
};

/// The claims of one line of a table, taken by themselves.
struct LineClaims {
  double rate = 0;
  Severity severity;
};

/// Beta laws are tabulated, as `BetaMixture` describes.
LineClaims claims_of(const EventTable& table, std::size_t line);

}  // namespace cramer
