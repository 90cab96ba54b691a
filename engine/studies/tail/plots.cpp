// McNeil's plots, as tables.
#include <algorithm>

#include "studies/tail/questions.hpp"

namespace cramer {

std::vector<std::size_t> thinned_ranks(std::size_t size, std::size_t most) {
  const double growth = size <= most ? 0 : std::log(static_cast<double>(size)) / static_cast<double>(most);
  std::vector<std::size_t> ranks;
  for (std::size_t rank = 1; rank < size;
       rank += 1 + static_cast<std::size_t>(growth * static_cast<double>(rank)))
    ranks.push_back(rank);
  ranks.push_back(size);
  return ranks;
}

void report_tail_plots(const TailSpec& spec, Findings& findings) {
  const std::vector<double>& sorted = spec.sorted;
  const auto n = static_cast<double>(sorted.size());
  const Atoms atoms(sorted);
  for (const std::size_t rank : thinned_ranks(sorted.size(), 2500)) {
    const double loss = sorted[sorted.size() - rank];
    findings.table("qq").add(
        {{"loss", loss}, {"exponential_quantile", -std::log(static_cast<double>(rank) / (n + 1))}});
    // The three largest thresholds have too few excesses to mean anything.
    if (atoms.survival(loss) * n > 2.5) {
      findings.table("mean_excess")
          .add({{"threshold", loss},
                {"excesses", std::round(atoms.survival(loss) * n)},
                {"mean_excess", atoms.layer_mean(loss, infinity) / atoms.survival(loss)}});
    }
  }
  findings.chart(
      {.title = "Mean excess", .table = "mean_excess", .x = "threshold", .points = {"mean_excess"}});
  findings.chart({.title = "Quantiles against the exponential",
                  .table = "qq",
                  .x = "loss",
                  .points = {"exponential_quantile"}});

  const double most = std::clamp(n / 4, std::min(n - 1, 30.0), 20'000.0);
  const std::vector<Question> questions = questions_of(spec);
  for (int step = 0; step < 30 && most > 15; ++step) {
    const double threshold =
        sorted[sorted.size() - 1 - static_cast<std::size_t>(std::lerp(most, 15.0, step / 29.0))];
    const GpdFit fit = fit_gpd(losses_above(sorted, threshold), threshold);
    if (!fit.found()) continue;
    const Estimate shape = Estimate::normal(fit.law.shape, std::sqrt(fit.covariance.shape));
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
    add("shape", not_a_number, "", shape);
    for (const Question& question : questions)
      add(question.quantity, question.level, question.layer,
          Estimate::normal(question.answer(model_of(fit, n)), std_error_of(question, fit, n)));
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
