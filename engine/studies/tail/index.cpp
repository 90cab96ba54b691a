// Resnick's estimators of the tail index.
#include "studies/tail/analysis.hpp"

namespace cramer {
namespace {

/// Why an estimator on the k largest losses has no value.
std::string_view status_of(const Parameter& shape, std::string_view model, std::size_t k,
                           const TailSpec& spec, const TailIndex& index) {
  if (!std::isnan(shape.value)) return "";
  const std::size_t needed = model == "smoothed_hill" ? spec.smoothing * k + 1 : k + (model == "qq" ? 0 : 1);
  if (needed <= index.size())
    return index.largest_are_complete(k) ? "the largest losses are tied"
                                         : "some of the largest are censored or truncated";
  return needed <= spec.sorted.size() ? "too few positive losses"
                                      : "too few losses for these order_statistics";
}

}  // namespace

void report_tail_index(const TailSpec& spec, const TailIndex& index, Findings& findings) {
  for (const double count : spec.order_statistics) {
    const auto k = static_cast<std::size_t>(count);
    for (const auto& [model, shape] : std::vector<std::pair<std::string_view, Parameter>>{
             {"hill", index.hill(k)},
             {"smoothed_hill", index.smoothed_hill(k, spec.smoothing)},
             {"qq", index.qq(k)},
             {"moment", index.moment(k)}}) {
      if (model == "hill" && !std::isnan(shape.value) && index.largest_are_tied(k))
        findings.warn("hill",
                      "The largest losses are all equal, as under a policy limit, so they show no tail.");
      const TailRow row{.order_statistics = count, .status = status_of(shape, model, k, spec, index)};
      const Row where = row.fields();
      add_estimate(findings, model, {"shape", shape.value, shape.std_error}, where);
      add_shape(findings, model, shape, row);
      if (model != "moment")
        add_estimate(findings, model, {"alpha", 1 / shape.value, shape.std_error / square(shape.value)},
                     where);
    }
  }
  if (index.size() < 3) return;
  for (const std::size_t k : thinned_ranks(index.size(), 2500)) {
    const double alpha = 1 / index.hill(k).value;
    const double reach = z_95 * square(alpha) * index.hill(k).std_error;
    if (k < 10 && index.size() > 50) continue;
    findings.table("tail_index")
        .add({{"order_statistics", k},
              {"theta", std::log(static_cast<double>(k)) / std::log(static_cast<double>(index.size()))},
              {"hill", alpha},
              {"ci_low", alpha - reach},
              {"ci_high", alpha + reach},
              {"smoothed_hill", 1 / index.smoothed_hill(k, spec.smoothing).value},
              {"qq", 1 / index.qq(k).value},
              {"moment_shape", index.moment(k).value}});
  }
  for (const char* scale : {"order_statistics", "theta"}) {
    findings.chart(
        {.title = scale == std::string_view("theta") ? "Hill plot on the alternative scale" : "Hill plot",
         .table = "tail_index",
         .x = scale,
         .lines = {"hill", "smoothed_hill", "qq"},
         .band = {"ci_low", "ci_high"},
         .y_label = "tail index alpha"});
  }
  findings.chart({.title = "The moment estimator",
                  .table = "tail_index",
                  .x = "order_statistics",
                  .lines = {"moment_shape"},
                  .y_label = "shape"});
}

}  // namespace cramer
