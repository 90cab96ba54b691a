#include "analytic/courses/risk_sketch.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numbers>
#include <utility>

#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// Each of the added claims' decades gets this power of its rarity as its weight.
constexpr double rarity_power = 0.25;

/// Joins the nodes whose harms agree to 5%.
std::vector<Mass<Harm>> merged(const std::vector<Mass<Harm>>& nodes) {
  const auto cell = [](double amount) { return amount > 0 ? std::floor(20 * std::log(amount)) : -infinity; };
  std::map<std::pair<double, double>, Mass<Harm>> cells;
  for (const auto& [chance, harm] : nodes) {
    if (!(chance > 0)) continue;
    Mass<Harm>& sum = cells[{cell(harm.spent), cell(harm.open)}];
    sum.chance += chance;
    sum.value = {std::lerp(sum.value.open, harm.open, chance / sum.chance),
                 std::lerp(sum.value.spent, harm.spent, chance / sum.chance)};
  }
  std::vector<Mass<Harm>> joined;
  joined.reserve(cells.size());
  for (const auto& entry : cells) joined.push_back(entry.second);
  return joined;
}

/// Golden section, for a function that may be infinite towards the upper end.
double least_of_convex(const std::function<double(double)>& f, double low, double high) {
  constexpr double ratio = std::numbers::phi - 1;
  double left = high - ratio * (high - low);
  double right = low + ratio * (high - low);
  double at_left = f(left);
  double at_right = f(right);
  for (int step = 0; step < 40; ++step) {
    if (at_right < at_left) {
      low = std::exchange(left, right);
      right = low + ratio * (high - low);
      at_left = std::exchange(at_right, f(right));
    } else {
      high = std::exchange(right, left);
      left = high - ratio * (high - low);
      at_right = std::exchange(at_left, f(left));
    }
  }
  return at_right < at_left ? right : left;
}

/// The x within [low, high] from which a condition holds, to a ratio.
double least_where(const std::function<bool(double)>& holds, double low, double high, double ratio) {
  while (high > ratio * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (holds(middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace

RiskSketch::RiskSketch(const Cedant& cedant)
    : cedant_(cedant),
      streams_(event_streams(cedant.portfolio, cedant.programme)),
      open_(kept_ramps(cedant, YearTerms::open)),
      spent_(kept_ramps(cedant, YearTerms::spent)) {
  for (const EventStream& stream : streams_) {
    Stream& sketch = sketches_.emplace_back();
    const std::size_t together = stream.is_of_lines() || stream.table ? stream.lines.size() : 1;
    for (std::size_t first = 0; first < stream.lines.size(); first += together)
      sketch.claims.push_back(merged(harms_of(stream, first, together)));
    if (const Renewal* renewal = stream.renewal()) {
      sketch.timing = coarse_law(renewal->wait);
    } else if (const MixedPoisson* mixed = stream.mixed()) {
      sketch.timing = coarse_law(make_severity(mixing_law(*mixed)));
    } else if (!stream.is_poisson()) {
      sketch.timing = coarse_law(count_window(stream.frequency));
    }
  }
  rank_harms();
}

std::vector<Mass<Harm>> RiskSketch::harms_of(const EventStream& stream, std::size_t first,
                                             std::size_t count) const {
  std::vector<Mass<Harm>> nodes;
  if (stream.table) {
    const double rate = stream.rate();
    for (std::size_t row = 0; row < stream.table->rates.size(); ++row)
      nodes.push_back({stream.table->rates[row] / rate, harm(*stream.table, row)});
    return nodes;
  }
  for (const std::size_t line : std::span(stream.lines).subspan(first, count)) {
    const double share = stream.weight(line);
    for (const auto& [chance, claim] : coarse_law(cedant_.portfolio.lines[line].severity))
      nodes.push_back({share * chance, harm(line, claim)});
  }
  return nodes;
}

void RiskSketch::rank_harms() {
  for (std::size_t s = 0; s < streams_.size(); ++s) {
    const double rate = streams_[s].rate();
    for (const auto& claim : sketches_[s].claims) {
      for (const auto& [chance, harm] : claim) {
        if (harm.spent > 0 && rate * chance > 0) ranked_.push_back({rate * chance, harm.spent});
      }
    }
  }
  std::ranges::sort(ranked_, {}, [](const Mass<double>& node) { return std::pair(node.value, node.chance); });
  for (std::size_t i = ranked_.size(); i-- > 1;) ranked_[i - 1].chance += ranked_[i].chance;
  largest_ = ranked_.empty() ? 0 : ranked_.back().value;
  typical_ = cedant_.rules.volatility;
  for (const auto& [rate, amount] : ranked_) {
    if (rate >= 0.05 * ranked_.front().chance) typical_ = std::max(typical_, amount);
  }
  if (typical_ == 0) typical_ = std::max(std::abs(cedant_.cover.net_premium), 1e-100);
}

bool RiskSketch::is_poisson() const { return std::ranges::all_of(streams_, &EventStream::is_poisson); }

double RiskSketch::events_a_year() const {
  const auto settles = [](const Layer& layer) { return further_costs(layer).settles(); };
  double sum =
      cedant_.rules.tick_rate() +
      (cedant_.rules.at_year_ends() || std::ranges::any_of(cedant_.programme.layers, settles) ? 1 : 0);
  for (const EventStream& stream : streams_)
    sum += stream.is_total ? kernels::parts_of_a_flow + 1 : stream.rate() + (stream.is_poisson() ? 0 : 1);
  return sum;
}

Harm RiskSketch::harm(std::size_t line, double claim) const {
  return {std::min(open_[line](claim), largest_), std::min(spent_[line](claim), largest_)};
}

Harm RiskSketch::harm(const EventTable& table, std::size_t row) const {
  Harm sum;
  for (const EventLoss& loss : table.losses_of(row)) {
    const Harm own = harm(loss.line, loss.mean);
    sum = {sum.open + own.open, sum.spent + own.spent};
  }
  return sum;
}

double RiskSketch::ruinous(double level) const {
  return level + 3 * typical_ +
         (cedant_.rules.at_year_ends() ? std::max(drift({YearTerms::open, level + typical_}), 0.0) : 0);
}

double RiskSketch::rate_from(double amount) const {
  const auto above = std::ranges::lower_bound(ranked_, amount, {}, &Mass<double>::value);
  if (above == ranked_.end()) return 0;
  if (above == ranked_.begin()) return above->chance;
  const Mass<double>& below = above[-1];
  return below.chance *
         std::pow(above->chance / below.chance, (amount - below.value) / (above->value - below.value));
}

double RiskSketch::excess_over(double amount) const {
  double sum = 0;
  double from = amount;
  for (auto node = std::ranges::upper_bound(ranked_, amount, {}, &Mass<double>::value); node != ranked_.end();
       ++node)
    sum += node->chance * (node->value - std::exchange(from, node->value));
  return sum;
}

double RiskSketch::drift(Score score) const {
  double drift = cedant_.cover.net_premium;
  for (std::size_t s = 0; s < streams_.size(); ++s) {
    for (const auto& claim : sketches_[s].claims) {
      double mean = 0;
      for (const auto& [chance, harm] : claim) mean += chance * score(harm);
      drift -= streams_[s].rate() * mean;
    }
  }
  return drift;
}

double RiskSketch::variance(Score score) const {
  const double tilt = 1e-3 / std::min(score.ceiling, std::max(largest_, typical_));
  std::vector<double> exposures;
  return std::abs(cumulant(2 * tilt, 1, score, exposures).last -
                  2 * cumulant(tilt, 1, score, exposures).last) /
         square(tilt);
}

// With n the claims of a span from this size on, the added ones have the density (rarest/n)^p/n in n above
// the rarest, and 1/rarest below. That integrates to 1 + 1/p.
double RiskSketch::log_factor(const Lean& lean, Harm harm) const {
  if (lean.rarest == 0) return lean.tilt * lean.score(harm);
  const double claims = std::max(lean.span * rate_from(std::min(harm.spent, largest_)), lean.rarest);
  return harm.spent > 0
             ? std::log1p(std::pow(lean.rarest / claims, rarity_power) / claims / (1 + 1 / rarity_power))
             : 0;
}

/// The mean factor on an event, less 1.
template <class LogFactor>
double RiskSketch::growth(std::size_t stream, LogFactor log_factor) const {
  double event = 0;
  for (const auto& claim : sketches_[stream].claims) {
    double excess = 0;
    for (const auto& [chance, harm] : claim) excess += chance * std::expm1(log_factor(harm));
    event += excess * (1 + event);
  }
  return event;
}

/// Without the drawn part of a mixed intensity.
double RiskSketch::yearly_cumulant(std::size_t stream, double growth) const {
  const EventStream& own = streams_[stream];
  if (own.is_poisson()) return own.fixed_intensity() * growth;
  if (own.renewal() != nullptr) return renewal_growth(sketches_[stream].timing, std::log1p(growth));
  return log_mgf(sketches_[stream].timing, std::log1p(growth));
}

double RiskSketch::timing_tilt(const Lean& lean, std::size_t stream) const {
  if (streams_[stream].mixed() != nullptr) {
    if (lean.tilt == 0) return 0;
    std::vector<double> exposures;
    std::ignore = cumulant(lean.tilt, lean.span, lean.score, exposures);
    return exposures[stream];
  }
  const double more = growth(stream, [&](Harm harm) { return log_factor(lean, harm); });
  return streams_[stream].renewal() != nullptr ? -yearly_cumulant(stream, more) : std::log1p(more);
}

// Time is measured by the annuity a, in which the discount factor is 1 - δa. A mixed intensity Λ adds
// ln E exp(Λ exposure).
RiskSketch::Cumulant RiskSketch::cumulant(double tilt, double horizon, Score score,
                                          std::vector<double>& exposures) const {
  heed_stop();
  const SurplusRules& rules = cedant_.rules;
  const bool is_linear = rules.interest == 0 && !has_mixing(streams_);
  const int steps = is_linear ? 1 : 12;
  const double first = rules.at_year_ends() ? kernels::annuity_at(rules.interest, std::min(horizon, 1.0)) : 0;
  const double whole = kernels::annuity_at(rules.interest, horizon);
  exposures.assign(streams_.size(), 0);
  Cumulant found;
  double fixed = 0;
  double annuity = 0;
  for (int step = first > 0 ? 0 : 1; step <= steps; ++step) {
    const double gain = std::lerp(first, whole, square(static_cast<double>(step) / steps)) - annuity;
    if (!(gain > 0)) continue;
    const double discount = 1 - rules.interest * (annuity + gain / 2);
    annuity += gain;
    fixed += gain * tilt * (tilt * discount * square(rules.volatility) / 2 - cedant_.cover.net_premium);
    double drawn = 0;
    for (std::size_t s = 0; s < streams_.size(); ++s) {
      const double more = growth(s, [&](Harm harm) { return tilt * discount * score(harm); });
      fixed += gain / discount * yearly_cumulant(s, more);
      exposures[s] += gain / discount * more;
      if (streams_[s].mixed() != nullptr) drawn += log_mgf(sketches_[s].timing, exposures[s]);
    }
    found.last = std::isnan(fixed + drawn) ? infinity : fixed + drawn;
    if (found.last > found.peak)
      found = {found.last, found.last,
               kernels::term_of_annuity(rules.interest, annuity - (step > 1 ? gain / 2 : 0))};
  }
  if (!rules.at_year_ends()) found.peak = std::max(found.peak, 0.0);
  return found;
}

double RiskSketch::greatest_tilt(Score score) const {
  return 500 / std::min(score.ceiling, std::max(largest_, 1e-3 * typical_));
}

// ψ(u) <= exp(-r u + the greatest cumulant up to the horizon).
Chernoff RiskSketch::chernoff(double level, double horizon, Score score) const {
  const double reach = level + typical_;
  const double pace = std::max({std::abs(cedant_.cover.net_premium), typical_ * rate_from(0),
                                square(cedant_.rules.volatility) / reach, 1e-100});
  if (cedant_.rules.interest == 0) horizon = std::min(horizon, std::max(1e7 * reach / pace, 1e3));
  std::vector<double> exposures;
  const auto log_bound = [&](double log_tilt) {
    return cumulant(std::exp(log_tilt), horizon, score, exposures).peak - std::exp(log_tilt) * level;
  };
  const double low = std::log(1e-6 / (reach + pace * std::min(horizon, 1e3)));
  const double log_tilt = least_of_convex(log_bound, low, std::max(std::log(greatest_tilt(score)), low));
  const double bound = log_bound(log_tilt);
  if (!(bound < 0)) return {.time = horizon};
  return {std::exp(log_tilt), bound, cumulant(std::exp(log_tilt), horizon, score, exposures).peak_time};
}

double RiskSketch::rough_log_ruin(double level, double horizon) const {
  return chernoff(level, horizon, {YearTerms::spent, ruinous(level)}).log_bound;
}

double RiskSketch::rough_level(double log_probability, double horizon) const {
  const auto is_enough = [&](double level) { return rough_log_ruin(level, horizon) <= log_probability; };
  double low = 1e-2 * typical_;
  double high = 30 * typical_;
  while (high < 1e100 && !is_enough(high))
    low = std::exchange(high, high * std::max(8.0, high / typical_ / 1e4));
  return least_where(is_enough, low, std::min(high, 1e100), 1.04);
}

// The relative entropy is r K'(r) - K(r).
double RiskSketch::tilt_for_entropy(double entropy, double duration, Score score) const {
  std::vector<double> exposures;
  const auto is_enough = [&](double tilt) {
    const double value = cumulant(tilt, duration, score, exposures).last;
    return !((value - cumulant(0.999 * tilt, duration, score, exposures).last) * 1000 - value < entropy);
  };
  return least_where(is_enough, 1e-15 * greatest_tilt(score), greatest_tilt(score), 1.01);
}

}  // namespace cramer
