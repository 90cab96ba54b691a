#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// The aggregate limit, and what it costs to reinstate the limit on the way there. With k reinstatements the
/// aggregate limit is k + 1 limits, and using up the i-th costs the i-th rate times the initial premium.
struct Reinstatements {
  double aggregate_limit = infinity;
  Ramp premium{};  ///< Of the year's recoveries.
  bool pro_rata_time = false;

  static constexpr std::array keys{"aggregate_limit", "reinstatements", "reinstatement_rate",
                                   "pro_rata_time"};
  static Reinstatements read(const auto& slip, const Layer& layer, const Valuation& /*valuation*/) {
    if (slip.has("reinstatements") && slip.has("aggregate_limit"))
      refuse_term(slip, layer, "aggregate_limit",
                  "has both reinstatements and aggregate_limit, but each sets the other",
                  "Remove one of them.");
    double count = slip.number("reinstatements", Range::count(0, 1e9).or_inf(), infinity);
    const std::vector<double> rates = slip.numbers_or("reinstatement_rate", {0, 1000}, {0});
    if (std::ranges::max(rates) >= 10)
      slip.caution("reinstatement_rate", "a rate is a multiple of the initial premium.",
                   "For 100%, write 1.");
    const double limit = layer.limit();
    if (std::isinf(limit) && (std::isfinite(count) || std::ranges::max(rates) > 0)) {
      refuse_term(slip, layer, std::isfinite(count) ? "reinstatements" : "reinstatement_rate",
                  "has reinstatements but no limit to reinstate", "Give it a limit, or use aggregate_limit.");
    }
    Reinstatements term{
        .aggregate_limit = slip.number("aggregate_limit", Range::positive().or_inf(), (count + 1) * limit),
        .pro_rata_time = slip.flag("pro_rata_time", false)};
    if (slip.has("aggregate_limit"))
      count = std::isinf(limit) ? 0 : std::max(term.aggregate_limit / limit - 1, 0.0);
    if (!slip.is_list("reinstatement_rate")) {
      term.premium = Ramp::layer(0, count * limit, rates.front() / limit);
      return term;
    }
    if (static_cast<double>(rates.size()) != std::ceil(count - 1e-9)) {
      refuse_term(slip, layer, "reinstatement_rate",
                  fmt::format("has {} reinstatement{}, but reinstatement_rate lists {}", count,
                              count == 1 ? "" : "s", rates.size()),
                  "Give one rate for each, or a single number for all.");
    }
    for (double before = 0; const double rate : rates) {
      term.premium =
          std::move(term.premium).plus(before * limit, std::min(count - before, 1.0) * limit, rate / limit);
      ++before;
    }
    return term;
  }

  void apply_to(Layer& layer) const {
    layer.reinstatement_premium = layer.annual.then(premium);
    layer.pro_rata_time = pro_rata_time && layer.has_paid_reinstatements();
    layer.on_the_year(Ramp::layer(0, aggregate_limit));
  }

  /// "2 at 100%" is two reinstatements, each for the whole initial premium.
  static std::string cover_words(const auto& slip) {
    const double count = slip.number("reinstatements", infinity);
    if (count == 0) return "no reinstatement";
    const std::vector<double> rates = slip.numbers("reinstatement_rate");
    std::string cost;
    for (const double rate : rates) cost += fmt::format("{}{}", cost.empty() ? "at " : "/", as_rate(rate));
    if (slip.flag("pro_rata_time")) cost += " pro rata to time";
    const bool free = std::ranges::count(rates, 0.0) == std::ssize(rates);
    if (std::isfinite(count)) return fmt::format("{} {}", in_digits(count), free ? "free" : cost);
    const std::string limit = stated_amount(slip, "aggregate_limit", "aggregate limit");
    if (free && limit.empty() && slip.number("limit", infinity) < infinity) return "unlimited free";
    return free ? limit : fmt::format("{}{}reinstated {}", limit, limit.empty() ? "" : ", ", cost);
  }
};

}  // namespace cramer
