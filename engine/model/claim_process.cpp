#include "model/claim_process.hpp"

#include <algorithm>
#include <stdexcept>
#include "model/frequencies/count_law.hpp"
#include "model/severities/modifiers.hpp"
#include "model/treaties/terms/excess.hpp"

namespace cramer {
namespace {

/// The lines' Poisson claims as a single stream.
EventSource pool(const Portfolio& portfolio, const std::vector<std::size_t>& lines) {
  EventSource source;
  std::vector<Part<Severity>> parts;
  for (const std::size_t index : lines) {
    const Line& line = portfolio.lines[index];
    parts.push_back({std::get<Poisson>(line.frequency).mean, line.severity});
    source.background += parts.back().weight;
  }
  if (source.background > 0) source.claims = {mixture(parts)};
  return source;
}

/// Claims of 0, which a deductible makes common, need not be walked where the others keep their kind of
/// process.
Portfolio without_idle_claims(Portfolio portfolio) {
  for (Line& line : portfolio.lines) {
    const double paid = survival(line.severity, 0);
    if (probability(line.severity, 0) == 0 || paid < 1e-100) continue;
    if (std::optional<Frequency> fewer = thinned(line.frequency, paid)) {
      line.frequency = *std::move(fewer);
      line.severity = modify(line.severity, {.threshold = 0});
    }
  }
  return portfolio;
}

double retained_mean(const EventSource& source, double low, double high) {
  double sum = 0;
  for (const Severity& claim : source.claims) sum += layer_mean(claim, low, high);
  return sum;
}

}  // namespace

double EventSource::rate() const {
  if (wait) return 1 / mean(*wait);
  if (yearly) return count_moments(*yearly).mean;
  return background + (mixing ? moment_of(*mixing, 1) : 0);
}

bool ClaimProcess::has_mixing() const {
  return std::ranges::any_of(sources, [](const EventSource& source) { return source.mixing.has_value(); });
}

bool ClaimProcess::has_renewal() const {
  return std::ranges::any_of(sources, [](const EventSource& source) { return source.wait.has_value(); });
}

bool ClaimProcess::has_yearly_counts() const {
  return std::ranges::any_of(sources, [](const EventSource& source) { return source.yearly.has_value(); });
}

bool ClaimProcess::has_shock() const {
  return std::ranges::any_of(sources, [](const EventSource& source) { return source.claims.size() > 1; });
}

double ClaimProcess::layer_rate(double low, double high) const {
  double sum = 0;
  for (const EventSource& source : sources) {
    if (source.rate() > 0) sum += source.rate() * retained_mean(source, low, high);
  }
  return sum;
}

double ClaimProcess::mean_claim(double retention) const {
  double events = 0;
  for (const EventSource& source : sources) events += source.rate() * survival(source.claims.front(), 0);
  const double amount = layer_rate(0, retention);
  return amount > 0 ? amount / events : infinity;
}

double ceded_rate(const ClaimProcess& process, const Layer& layer) {
  const Ramp ceded = layer.lone_claim(0).ramp;
  double sum = 0;
  for (const Ramp::Rise& rise : ceded.rises()) sum += rise.slope * process.layer_rate(rise.from, rise.to);
  return sum;
}

Cover cover_under(const Layer& layer, double net_premium) {
  const Ramp kept = Ramp::left_by(std::array{layer.lone_claim(0).ramp});
  if (layer.has_aggregate_terms() || kept != Ramp::layer(0, kept.top()))
    throw std::logic_error("The layer does not reduce to a retention.");
  return {kept.top(), net_premium};
}

Layer excess_of_loss(double retention) {
  Layer layer{"", {CoveredLine()}};
  Excess{retention, infinity}.apply_to(layer);
  return layer;
}

double ClaimProcess::expected_claims(double horizon) const {
  double sum = 0;
  for (const EventSource& source : sources) {
    const double rate = source.wait ? 1 / limited_mean(*source.wait, horizon) : source.rate();
    sum += rate * horizon * static_cast<double>(source.claims.size());
  }
  return sum;
}

Extent ClaimProcess::retained_extent(double retention) const {
  std::vector<Part<Severity>> all;
  for (const EventSource& source : sources) {
    for (const Severity& claim : source.claims) all.push_back({1, claim});
  }
  const Extent gross = extent(mixture(all));
  if (std::isinf(retention)) return gross;
  return {std::min(gross.low, retention), std::min(gross.high, retention), infinity, infinity};
}

ClaimProcess make_claim_process(const Portfolio& whole) {
  const Portfolio portfolio = without_idle_claims(whole);
  ClaimProcess process;
  std::vector<bool> pooled(portfolio.lines.size());
  for (const CommonMixing& mixing : portfolio.mixings) {
    for (const std::size_t line : mixing.lines) pooled[line] = true;
    EventSource source = pool(portfolio, mixing.lines);
    if (source.background > 0)
      process.sources.push_back({source.claims, 0, mixing_law(mixing.mixed(source.background)), {}});
  }
  std::vector<std::size_t> plain;
  for (std::size_t index = 0; index < portfolio.lines.size(); ++index) {
    const Line& line = portfolio.lines[index];
    if (const auto* mixed = std::get_if<MixedPoisson>(&line.frequency)) {
      process.sources.push_back({{line.severity}, mixed->background, mixing_law(*mixed), {}});
    } else if (const auto* renewal = std::get_if<Renewal>(&line.frequency)) {
      process.sources.push_back({{line.severity}, 0, {}, renewal->wait});
    } else if (!std::holds_alternative<Poisson>(line.frequency)) {
      if (count_moments(line.frequency).mean > 1e-100)
        process.sources.push_back({{line.severity}, 0, {}, {}, line.frequency});
    } else if (!pooled[index]) {
      plain.push_back(index);
    }
  }
  if (EventSource source = pool(portfolio, plain); source.background > 0) process.sources.push_back(source);
  for (const CommonShock& shock : portfolio.shocks) {
    EventSource source{{}, std::get<Poisson>(shock.frequency).mean, {}, {}};
    for (const std::size_t line : shock.lines) source.claims.push_back(whole.lines[line].severity);
    if (source.background > 0) process.sources.push_back(source);
  }
  // A portfolio without claims behaves like one whose claims are all 0.
  if (process.sources.empty()) process.sources.push_back({{constant_severity(0)}, 1e-100, {}, {}});
  return process;
}

std::optional<double> certain_outcome(const ClaimProcess& process, const RuinCell& cell) {
  const auto [retention, premium] = cell.cover;
  if (premium < 0 && -premium * cell.horizon > ruin_level(cell.initial_surplus)) return 1;
  const double largest = process.retained_extent(retention).high;
  if (largest == 0) return 0;
  if (const auto& wait = process.sources.front().wait; wait && process.sources.size() == 1) {
    if (largest <= premium * extent(*wait).low) return 0;
  }
  const auto too_late = [&](const EventSource& source) {
    return source.wait && extent(*source.wait).low > cell.horizon * (1 + 1e-12);
  };
  if (std::ranges::all_of(process.sources, too_late)) return 0;
  if (std::isfinite(cell.horizon)) return std::nullopt;

  // Under mixing only the fixed part of the intensity is sure to be there.
  double least_claims = 0;
  for (const EventSource& source : process.sources) {
    const double event = retained_mean(source, 0, retention);
    const double rate = source.mixing ? source.background : source.rate();
    if (std::isinf(event) && source.rate() > 0) return 1;
    if (rate > 0) least_claims += rate * event;
  }
  // Years that all cost the same could break even for ever.
  if (premium <= least_claims * (process.has_yearly_counts() ? 1 - 1e-13 : 1 + 1e-13)) return 1;
  return std::nullopt;
}

}  // namespace cramer
