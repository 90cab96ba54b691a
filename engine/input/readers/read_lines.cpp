#include "input/readers/read_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "input/events/read_events.hpp"
#include "input/readers/read_severity.hpp"
#include "input/text/text.hpp"
#include "model/severities/modifiers.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_payment_years = 100;

struct SourceKey {
  std::string_view key;
  Source source;
};

Source source_of(const Section& keys, Sources sources) {
  std::optional<SourceKey> found;
  for (const SourceKey own : {SourceKey{"frequency", Source::counts},
                              {"severity", Source::counts},
                              {"events", Source::event_table},
                              {"years", Source::year_table},
                              {"annual", Source::annual_total}}) {
    if (!keys.has(own.key)) continue;
    if (sources == Sources::counts && own.source != Source::counts)
      keys.fail(own.key,
                fmt::format("this study takes no line of {}; the studies layers and ruin do.", own.key),
                "Give the line a frequency and a severity.");
    if (found && found->source != own.source)
      keys.fail(own.key,
                fmt::format("a line has one source, and this one has both {} and {}.", found->key, own.key),
                "Make a [[line]] of each.");
    found = own;
  }
  return found ? found->source : Source::counts;
}

std::vector<double> read_payments(const Section& keys) {
  std::vector<double> shares = keys.numbers("payments", {0, 1}, max_payment_years);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (std::abs(total - 1) > 1e-6)
    keys.fail("payments", fmt::format("the shares add up to {:.9g}.", total),
              std::ranges::is_sorted(shares) && shares.back() == 1
                  ? "Give each year's own share, not the share paid so far."
                  : "Make them add up to 1.");
  for (double& share : shares) share /= total;
  while (shares.back() == 0) shares.pop_back();
  return shares;
}

/// Reads the severity under `key`, and applies the line's modifiers to it.
Severity read_claim(const Section& keys, std::string_view key) {
  const Severity loss = read_severity(keys.section(key));
  const Modifiers modifiers{keys.number("factor", {1e-30, 1e30}, 1),
                            keys.number("threshold", Range::non_negative(), -infinity),
                            keys.number("deductible", Range::non_negative(), 0),
                            keys.number("policy_limit", Range::positive().or_inf(), infinity)};
  const double above = modifiers.threshold / modifiers.factor * (modifiers.factor == 1 ? 1 : 1 + 0x1p-50);
  if (survival(loss, above) < 1e-30)
    keys.fail("threshold", "no loss of this severity exceeds it, or fewer than 1 in 1e30.",
              "Lower it. It meets the loss after the factor.");
  Severity claim = modify(loss, modifiers);
  if (extent(claim).high == 0 && extent(loss).high > 0)
    keys.caution("deductible", "no loss exceeds it, so every claim is 0.", "Check its unit.");
  if (loss.fitted_excesses > claim.fitted_excesses && redraws_tails(keys))
    keys.fail(key, "a spliced tail cannot be drawn afresh under a threshold, a deductible or a policy limit.",
              "Remove risk.parameter_uncertainty, or write those terms as a layer.");
  return claim;
}

/// A table's losses are what the policies pay, and an annual total has no single claims.
void refuse_modifiers(const Section& keys, Source source) {
  for (const std::string_view key : {"factor", "threshold", "deductible", "policy_limit"}) {
    if (source == Source::counts || !keys.has(key) || (source == Source::annual_total && key == "factor"))
      continue;
    keys.fail(key, fmt::format("{} is for a line with a frequency and a severity.", key),
              key == "factor" ? "Scale the losses in the table." : "Write it as a [[layer]] on this line.");
  }
}

std::optional<double> read_sum_insured(const Section& keys) {
  if (keys.has("sum_insured")) return keys.positive("sum_insured");
  const Section severity = keys.optional_section("severity");
  if (severity.text("family", "") != "mbbefd" || !severity.has("max_loss")) return std::nullopt;
  return keys.number("factor", Range::positive(), 1) * severity.positive("max_loss");
}

}  // namespace

Portfolio read_lines(const Section& root, Arrivals arrivals, Sources sources) {
  Portfolio portfolio;
  std::vector<TableOfLine> events;
  std::vector<TableOfLine> years;
  for (const Section& keys : root.sections("line", max_lines)) {
    const std::size_t index = portfolio.lines.size();
    const Source source = source_of(keys, sources);
    keys.also_allowing({"name", "frequency", "severity", "factor", "threshold", "deductible", "policy_limit"})
        .allow(sources == Sources::counts ? Keys{}
                                          : Keys{"events", "years", "annual", "payments", "sum_insured"});
    refuse_modifiers(keys, source);
    Line line{keys.text("name", fmt::format("line{}", index + 1)), Binomial{1, 1}, {}, source};
    if (std::ranges::count(portfolio.lines, line.name, &Line::name) > 0)
      keys.fail("name", fmt::format("two lines are called {}.", quote(line.name)),
                "Give each line its own name.");
    switch (source) {
      case Source::counts:
        line.frequency = read_frequency(keys.section("frequency"), arrivals);
        line.severity = read_claim(keys, "severity");
        break;
      case Source::event_table:
        events.push_back({index, keys.section("events")});
        break;
      case Source::year_table:
        years.push_back({index, keys.section("years")});
        break;
      case Source::annual_total:
        line.severity = read_claim(keys, "annual");
        line.severity.fitted_excesses = 0;
        break;
    }
    if (keys.has("payments")) line.payments = read_payments(keys);
    line.sum_insured = read_sum_insured(keys);
    portfolio.lines.push_back(std::move(line));
  }
  read_event_tables(events, portfolio);
  read_year_tables(years, portfolio);
  return portfolio;
}

}  // namespace cramer
