#pragma once

#include <optional>
#include <span>
#include <vector>

#include "analytic/years/payment_streams.hpp"

// How to tilt a year's payments so that their sum S exceeds a level that it seldom does (docs/methods.md,
// "Rare layers").
namespace cramer {

/// A source's events, less as many as possible of those that bring no payment.
class PayingEvents {
 public:
  /// One of the payments that an event may bring.
  struct Member {
    std::size_t payment;
    double floor;   ///< No claim up to this size is paid.
    double chance;  ///< That an event brings a claim above the floor.
  };

  /// Empty if the count has too many values to list.
  static std::optional<PayingEvents> of(const CountSource& source, std::span<const Payment> payments);

  std::vector<Member> members;
  bool joint = false;  ///< An event brings each member independently. Otherwise it brings at most one.
  CountWindow counts;

  /// The factor m on an event's probability, if that of each member's claims is multiplied by `factors`.
  [[nodiscard]] double event_factor(std::span<const double> factors) const;

  /// ln E m^N.
  [[nodiscard]] double log_total(double event_factor) const;

  /// P(N = n) m^n/E m^N over the window.
  [[nodiscard]] std::vector<double> tilted_counts(double event_factor) const;

 private:
  std::vector<double> log_chances_;
};

/// The years in which S exceeds the level fall into two kinds, each with a tilt that bounds its weights.
struct RareSum {
  std::vector<Payment> payments;
  std::vector<PayingEvents> sources;
  double level = 0;
  double split = 0;

  /// No payment exceeds the split. The probability of each y is multiplied by exp(slope y).
  struct Moderate {
    double slope = 0;
    double bound =
        0;  ///< On the weights, and so on the probability: Chernoff's. 0 if there are no such years.
  } moderate{};

  /// Some payment exceeds the split. The probability of each such y is multiplied by boost max(1, y/scale).
  struct Large {
    double boost = 1;
    double scale = 1;
    double bound = 0;
  } large{};

  [[nodiscard]] double bound() const { return moderate.bound + large.bound; }
};

/// The split and the tilts with the least bound. Empty if a count has too many values to list.
std::optional<RareSum> tilt_towards(const PaymentStreams& streams, double level);

}  // namespace cramer
