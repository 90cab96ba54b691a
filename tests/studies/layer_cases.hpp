#pragma once

#include <string>
#include <vector>

namespace cramer::test {

struct LayerFigure {
  const char* quantity;
  double level;  ///< 0 for none.
  double value;
};

struct LayerCase {
  const char* name;
  const char* line;
  const char* layer;
  std::vector<LayerFigure> figures;
};

// Computed apart from this project, by FFT at two spans, to 1e-5. They were checked by simulation, and the
// R cases also by Panjer's recursion.
// clang-format off
inline std::vector<LayerCase> layer_cases() {
  return {
    {"E02", R"({frequency = {family = "poisson", mean = 50}, severity = {family = "lognormal", meanlog = 11, sdlog = 1.5}})",
     R"({name = "layer", attachment = 1000000.0, limit = 4000000.0})",
     {{"mean", 0, 1462139.81}, {"sd", 0, 1784813.11}, {"p_positive", 0, 0.779735951}, {"value_at_risk", 0.99, 7571235.21}, {"value_at_risk", 0.995, 8415403.45}, {"tail_value_at_risk", 0.99, 8841406.74}, {"tail_value_at_risk", 0.995, 9709926.46}}},
    {"E04", R"({frequency = {family = "negative_binomial", mean = 50, size = 5}, severity = {family = "lognormal", meanlog = 11, sdlog = 1.5}})",
     R"({name = "layer", attachment = 1000000.0, limit = 4000000.0})",
     {{"mean", 0, 1462139.81}, {"sd", 0, 1900823.08}, {"p_positive", 0, 0.733333439}, {"value_at_risk", 0.99, 8072952.83}, {"value_at_risk", 0.995, 9141119.0}, {"tail_value_at_risk", 0.99, 9617416.41}, {"tail_value_at_risk", 0.995, 10692271.3}}},
    {"E06", R"({frequency = {family = "negative_binomial", mean = 3, size = 2}, severity = {family = "gpd", shape = 0.5, scale = 1000000.0, location = 1000000.0}})",
     R"({name = "layer", attachment = 2000000.0, limit = 8000000.0, aggregate_deductible = 3000000.0, aggregate_limit = 16000000.0})",
     {{"mean", 0, 1525599.04}, {"sd", 0, 3143377.31}, {"p_positive", 0, 0.32027478}, {"p_exhaust", 0, 0.00810523023}, {"value_at_risk", 0.99, 15165412.3}, {"value_at_risk", 0.995, 16000000.0}, {"tail_value_at_risk", 0.99, 15918046.4}, {"tail_value_at_risk", 0.995, 16000000.0}}},
    {"E08", R"({frequency = {family = "poisson", mean = 1000}, severity = {family = "lognormal", meanlog = 8, sdlog = 1.5}})",
     R"({name = "layer", attachment = 0, limit = 250000.0})",
     {{"mean", 0, 8904061.4}, {"sd", 0, 695199.654}, {"p_positive", 0, 1.0}, {"value_at_risk", 0.99, 10618748.9}, {"value_at_risk", 0.995, 10819538.2}, {"tail_value_at_risk", 0.99, 10894339.4}, {"tail_value_at_risk", 0.995, 11079915.7}}},
    {"E10", R"({frequency = {family = "poisson", mean = 2}, severity = {family = "gpd", shape = 0.7, scale = 1000000.0, location = 0}})",
     R"({name = "layer", attachment = 70000000.0, limit = 100000000.0})",
     {{"mean", 0, 390043.638}, {"sd", 0, 5567294.7}, {"p_positive", 0, 0.00745257979}, {"value_at_risk", 0.99, 0.0}, {"value_at_risk", 0.995, 23119800.8}, {"tail_value_at_risk", 0.99, 39004363.8}, {"tail_value_at_risk", 0.995, 72977880.1}}},
    {"R02", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 0, reinstatements = 1, reinstatement_rate = 0})",
     {{"premium", 0, 31.9360444}}},
    {"R04", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 0, reinstatements = 2, reinstatement_rate = 0})",
     {{"premium", 0, 32.3323463}}},
    {"R06", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 0, reinstatements = inf, reinstatement_rate = 0})",
     {{"premium", 0, 32.3623592}}},
    {"R08", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 100, reinstatements = 0, reinstatement_rate = 0})",
     {{"premium", 0, 4.0884194}}},
    {"R10", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 100, reinstatements = 1, reinstatement_rate = 1})",
     {{"premium", 0, 4.30856888}}},
    {"R12", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 100, reinstatements = 2, reinstatement_rate = 1})",
     {{"premium", 0, 4.31935038}}},
    {"R14", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 100, reinstatements = inf, reinstatement_rate = 1})",
     {{"premium", 0, 4.31971069}}},
    {"R16", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 200, reinstatements = 1, reinstatement_rate = 0})",
     {{"premium", 0, 0.424641802}}},
    {"R18", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 200, reinstatements = 2, reinstatement_rate = 0})",
     {{"premium", 0, 0.42623786}}},
    {"R20", R"({frequency = {family = "poisson", mean = 0.5}, severity = {family = "pareto1", shape = 1.2, minimum = 100}})",
     R"({name = "layer", attachment = 100, limit = 100, aggregate_deductible = 200, reinstatements = inf, reinstatement_rate = 0})",
     {{"premium", 0, 0.426314743}}},
  };
}
// clang-format on

}  // namespace cramer::test
