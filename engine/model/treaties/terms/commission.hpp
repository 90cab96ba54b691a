#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// A share of the premium goes back to the cedant. On a sliding scale the share depends on the loss ratio: it
/// is linear between the scale's points, and flat outside them. Reinstatement premiums bear none.
struct Commission {
  Polyline amount{};

  static constexpr std::array keys{"commission"};
  static constexpr std::size_t most_points = 100;

  static Commission read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (!slip.has("commission")) return {};
    if (!slip.is_list("commission"))
      return {account_for(slip, layer, "commission").premium * slip.between("commission", 0, 1)};
    const double premium = fixed_premium_for(slip, layer, "commission");
    std::vector<Polyline::Point> points;
    for (const auto& point : slip.sections("commission", most_points)) {
      point.allow({"loss_ratio", "rate"});
      points.push_back(
          {premium * point.number("loss_ratio", loss_ratio_range), premium * point.between("rate", 0, 1)});
    }
    std::ranges::sort(points, {}, &Polyline::Point::x);
    if (std::ranges::adjacent_find(points, {}, &Polyline::Point::x) != points.end())
      refuse_term(slip, layer, "commission", "has two rates of commission at one loss ratio",
                  "For a step, set the two loss ratios a little apart.");
    if (!std::ranges::is_sorted(points, std::greater(), &Polyline::Point::y))
      slip.caution("commission", "the rate rises with the loss ratio, where a sliding scale falls.",
                   "Check the pairs.");
    return {Polyline::through(points)};
  }

  void apply_to(Layer& layer) const {
    if (layer.account) layer.account->commission = amount;
  }

  static std::string price_words(const auto& slip) {
    if (!slip.has("commission")) return "";
    std::vector<double> rates;
    for (const auto& point : slip.sections("commission")) rates.push_back(point.number("rate"));
    if (rates.empty()) return fmt::format("commission {}", as_rate(slip.number("commission")));
    return fmt::format("commission sliding from {} to {}", as_rate(std::ranges::max(rates)),
                       as_rate(std::ranges::min(rates)));
  }
};

}  // namespace cramer
