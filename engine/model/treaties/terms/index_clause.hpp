#pragma once

#include <fmt/format.h>
#include <algorithm>
#include <cstdint>
#include <vector>

#include "model/treaties/terms/term.hpp"

namespace cramer {

/// Attachment and limit follow inflation. With p the payments of a claim and D the index as the clause counts
/// it, both are multiplied by f = Σ p/Σ (p/D).
struct IndexClause {
  enum class Kind : std::uint8_t { full, severe, franchise };

  std::vector<double> factors;  ///< By line; none without a clause.
  double common = 0;            ///< The factor, if it is the same for all lines with claims.

  static constexpr std::array keys{"index_clause"};

  static double counted_index(Kind kind, double margin, double index) {
    if (kind == Kind::severe) return std::max(1.0, index / (1 + margin));
    return kind == Kind::full || index >= (1 + margin) * (1 - Ramp::least_share) ? index : 1;
  }

  static IndexClause read(const auto& slip, const Layer& layer, const Valuation& valuation) {
    if (!slip.has("index_clause")) return {};
    const auto clause = slip.section("index_clause");
    clause.allow({"kind", "margin"});
    const auto kind = static_cast<Kind>(clause.choice_or_first("kind", {"full", "severe", "franchise"}));
    if (kind == Kind::full && clause.has("margin"))
      clause.fail("margin", "a full index clause has no margin.",
                  R"(Remove it, or set kind to "severe" or "franchise".)");
    const double margin = kind == Kind::full ? 0 : clause.between("margin", 0, 5);
    if (!slip.has("attachment") && !slip.has("limit"))
      refuse_term(slip, layer, "index_clause", "has an index clause but no attachment or limit to index",
                  "Give it one, or remove the clause.");
    if (valuation.inflation == 0)
      slip.caution("index_clause", "it has no effect without inflation.", "Set risk.inflation.");

    IndexClause term{std::vector<double>(layer.lines.size(), 1)};
    std::vector<double> in_use;
    for (std::size_t line = 0; line < layer.lines.size(); ++line) {
      const double deflated =
          valuation.paid(line, [&](double index) { return counted_index(kind, margin, index); });
      if (deflated > 0 && layer.covers(line) && !layer.lines[line].annual_total)
        in_use.push_back(term.factors[line] = valuation.paid(line) / deflated);
    }
    if (in_use.empty()) return {};
    const auto [least, most] = std::ranges::minmax(in_use);
    if (most <= least * (1 + Ramp::least_share)) {
      term.common = least;
    } else if (layer.basis == Basis::event || slip.has("reinstatements") || slip.has("reinstatement_rate")) {
      refuse_term(slip, layer, "index_clause",
                  fmt::format("covers lines with different payments, so it has no one indexed limit {}",
                              layer.basis == Basis::event ? "for an event" : "to reinstate"),
                  layer.basis == Basis::event
                      ? "Give the lines the same payments, or a layer each."
                      : "Give the lines the same payments, or use aggregate_limit alone.");
    }
    return term;
  }

  void apply_to(Layer& layer) const {
    if (common > 0) {
      layer.on_its_basis().ramp = layer.on_its_basis().ramp.stretched(common);
      return;
    }
    for (std::size_t line = 0; line < factors.size(); ++line) layer.lines[line].index = factors[line];
  }

  static std::string cover_words(const auto& slip) {
    if (!slip.has("index_clause")) return "";
    const auto clause = slip.section("index_clause");
    return clause.has("margin")
               ? fmt::format("{} index clause of {}", clause.text("kind"), as_rate(clause.number("margin")))
               : "indexed";
  }
};

}  // namespace cramer
