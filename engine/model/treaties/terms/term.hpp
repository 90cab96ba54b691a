#pragma once

#include <fmt/format.h>
#include <array>
#include <string_view>

#include "model/treaties/layer.hpp"
#include "model/treaties/valuation.hpp"
#include "numerics/digits.hpp"
#include "numerics/range.hpp"

// A treaty term is a struct with
//
//   static constexpr std::array keys;
//       its keys in `[[layer]]`;
//   static Term read(const auto& slip, const Layer&, const Valuation&);
//       from those keys, given the terms that act before it;
//   void apply_to(Layer&) const;
//       what it makes of a claim, an event, the year's sum or the account;
//   static std::string cover_words(const auto& slip), or price_words if it changes no recovery;
//       a few words for a quote sheet, or none if its keys are absent. Here `slip` is a `Stated`.
//
// Elsewhere `slip` is the layer's `Section`. A term whose keys are absent must leave the layer as it is.

namespace cramer {

/// `cause` goes on from the layer's name, as in "has no limit".
[[noreturn]] void refuse_term(const auto& slip, const Layer& layer, std::string_view key,
                              std::string_view cause, std::string_view remedy) {
  slip.fail(key, fmt::format(R"(the layer "{}" {}.)", layer.name, cause), remedy);
}

/// The layer's account, for a term that needs a premium.
const Account& account_for(const auto& slip, const Layer& layer, std::string_view key) {
  if (!layer.account)
    refuse_term(slip, layer, key, fmt::format("has {} but no premium", key),
                "Give it a premium: the amount a year for the placed share.");
  return *layer.account;
}

/// The same, for a term that is measured against a premium fixed in advance.
double fixed_premium_for(const auto& slip, const Layer& layer, std::string_view key) {
  if (account_for(slip, layer, key).swings())
    refuse_term(slip, layer, key,
                fmt::format("has {}, which needs a fixed premium, and a swing, which has none", key),
                fmt::format("Remove {}, or give premium in place of swing.", key));
  return account_for(slip, layer, key).initial_premium;
}

/// "event limit 5m", or nothing if the slip has no such amount.
std::string stated_amount(const auto& slip, std::string_view key, std::string_view name) {
  const double amount = slip.number(key, 0);
  return amount > 0 && amount < infinity ? fmt::format("{} {}", name, in_short(amount)) : "";
}

/// Ratios to premium are fractions, and 70 for 70% is a common slip.
inline constexpr Range loss_ratio_range{0, 20};

}  // namespace cramer
