#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace cramer {

enum class DistortionFamily : std::uint8_t { wang, proportional_hazard, dual_power, tvar, cost_of_capital };
inline constexpr std::array<std::string_view, 5> distortion_families{"wang", "proportional_hazard",
                                                                     "dual_power", "tvar", "cost_of_capital"};

/// The price of a loss Y is the integral of g(P(Y > y)) over y, from 0 up to the assets if there are any.
struct Distortion {
  DistortionFamily family;
  double parameter;
  /// The cost of capital has one of these: an amount, or the level of the VaR that is held.
  std::optional<double> assets{};
  std::optional<double> level{};

  [[nodiscard]] std::string_view name() const {
    return distortion_families.at(static_cast<std::size_t>(family));
  }
  [[nodiscard]] bool has_assets() const { return family == DistortionFamily::cost_of_capital; }

  /// g(s), and its slope from the left. That is taken as 0 at s = 1, where no sample can move.
  [[nodiscard]] double operator()(double s) const;
  [[nodiscard]] double slope(double s) const;

  /// The tail index that an unbounded loss must exceed for its price to be finite, and for the price of a
  /// sample to have an error of the order 1/√n (Jones and Zitikis 2003).
  [[nodiscard]] double index_for_price() const;
  [[nodiscard]] double index_for_error() const;
};

}  // namespace cramer
