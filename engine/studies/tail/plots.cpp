// McNeil's plots, as tables.
#include <algorithm>

#include "studies/tail/questions.hpp"

namespace cramer {

void report_tail_plots(const TailSpec& spec, Findings& findings) {
  const std::vector<double>& sorted = spec.sorted;
  const LossSample& sample = spec.sample;
  const double n = sample.size();
  const Atoms atoms = observed_law(sample);
  const std::vector<double> reach = product_limit(sample);
  for (const std::size_t rank : thinned_ranks(sample.exact.size(), 2500)) {
    const std::size_t i = sample.exact.size() - rank;
    const double loss = sample.exact[i];
    findings.table("qq").add({{"loss", loss}, {"exponential_quantile", -std::log(reach[i] * n / (n + 1))}});
    // The three largest thresholds have too few excesses to mean anything.
    if (const auto excesses = static_cast<double>(losses_above(sorted, loss).size()); excesses > 2.5) {
      findings.table("mean_excess")
          .add({{"threshold", loss},
                {"excesses", excesses},
                {"mean_excess", atoms.layer_mean(loss, infinity) / atoms.survival(loss)}});
    }
  }
  if (reach.back() > 0)
    findings.note("mean_excess", "It is too low, because it stops at the largest loss, which is censored.");
  findings.chart(
      {.title = "Mean excess", .table = "mean_excess", .x = "threshold", .points = {"mean_excess"}});
  findings.chart({.title = "Quantiles against the exponential",
                  .table = "qq",
                  .x = "loss",
                  .points = {"exponential_quantile"}});

  const double most = std::clamp(n / 4, std::min(n - 1, 30.0), 20'000.0);
  std::vector<Question> questions = questions_of(spec);
  // The yearly figures only restate the others.
  questions.resize(spec.levels.size() + spec.programme.layers.size() + spec.payout_probabilities.size());
  for (int step = 0; step < 30 && most > 15; ++step) {
    const double threshold =
        sorted[sorted.size() - 1 - static_cast<std::size_t>(std::lerp(most, 15.0, step / 29.0))];
    const LossSample excesses = sample.above(threshold);
    const GpdTail tail(excesses, share_above(sample, threshold));
    const GpdFit& fit = tail.fit();
    if (!fit.found()) continue;
    const auto add = [&](std::string_view quantity, double level, std::string_view layer,
                         const Estimate& estimate) {
      findings.table("stability")
          .add(Row{{"threshold", threshold},
                   {"excesses", fit.excesses},
                   {"quantity", quantity},
                   {"level", level},
                   {"layer", layer}} +
               fields(estimate));
    };
    add("shape", not_a_number, "", tail.shape());
    for (const Question& question : questions)
      add(question.quantity, question.level, question.layer, tail.answer(question));
  }
  findings.chart({.title = "Stability over thresholds",
                  .table = "stability",
                  .x = "threshold",
                  .lines = {"estimate"},
                  .band = {"ci_low", "ci_high"},
                  .panels = {"quantity", "level", "layer"},
                  .log_x = true});
}

}  // namespace cramer
