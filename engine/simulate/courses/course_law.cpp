#include "simulate/courses/course_law.hpp"

#include <algorithm>

#include "model/sampling/samplers.hpp"
#include "simulate/years/programme_plan.hpp"

namespace cramer {
namespace {

/// A wait's weight counts from the moment that it is drawn. This bound on its tilt keeps a long one that is
/// still running at ruin from weighing without limit.
constexpr double greatest_wait_tilt = 8;

/// The time of an event in units of one claim of the plain kernel, and that of a lean's part of its
/// likelihood.
constexpr double work_per_event = 3;
constexpr double work_per_lean = 0.3;

/// Above this share of the events, picking out the large claims saves no time.
constexpr double most_large_claims = 0.2;

}  // namespace

CourseLaw::CourseLaw(const RiskSketch& sketch, Leaning leaning, std::shared_ptr<const YearCosts> years)
    : sketch_(&sketch), leaning_(std::move(leaning)), years_(std::move(years)) {
  if (years_) return;
  const Cedant& cedant = sketch.cedant();
  Binner binner(bins_, leaning_.leans.size());
  for (std::size_t s = 0; s < sketch.streams().size(); ++s) {
    const EventStream& stream = sketch.streams()[s];
    Stream& own = streams_.emplace_back(make_stream(s, binner));
    for (std::size_t lean = 0; stream.is_poisson() && is_weighted() && lean < bins_.leans; ++lean)
      own.compensators.emplace_back(own.claims, bins_, leaning_, lean, cedant.rules.interest);
    claims_of_an_event_ =
        std::max(claims_of_an_event_, stream.table ? stream.table->most_claims() : own.claims.size());
    listed_ = listed_ || claims_of_an_event_ > 1 || stream.table || stream.is_total;
  }
  set_strengths();
  if (cedant.programme.layers.empty() && cedant.programme.claim_factors.empty()) return;
  plan_ = plan_programme(cedant.programme, cedant.portfolio.lines.size(), true, listed_);
  for (const Layer& layer : cedant.programme.layers) layer_costs_.push_back(further_costs(layer));
  if (!listed_ && std::ranges::any_of(cedant.programme.layers, remembers_the_year)) find_small_claims();
}

void CourseLaw::find_small_claims() {
  const Cedant& cedant = sketch_->cedant();
  const std::vector<Line>& lines = cedant.portfolio.lines;
  std::vector<double> shares;
  double threshold = 1e300;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    const ClaimReach reach = claim_reach(cedant.programme, line);
    threshold = std::min(threshold, reach.threshold);
    shares.push_back(reach.shares[cedant.programme.net()]);
    for (std::size_t j = 0; j < layer_costs_.size(); ++j) {
      if (layer_costs_[j].settles() && reach.shares[j] > 0) return;
    }
  }
  double large = 0;
  for (std::size_t line = 0; line < lines.size(); ++line)
    large +=
        claims_a_year(sketch_->streams(), cedant.portfolio, line) * survival(lines[line].severity, threshold);
  if (large > most_large_claims * sketch_->events_a_year()) return;
  small_shares_ = std::move(shares);
  small_threshold_ = threshold;
}

/// A lone law that is not weighted keeps its fastest sampler.
BinnedLaw CourseLaw::draw_of(std::span<const Binner::Share> parts, const LogFactor& log_factor, Rows rows,
                             Binner& binner) const {
  if (is_weighted() || parts.size() > 1) return binner.add(parts, log_factor, rows);
  return {{make_sampler(*parts.front().law)}, {}};
}

CourseLaw::Stream CourseLaw::make_stream(std::size_t index, Binner& binner) const {
  const EventStream& stream = sketch_->streams()[index];
  if (stream.table) {
    const auto by_row = [&](std::size_t lean, std::size_t /*line*/, double row) {
      return sketch_->log_factor(leaning_.leans[lean],
                                 sketch_->harm(*stream.table, static_cast<std::size_t>(row)));
    };
    return {{binner.add(*stream.table, by_row)}, {}, {}};
  }
  const auto by_claim = [&](std::size_t lean, std::size_t line, double claim) {
    return sketch_->log_factor(leaning_.leans[lean], sketch_->harm(line, claim));
  };
  std::vector<Binner::Share> parts;
  for (const std::size_t line : stream.lines)
    parts.push_back({stream.weight(line), &sketch_->cedant().portfolio.lines[line].severity, line});
  Stream own;
  const std::size_t together = stream.is_of_lines() ? parts.size() : 1;
  for (std::size_t first = 0; first < parts.size(); first += together)
    own.claims.push_back(draw_of(std::span(parts).subspan(first, together), by_claim,
                                 stream.is_poisson() ? Rows::factors : Rows::ratios, binner));
  own.timing = timing_of(index, binner);
  return own;
}

std::optional<BinnedLaw> CourseLaw::timing_of(std::size_t index, Binner& binner) const {
  const EventStream& stream = sketch_->streams()[index];
  if (stream.is_total || std::holds_alternative<Poisson>(stream.frequency)) return std::nullopt;
  std::vector<double> tilts;
  for (const Lean& lean : leaning_.leans) tilts.push_back(sketch_->timing_tilt(lean, index));
  const auto of_law = [&](const Severity& law, double least, double greatest_value) {
    const auto log_factor = [&](std::size_t lean, std::size_t /*line*/, double value) {
      return std::clamp(tilts[lean] * std::min(value, greatest_value), least, 600.0);
    };
    return draw_of(std::array{Binner::Share{1, &law, 0}}, log_factor, Rows::ratios, binner);
  };
  if (const Renewal* renewal = stream.renewal()) return of_law(renewal->wait, -greatest_wait_tilt, 1e100);
  if (const MixedPoisson* mixed = stream.mixed()) {
    const Severity intensity = make_severity(mixing_law(*mixed));
    return of_law(intensity, 0, upper_quantile(intensity, 1e-100));
  }
  if (!is_weighted()) return BinnedLaw{{make_count_sampler(stream.frequency)}, {}};
  return binner.add(count_window(stream.frequency), [&](std::size_t lean, std::size_t /*line*/,
                                                        double count) { return tilts[lean] * count; });
}

void CourseLaw::set_strengths() {
  if (std::ranges::none_of(leaning_.leans, [](const Lean& lean) { return lean.fades || lean.period; }))
    return;
  std::size_t periods = 1;
  for (const Lean& lean : leaning_.leans) periods = std::max(periods, lean.period ? *lean.period + 2 : 1);
  bins_.window = leaning_.window;
  bins_.steady.resize(periods * bins_.stride());
  bins_.fading.resize(periods * bins_.stride());
  for (std::size_t period = 0; period < periods; ++period) {
    for (std::size_t j = 0; j < bins_.leans; ++j) {
      const Lean& lean = leaning_.leans[j];
      if (lean.period.value_or(period) == period)
        (lean.fades ? bins_.fading : bins_.steady)[period * bins_.stride() + j] = 1;
    }
  }
}

void CourseLaw::set_shares(std::span<const double> shares) {
  for (std::size_t lean = 0; lean < shares.size(); ++lean) leaning_.leans[lean].share = shares[lean];
}

double CourseLaw::work_per_path(double horizon) const {
  const double time = std::min(horizon, leaning_.duration);
  if (years_) return 20 + time * (years_->model().work_per_year() + 10);
  const double per_event = (work_per_event + static_cast<double>(layer_costs_.size() + streams_.size() - 1)) *
                               static_cast<double>(claims_of_an_event_) +
                           work_per_lean * static_cast<double>(bins_.leans);
  return 60 + std::min(time * sketch_->events_a_year(), 1e9) * per_event;
}

Batch CourseLaw::batch(const Effort& effort, double horizon, std::size_t sums,
                       std::function<void(const Block&)> simulate) const {
  const double work = work_per_path(horizon);
  const double least_block = years_ ? static_cast<double>(years_->model().group()) : 32;
  // The leans that last longest have few courses.
  const double full_block =
      std::isfinite(leaning_.cut_at) ? std::min(0x1p27 / work, 16384.0) : std::min(0x1p25 / work, 2048.0);
  return {effort.key,          effort.paths, work, sums,
          std::move(simulate), {},           {},   std::max(full_block, least_block)};
}

}  // namespace cramer
