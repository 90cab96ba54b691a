#pragma once

#include <span>

#include "analytic/courses/risk_sketch.hpp"

namespace cramer {

/// A ruin that the leans should make common, as far as it is known.
struct Aim {
  double level;
  double log_probability;
  double span;  ///< Most of it has happened by then.
};

/// From the sketch alone.
Aim first_aim(const RiskSketch& sketch, double level, double horizon);

/// True if ultimate ruin can come so late, from so large a claim, that no surplus is safe within reach.
bool lingers(const RiskSketch& sketch, const Aim& aim, double horizon);

/// The true law. For an infinite horizon it ends a course at a surplus from which ruin is ten million times
/// rarer than the aim.
Leaning crude_leaning(const RiskSketch& sketch, const Aim& aim, double horizon);

/// The true law, and a lean for each way in which one of the aims could come about. The last aim is the
/// rarest.
Leaning lean_towards(const RiskSketch& sketch, std::span<const Aim> aims, double horizon);

/// The chance of ruin after `Leaning::cut_at`. By then the surplus is close to its mean and only one huge
/// claim can ruin it, so this is the claims' yearly excess over that surplus, divided by the drift.
double ruin_after_cut(const RiskSketch& sketch, const Leaning& leaning, double level);

}  // namespace cramer
