#include "studies/credibility/choice.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

struct Residuals {
  double squares = 0;
  double freedom = 0;
  double of_values = 0;  ///< The squares before any fit.
};

/// Of each risk's own weighted regression on the first `columns` of a design, by Gram and Schmidt.
Residuals own_residuals(const RiskPanel& panel, const Design& design, std::size_t columns) {
  std::vector<std::vector<Vector>> by_risk(panel.names.size(), std::vector<Vector>(columns + 1));
  for (std::size_t j = 0; j < panel.values.size(); ++j) {
    Vector row = design.row(j);
    row.resize(columns);
    row.push_back(panel.values[j]);
    for (std::size_t c = 0; c <= columns; ++c)
      by_risk[panel.risks[j]][c].push_back(std::sqrt(panel.weights[j]) * row[c]);
  }
  Residuals total{0, static_cast<double>(panel.values.size())};
  for (std::vector<Vector>& own : by_risk) {
    Vector lengths;
    for (const Vector& column : own) lengths.push_back(dot(column, column));
    for (std::size_t c = 0; c < columns; ++c) {
      const double length = dot(own[c], own[c]);
      if (length <= 1e-20 * lengths[c]) continue;
      --total.freedom;
      for (std::size_t later = c + 1; later <= columns; ++later)
        own[later] = plus(own[later], own[c], -dot(own[later], own[c]) / length);
    }
    total.squares += dot(own.back(), own.back());
    total.of_values += lengths.back();
  }
  return total;
}

double regression_p_value(const RiskPanel& panel, const Design& design) {
  const Residuals flat = own_residuals(panel, design, 1);
  const Residuals full = own_residuals(panel, design, design.columns());
  if (!(full.freedom > 0 && flat.freedom > full.freedom && flat.squares > 1e-20 * flat.of_values))
    return not_a_number;
  return beta_lower(full.freedom / 2, (flat.freedom - full.freedom) / 2,
                    std::min(full.squares / flat.squares, 1.0));
}

}  // namespace

ModelChoice choose_model(const RiskPanel& panel, std::span<const LinearSpec> linear,
                         std::span<const ModelPremiums> rated) {
  const auto has_premiums = [&](std::string_view model) {
    return std::ranges::any_of(
        rated, [&](const ModelPremiums& own) { return own.model == model && !own.rows.empty(); });
  };
  if (std::ranges::count_if(rated, [](const ModelPremiums& own) { return !own.rows.empty(); }) < 2) return {};
  // The barycentric model is the steadier of the two.
  const std::string_view regression = has_premiums("barycentric") ? "barycentric" : "hachemeister";
  const Design* design = has_premiums(regression)
                             ? &std::ranges::find(linear, regression, &LinearSpec::name)->regressors.observed
                             : nullptr;
  const double p = design != nullptr ? regression_p_value(panel, *design) : not_a_number;
  const std::string_view terms =
      design != nullptr && design->names().back().starts_with("period") ? "trends" : "trends and covariates";
  if (p < 0.01)
    return {std::string(regression), fmt::format("the risks' {} are real ({})", terms, p_value_words(p))};
  if (!has_premiums("buhlmann_straub")) return {};
  return {"buhlmann_straub", std::isnan(p)
                                 ? "it allows for the weights"
                                 : fmt::format("it allows for the weights, and {} add too little ({})", terms,
                                               p_value_words(p))};
}

}  // namespace cramer
