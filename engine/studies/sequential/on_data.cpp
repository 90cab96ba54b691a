// The sequential test on a cohort's own claims.
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "input/readers/read_losses.hpp"
#include "input/readers/read_severity.hpp"
#include "input/text/text.hpp"
#include "studies/common/fitted.hpp"
#include "studies/sequential/calendar.hpp"
#include "studies/sequential/rule.hpp"

namespace cramer {
namespace {

struct Period {
  std::string name;
  double claims = 0;
  PowerTotals totals{};
  double share = 1;  ///< That was observed.
};

/// An end with far fewer claims than any whole period was probably not observed throughout.
void warn_of_thin_end(const std::vector<Period>& periods, const Period& end, std::string_view key,
                      const Section& keys) {
  if (periods.size() < 4 || keys.has(key)) return;
  const double usual =
      end.share *
      std::ranges::min(std::span(periods).subspan(1, periods.size() - 2), {}, &Period::claims).claims;
  if (end.claims < usual / 2 && end.claims < usual - 3 * std::sqrt(usual))
    keys.caution(
        key,
        fmt::format("the period {} has only {}, far fewer than the others, and lowers the statistic.",
                    end.name, count_of(static_cast<std::size_t>(end.claims), "claim")),
        "If it was observed or reported only in part, give that share here.");
}

std::vector<Period> total_by_period(const DataFile& file, const Section& keys) {
  const Calendar calendar = read_calendar(file, keys);
  const std::vector<double> losses = file.numbers("loss", Range::non_negative());
  const double above = file.keys().number("above", Range::non_negative(), 0);
  std::int64_t first = std::numeric_limits<std::int64_t>::max();
  std::int64_t last = std::numeric_limits<std::int64_t>::min();
  for (std::size_t row = 0; row < losses.size(); ++row) {
    if (losses[row] > above)
      std::tie(first, last) =
          std::pair(std::min(first, calendar.rows[row]), std::max(last, calendar.rows[row]));
  }
  if (last < first)
    file.keys().fail("file", fmt::format("no loss is above {}.", above), "Check data.loss and data.above.");
  if (last - first >= 100'000)
    file.keys().fail("file", "the losses span more than 100000 periods.",
                     "Look for a stray date, use longer periods, or number them 1, 2, 3.");
  std::vector<Period> periods;
  for (std::int64_t period = first; period <= last; ++period) periods.push_back({calendar.name(period)});
  // The statistic is free of scale, and this one keeps fourth powers in range.
  const double unit = std::ranges::max(losses);
  for (std::size_t row = 0; row < losses.size(); ++row) {
    if (losses[row] <= above) continue;
    Period& period = periods[static_cast<std::size_t>(calendar.rows[row] - first)];
    period.claims += 1;
    accumulate(period.totals, PowerTotals::of(losses[row] / unit));
  }
  remark_on_threshold(
      file,
      static_cast<std::size_t>(std::ranges::count_if(losses, [&](double loss) { return loss > above; })),
      above);
  const PartPeriods parts = read_part_periods(calendar, first, last, keys);
  periods.front().share = parts.first;
  periods.back().share += parts.last - 1;
  if (periods.back().share < 1e-4)
    keys.fail("last_share", "there is one period, and the parts cut off at its two ends leave nothing of it.",
              "Give its observed share as last_share alone.");
  warn_of_thin_end(periods, periods.front(), "first_share", keys);
  warn_of_thin_end(periods, periods.back(), "last_share", keys);
  const auto empty = std::ranges::count(periods, 0.0, &Period::claims);
  if (empty > 0)
    file.keys().scenario().remark(
        fmt::format("{} of the {} periods from {} to {} have no loss, and count as observed.", empty,
                    periods.size(), periods.front().name, periods.back().name));
  return periods;
}

void run(const SequentialRule& rule, const std::vector<Period>& periods, Findings& findings) {
  constexpr std::array names{"undecided", "full", "partial"};
  PowerTotals totals{};
  Decision decision = Decision::open;
  double stopped = not_a_number;
  double n = 0;
  double time = 0;
  double factor = 0;
  // Limited fluctuation, for all the claims so far and not for those of one period.
  const auto classical = [&] { return rule.design.credibility_factor(credibility_statistic(totals, 1)); };
  for (const Period& period : periods) {
    n += 1;
    time += period.share;
    accumulate(totals, period.totals);
    const double statistic = credibility_statistic(totals, time);
    const Boundaries boundaries = rule.boundaries(totals, time);
    if (decision == Decision::open && n <= static_cast<double>(rule.max_periods)) {
      decision = boundaries.decide(statistic);
      if (decision != Decision::open) stopped = n;
    }
    factor = decision == Decision::full ? 1 : rule.design.credibility_factor(statistic);
    findings.table("periods").add({{"period", period.name},
                                   {"n", static_cast<std::int64_t>(n)},
                                   {"claims", static_cast<std::int64_t>(period.claims)},
                                   {"statistic", statistic},
                                   {"lower_boundary", boundaries.lower},
                                   {"upper_boundary", boundaries.upper},
                                   {"variance", rule.variance_for(totals)},
                                   {"decision", names.at(static_cast<std::size_t>(decision))},
                                   {"credibility_factor", factor},
                                   {"classical_credibility_factor", classical()},
                                   {"observed", period.share}});
  }
  const double std_error = std::sqrt(statistic_variance(totals) / time);
  const double statistic = credibility_statistic(totals, time);
  for (const Parameter& figure : std::vector<Parameter>{
           {"eta", statistic, std_error},
           {"variance", statistic_variance(totals)},
           {"credibility_factor", factor, factor < 1 ? factor * std_error / statistic : not_a_number},
           {"classical_credibility_factor", classical(),
            classical() < 1 ? classical() * std_error / statistic : not_a_number},
           {"full_credibility", decision == Decision::full ? 1.0 : 0.0},
           {"stopping_time", stopped}}) {
    add_estimate(findings, rule.name, figure);
  }
  findings.note(
      "decision",
      decision == Decision::open
          ? "No boundary has been crossed, so there is no stopping time; use the partial factor meanwhile."
          : fmt::format("Credibility is {} from period {} on.", names.at(static_cast<std::size_t>(decision)),
                        periods[static_cast<std::size_t>(stopped) - 1].name));
  findings.note(
      "credibility_factor",
      fmt::format(
          "It is that of the claims of one period, as is the decision; more periods only measure it better. "
          "For all {:.4g} periods together, the classical factor of limited fluctuation is {:.4g}.",
          time, classical()));
  if (decision == Decision::full && rule.kind == SequentialRule::Variance::estimated) {
    findings.warn(
        "decision",
        "With the variance estimated from heavy-tailed losses, undeserved full credibility is granted more "
        "often than alpha. To guard against that, give sequential.severity and variance = \"model\".");
  }
  findings.show("The test after each period", "periods");
  findings.show("At the end", "estimates");
  findings.chart({.title = "The statistic between its boundaries",
                  .table = "periods",
                  .x = "n",
                  .lines = {"statistic", "lower_boundary", "upper_boundary"},
                  .x_label = "periods observed",
                  .y_label = "statistic"});
}

}  // namespace

Job prepare_on_data(const Section& root) {
  const Section keys = root.optional_section("sequential");
  keys.allow(rule_keys_with({"period_length", "severity", "first_share", "last_share"}));
  read_simulation(root, 1);
  const std::optional<Severity> claim =
      keys.has("severity") ? std::optional(read_severity(keys.section("severity"))) : std::nullopt;
  SequentialRule rule = read_rule(keys, claim ? &*claim : nullptr, keys, {"estimated", 100'000});
  const DataFile file(root.section("data"), {"date", "period", "loss"}, {"above", "date_order"});
  return [rule = std::move(rule), periods = total_by_period(file, keys)](Scheduler&, Findings& findings) {
    run(rule, periods, findings);
  };
}

}  // namespace cramer
