#pragma once

#include "inference/severity/tail_index.hpp"
#include "inference/summit.hpp"
#include "model/treaties/programme.hpp"
#include "studies/common/loss_fits.hpp"
#include "studies/common/study.hpp"

namespace cramer {

struct TailSpec {
  std::vector<double> series;  ///< In the file's order.
  std::vector<double> sorted;  ///< Censored or not.
  LossSample sample;
  std::string data_keys;  ///< The `data` table, as scenario text.
  std::vector<double> thresholds;
  std::vector<double> order_statistics;
  std::vector<double> levels;
  std::vector<double> payout_probabilities;
  std::optional<double> frequency;
  std::vector<double> return_periods;
  double added_loss = 0;
  Programme programme;
  std::size_t smoothing = 2;
  std::size_t lags = 10;
  std::size_t subsets = 2;
  Effort effort;  ///< No paths means no simulated p-values and no permutations.
};

/// What tells rows of `estimates` apart, with `ci_low`, `ci_high` and `status`.
struct TailRow {
  double threshold = not_a_number;
  double order_statistics = not_a_number;
  double level = not_a_number;
  std::string layer{};
  Interval interval{};
  std::string_view status{};
  double return_period = not_a_number;

  [[nodiscard]] Row fields() const {
    return {{"threshold", threshold}, {"order_statistics", order_statistics},
            {"level", level},         {"layer", layer},
            {"ci_low", interval.low}, {"ci_high", interval.high},
            {"status", status},       {"return_period", return_period}};
  }
};

/// McNeil's models of the tail, with quantiles and prices.
void report_tail_models(const TailSpec& spec, Scheduler& scheduler, Findings& findings);

/// His plots, as tables: mean excess, QQ, and stability over thresholds.
void report_tail_plots(const TailSpec& spec, Findings& findings);

/// Resnick's estimators of the tail index, and his tests of independence.
void report_tail_index(const TailSpec& spec, const TailIndex& index, Findings& findings);
void report_independence(const TailSpec& spec, const TailIndex& index, Scheduler& scheduler,
                         Findings& findings);

/// A row of the table `shapes`, in which every method gives ξ.
void add_shape(Findings& findings, std::string_view model, const Parameter& shape, const TailRow& row);

}  // namespace cramer
