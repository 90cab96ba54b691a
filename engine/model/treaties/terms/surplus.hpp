#pragma once

#include <fmt/format.h>
#include <vector>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// With retention R and n lines, a risk insured for V cedes the share min((V - R)+, n R)/V of its claims.
struct Surplus {
  Ramp ceded{};                      ///< Of a sum insured.
  std::vector<CoveredLine> lines{};  ///< With their shares; none without a surplus.

  static constexpr std::array keys{"surplus"};

  static Surplus read(const auto& slip, const Layer& layer, const Valuation& valuation) {
    if (!slip.has("surplus")) return {};
    const auto terms = slip.section("surplus");
    terms.allow({"retention", "lines"});
    for (const char* key : {"attachment", "limit"}) {
      if (slip.has(key))
        refuse_term(slip, layer, key,
                    fmt::format("is a surplus, which shares each claim from the ground up, but has {}", key),
                    "Make the excess of loss a layer of its own, at a later stage. An event_limit may stay.");
    }
    if (layer.per_event.franchise > 0)
      refuse_term(slip, layer, "franchise",
                  "is a surplus, whose shares go by claim, but has a franchise for an event",
                  "Remove basis, or the franchise.");
    const double retention = terms.positive("retention");
    Surplus term{Ramp::layer(retention, terms.number("lines", Range::positive().or_inf()) * retention),
                 layer.lines};
    for (std::size_t l = 0; l < term.lines.size(); ++l) {
      if (!layer.covers(l)) continue;
      const Line& line = valuation.lines[l];
      if (line.sum_insured) {
        term.lines[l].share = term.ceded(*line.sum_insured) / *line.sum_insured;
      } else if (line.sums_insured_by_row) {
        term.lines[l].share_by_row = true;
      } else {
        refuse_term(
            slip, layer, "surplus",
            fmt::format(R"(is a surplus, but the line "{}" has no sums insured)", line.name),
            "Give the line a sum_insured, or its table an exposure, or leave it out of the layer's lines.");
      }
    }
    return term;
  }

  void apply_to(Layer& layer) const {
    if (lines.empty()) return;
    layer.surplus = ceded;
    layer.lines = lines;
  }

  static std::string cover_words(const auto& slip) {
    if (!slip.has("surplus")) return "";
    const auto terms = slip.section("surplus");
    return fmt::format("surplus of {} lines of {}", in_short(terms.number("lines")),
                       in_short(terms.number("retention")));
  }
};

}  // namespace cramer
