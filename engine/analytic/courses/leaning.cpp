#include "analytic/courses/leaning.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

constexpr double log_negligible = -16;
/// Each lean that adds claims spreads them over so many times as long as the one before.
constexpr double rung_ratio = 4;
constexpr std::size_t most_periods = 5;
constexpr double most_events = 3e7;

double drift_of(const RiskSketch& sketch) { return sketch.drift({YearTerms::open, infinity}); }

/// The time in which the surplus doubles, and leaves its fluctuations behind.
double escape_time(const RiskSketch& sketch, double level, double horizon) {
  const double force = sketch.cedant().rules.interest;
  const double ruinous = sketch.ruinous(level);
  const double drift = drift_of(sketch);
  const double time =
      drift > 0 ? std::max(ruinous / drift, sketch.variance({YearTerms::open, ruinous}) / square(drift))
                : infinity;
  return std::min({time, horizon, force > 0 ? 1 / force : infinity});
}

double safe_surplus(const RiskSketch& sketch, const Aim& aim) {
  return sketch.rough_level(aim.log_probability + log_negligible, infinity);
}

/// Tilts that differ little make one lean.
void add_tilt(Leaning& leaning, const RiskSketch& sketch, Lean lean) {
  const auto is_like = [&](const Lean& other) {
    const bool cuts_alike = sketch.cedant().pays_by_claim() || other.score.ceiling == lean.score.ceiling;
    return cuts_alike && other.period == lean.period && other.score.terms == lean.score.terms &&
           std::abs(other.tilt - lean.tilt) <= 0.04 * lean.tilt;
  };
  if (!(lean.tilt > 0) || std::ranges::any_of(leaning.leans, is_like)) return;
  const bool has_interest = sketch.cedant().rules.interest > 0;
  lean.fades = has_interest && sketch.is_poisson() && !lean.period;
  leaning.leans.push_back(lean);
  if (!has_interest || sketch.is_poisson()) return;
  lean.tilt *= 0.6;  // In place of one that fades.
  leaning.leans.push_back(lean);
}

/// Ruin by a run of claims: by ordinary ones, and by a few that are nearly ruinous.
void tilt_by_level(Leaning& leaning, const RiskSketch& sketch, const Aim& aim, double horizon) {
  const double ruinous = sketch.ruinous(aim.level);
  for (const double ceiling : {ruinous, ruinous / 4}) {
    const Score score{YearTerms::spent, ceiling};
    const Chernoff best = sketch.chernoff(aim.level, horizon, score);
    // Claims that are cut lower have no say if they could not make ruin nearly so likely.
    if (ceiling == ruinous || best.log_bound > aim.log_probability - 12)
      add_tilt(leaning, sketch, {.tilt = best.tilt, .score = score, .span = best.time});
  }
}

/// Under terms for the year no sum of scores is the loss, so a tilt is set by how rare ruin is.
void add_rare_tilt(Leaning& leaning, const RiskSketch& sketch, const Aim& aim, Score score, double span,
                   std::optional<std::size_t> period = {}) {
  const double entropy = std::max(-aim.log_probability - 2, 0.5);
  add_tilt(leaning, sketch,
           {.tilt = sketch.tilt_for_entropy(entropy, span, score),
            .score = score,
            .period = period,
            .span = span});
}

/// Ruin by several bad years.
void tilt_by_rarity(Leaning& leaning, const RiskSketch& sketch, const Aim& aim, double horizon) {
  const double ruinous = sketch.ruinous(aim.level);
  add_rare_tilt(leaning, sketch, aim, {YearTerms::open, ruinous / 4}, aim.span);
  add_rare_tilt(leaning, sketch, aim, {YearTerms::spent, ruinous / 2}, aim.span);
  // Under a stop loss a year need only pass the deductible, which takes a far milder tilt than its rarity
  // suggests.
  add_rare_tilt(leaning, sketch, {aim.level, aim.log_probability / 2, aim.span},
                {YearTerms::spent, ruinous / 2}, aim.span);
  if (std::isfinite(horizon) && horizon > 2 * aim.span)
    add_rare_tilt(leaning, sketch, aim, {YearTerms::spent, ruinous / 2}, horizon);
}

/// Ruin by one bad period, which exhausts a low layer by many claims, or a high one by a few.
void tilt_periods(Leaning& leaning, const RiskSketch& sketch, const Aim& aim) {
  for (const double part : {1.0, 0.3}) {
    const Score score{YearTerms::spent, part * sketch.ruinous(aim.level)};
    if (!sketch.is_poisson() || aim.span <= leaning.window) {
      add_rare_tilt(leaning, sketch, aim, score, std::min(aim.span, 1.0));
      continue;
    }
    for (std::size_t period = 0;
         period < most_periods && static_cast<double>(period) * leaning.window < aim.span; ++period)
      add_rare_tilt(leaning, sketch, aim, score, leaning.window, period);
  }
}

/// Ruin by one large claim within a span. Empty if such claims are common, or too rare to count.
std::optional<Lean> added_claim(const RiskSketch& sketch, const Aim& aim, double span) {
  const double force = sketch.cedant().rules.interest;
  const double level = (aim.level + std::max(drift_of(sketch), 0.0) * span / 2) * std::exp(force * span / 2);
  const double least = 1e-4 * std::exp(aim.log_probability);
  const double rarest = std::max(span * sketch.rate_from(level), least);
  if (rarest > 0.3 || span * sketch.rate_from(level / 2) < least) return std::nullopt;
  return Lean{.rarest = rarest, .span = span};
}

void add_large_claims(Leaning& leaning, const RiskSketch& sketch, const Aim& aim, double horizon) {
  const double force = sketch.cedant().rules.interest;
  const double end = force > 0 ? std::min(horizon, 4 / force) : horizon;
  double span = escape_time(sketch, aim.level, horizon);
  for (int rung = 0; rung < 4 && std::isfinite(span); ++rung, span *= rung_ratio) {
    const bool is_last = 2 * span >= end || (rung == 3 && std::isfinite(end));
    if (const std::optional<Lean> lean = added_claim(sketch, aim, is_last ? end : span))
      leaning.leans.push_back(*lean);
    if (is_last) break;
  }
}

/// Ruin in each span is left to leans that last so long. Each has a share of the courses that goes with its
/// part of ruin over the root of its cost, which is the best for a given error.
void add_rungs(Leaning& leaning, const RiskSketch& sketch, const Aim& aim) {
  const double drift = drift_of(sketch);
  const double first = escape_time(sketch, aim.level, infinity);
  const double all = std::min(sketch.excess_over(aim.level), drift);
  const std::size_t tilted = leaning.leans.size();
  double part = 1;
  for (double span = first; leaning.leans.size() < tilted + 10; span *= rung_ratio) {
    const double level = aim.level + drift * span;
    Lean lean{.share = 2 * part * std::sqrt(first / span),
              .rarest = std::clamp(span * sketch.rate_from(level), 1e-200, 1.0),
              .span = span,
              .horizon = 2 * span};
    leaning.leans.push_back(lean);
    leaning.cut_at = lean.horizon;
    part = (all > 0 ? sketch.excess_over(aim.level + drift * lean.horizon) / all : 0) +
           std::exp(-square(drift) * lean.horizon /
                    sketch.variance({YearTerms::open, sketch.ruinous(aim.level)}) / 2);
    part = std::min(part, 1.0);
    if (part < 2e-3 || sketch.events_a_year() * lean.horizon * rung_ratio > most_events) break;
  }
  leaning.leans.front().horizon = 2 * first;
  for (Lean& lean : leaning.leans) lean.horizon = std::min(lean.horizon, leaning.cut_at);
  leaning.duration = 3 * first;
}

}  // namespace

Aim first_aim(const RiskSketch& sketch, double level, double horizon) {
  return {level, sketch.rough_log_ruin(level, horizon), std::min(horizon, static_cast<double>(most_periods))};
}

bool lingers(const RiskSketch& sketch, const Aim& aim, double horizon) {
  if (std::isfinite(horizon) || sketch.cedant().rules.interest > 0) return false;
  return safe_surplus(sketch, aim) >
         30 * (aim.level + drift_of(sketch) * escape_time(sketch, aim.level, horizon));
}

Leaning crude_leaning(const RiskSketch& sketch, const Aim& aim, double horizon) {
  Leaning leaning;
  if (std::isfinite(horizon)) return leaning;
  leaning.safe_surplus = safe_surplus(sketch, aim);
  const double force = sketch.cedant().rules.interest;
  const double drift = std::max(drift_of(sketch), 0.0);
  leaning.duration =
      force > 0
          ? std::log1p(force * leaning.safe_surplus / (drift + force * sketch.ruinous(aim.level))) / force
          : leaning.safe_surplus / drift;
  return leaning;
}

Leaning lean_towards(const RiskSketch& sketch, std::span<const Aim> aims, double horizon) {
  Leaning leaning = crude_leaning(sketch, aims.back(), horizon);
  leaning.window = std::ceil(aims.back().span / most_periods);
  const bool has_rungs = lingers(sketch, aims.back(), horizon);
  for (const Aim& aim : aims) {
    (sketch.cedant().pays_by_claim() ? tilt_by_level : tilt_by_rarity)(leaning, sketch, aim, horizon);
    if (!has_rungs) add_large_claims(leaning, sketch, aim, horizon);
  }
  if (!sketch.cedant().pays_by_claim()) tilt_periods(leaning, sketch, aims.back());
  if (has_rungs) add_rungs(leaning, sketch, aims.back());
  double total = 0;
  for (const Lean& lean : leaning.leans) total += lean.share;
  for (Lean& lean : leaning.leans) lean.share /= total;
  return leaning;
}

double ruin_after_cut(const RiskSketch& sketch, const Leaning& leaning, double level) {
  if (std::isinf(leaning.cut_at)) return 0;
  const double drift = drift_of(sketch);
  return sketch.excess_over(level + drift * leaning.cut_at) / drift;
}

}  // namespace cramer
