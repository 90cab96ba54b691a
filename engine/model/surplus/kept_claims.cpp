#include "model/surplus/kept_claims.hpp"

#include <algorithm>

#include "model/severities/modifiers.hpp"

namespace cramer {
namespace {

/// Where the function is flat, a continuous law becomes an atom.
void add_piece(const Part<Continuous>& part, const BrokenRamp::Piece& piece,
               std::vector<Part<Severity>>& parts, std::vector<WeightedValue>& atoms) {
  double flat_from = piece.low;
  const auto end_flat = [&](double to) {
    const double chance = part.weight * (survival_of(part.law, flat_from) - survival_of(part.law, to));
    if (to > flat_from && chance > 0) atoms.push_back({piece.ramp(flat_from), chance});
  };
  for (const Ramp::Rise& rise : piece.ramp.rises()) {
    const double from = std::max(rise.from, piece.low);
    const double to = std::min(rise.to, piece.high);
    if (from >= to) continue;
    end_flat(from);
    flat_from = to;
    if (const auto stretch = stretch_of(part.law, from, to, rise.slope, rise.value - rise.slope * rise.from))
      parts.push_back({part.weight * stretch->weight, make_severity(stretch->law)});
  }
  end_flat(piece.high);
}

}  // namespace

Severity kept_claims(const Severity& claim, const BrokenRamp& kept) {
  if (kept.is_proportional() && kept(1) > 0) return modify(claim, {.factor = kept(1)});
  std::vector<Part<Severity>> parts;
  std::vector<WeightedValue> atoms;
  for (const Part<Continuous>& part : claim.continuous) {
    for (const BrokenRamp::Piece& piece : kept.pieces()) add_piece(part, piece, parts, atoms);
  }
  for (const auto& [weight, law] : claim.discrete) {
    for (std::size_t i = 0; i < law.values().size(); ++i)
      atoms.push_back({kept(law.values()[i]), weight * law.chance(i)});
  }
  double chance = 0;
  for (const WeightedValue& atom : atoms) chance += atom.weight;
  if (chance > 0) parts.push_back({chance, weighted_severity(std::move(atoms))});
  return mixture(parts);
}

}  // namespace cramer
