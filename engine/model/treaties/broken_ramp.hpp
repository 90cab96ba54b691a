#pragma once

#include <span>
#include <vector>

#include "model/treaties/payout.hpp"

namespace cramer {

/// A ramp that may jump, up or down, where a franchise is passed: what several treaties make of an amount.
class BrokenRamp {
 public:
  /// The function is `ramp` for amounts above `low` and up to `high`.
  struct Piece {
    double low;
    double high;
    Ramp ramp;
  };

  explicit BrokenRamp(Ramp ramp = {}) : pieces_{{0, infinity, std::move(ramp)}} {}
  explicit BrokenRamp(const Payout& payout);
  /// What the `takers` leave of an amount.
  static BrokenRamp left_by(std::span<const Payout> takers);

  /// x -> outer(this(x)).
  [[nodiscard]] BrokenRamp then(const BrokenRamp& outer) const;
  [[nodiscard]] BrokenRamp then(const Ramp& outer) const { return then(BrokenRamp(outer)); }

  [[nodiscard]] double operator()(double x) const;
  /// Its least upper bound for amounts up to x.
  [[nodiscard]] double top(double x = infinity) const;
  /// From here on it is constant; inf if it never is.
  [[nodiscard]] double end() const;
  [[nodiscard]] bool is_proportional() const {
    return pieces_.size() == 1 && pieces_.front().ramp.is_proportional();
  }
  /// They cover all positive amounts, in ascending order.
  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }

 private:
  explicit BrokenRamp(std::span<const Piece> pieces);

  std::vector<Piece> pieces_;
};

}  // namespace cramer
