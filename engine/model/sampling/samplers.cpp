#include "model/sampling/samplers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "model/frequencies/count_law.hpp"

namespace cramer {

namespace {

/// `survival` is that of the law, or of the law above some floor.
void add_law(PieceTable& table, const Continuous& law, double weight, const RealFunction& survival,
             double low, double cap) {
  if (const auto* tabulated = std::get_if<Tabulated>(&law))
    return table.add_knotted(weight, survival, tabulated->knots(), low, cap);
  const double noise = extent_of(law).noise;
  table.add_continuous(weight, survival, low, cap, noise > 0 ? noise / survival_of(law, low) : 0);
}

}  // namespace

kernels::Sampler make_atom_sampler(const Atoms& atoms, double ceiling) {
  const auto kept = static_cast<std::ptrdiff_t>(atoms.count_up_to(ceiling));
  const std::vector<double>& all = atoms.values();
  auto values = kept == std::ssize(all)
                    ? atoms.shared_values()
                    : std::make_shared<const std::vector<double>>(all.begin(), all.begin() + kept);
  if (atoms.equally_likely()) return kernels::AtomSampler{std::move(values)};
  return kernels::WeightedSampler{
      kernels::make_count_sampler(0, {atoms.chances().begin(), atoms.chances().begin() + kept}),
      std::move(values)};
}

kernels::Sampler make_sampler(const Severity& claim) {
  if (claim.continuous.empty() && claim.discrete.size() == 1)
    return make_atom_sampler(claim.discrete.front().law);
  if (claim.continuous.size() == 1 && claim.discrete.size() <= 1) {
    const auto formula = [](const auto& family) -> std::optional<kernels::Sampler> {
      if constexpr (requires { closed_sampler(family); }) return closed_sampler(family);
      return std::nullopt;
    };
    const auto& [share, law] = claim.continuous.front();
    if (std::optional<kernels::Sampler> closed = std::visit(formula, law)) {
      if (claim.discrete.empty()) return *std::move(closed);
      if (const auto* tail = std::get_if<kernels::GpdSampler>(&*closed);
          tail != nullptr && share < 0.999 && claim.discrete.front().law.equally_likely())
        return kernels::SplicedSampler{{claim.discrete.front().law.shared_values()}, *tail, share};
    }
  }
  return tabulate(claim, infinity).finish().sampler;
}

kernels::Sampler make_count_sampler(const Frequency& frequency) {
  const CountWindow window = count_window(frequency);
  return kernels::make_count_sampler(window.first, window.probabilities);
}

void add_severity(PieceTable& table, const Severity& claim, double share, double cap) {
  for (const auto& part : claim.continuous) {
    const Extent range = extent_of(part.law);
    add_law(
        table, part.law, share * part.weight, [&](double x) { return survival_of(part.law, x); }, range.low,
        std::min(cap, range.high));
  }
  for (const auto& [weight, law] : claim.discrete) table.add_atoms(share * weight, law, cap);
}

PieceTable tabulate(const Severity& claim, double cap, RealFunction log_tilt, double ceiling) {
  PieceTable table(std::move(log_tilt));
  add_severity(table, claim, 1, std::min(cap, table.drop_above(ceiling)));
  return table;
}

std::optional<Proposal> tilt_atoms(const Severity& claim, double cap, double tilt) {
  if (!claim.continuous.empty() || claim.discrete.size() != 1) return std::nullopt;
  const Atoms& atoms = claim.discrete.front().law;
  std::vector<double> values;
  std::vector<double> masses;
  const auto add = [&](double value, double chance) {
    if (values.empty() || values.back() != value) {
      values.push_back(value);
      masses.push_back(0);
    }
    masses.back() += chance * std::exp(tilt * value);
  };
  for (std::size_t i = 0, below = atoms.count_up_to(cap); i < below; ++i) {
    add(atoms.values()[i], atoms.chance(i));
    if (static_cast<double>(values.size()) * kernels::least_chance_from_a_half > 1) return std::nullopt;
  }
  if (const double above = atoms.survival(cap); above > 0) add(cap, above);
  const double mass = std::reduce(masses.begin(), masses.end());
  if (!std::isnormal(mass) || std::ranges::min(masses) < kernels::least_chance_from_a_half * mass)
    return std::nullopt;
  return Proposal{kernels::make_tilted_atom_sampler(values, masses, tilt), mass};
}

PieceTable tabulate_above(const Severity& claim, double floor, double cap, RealFunction log_tilt,
                          double ceiling) {
  PieceTable table(std::move(log_tilt));
  cap = std::min(cap, table.drop_above(ceiling));
  const double total = survival(claim, floor);
  for (const auto& part : claim.continuous) {
    const Extent range = extent_of(part.law);
    const double own = survival_of(part.law, floor);
    if (own == 0) continue;
    add_law(
        table, part.law, part.weight * own / total,
        [&](double x) { return survival_of(part.law, std::max(x, floor)) / own; }, std::max(range.low, floor),
        std::min(cap, range.high));
  }
  for (const auto& [weight, law] : claim.discrete) table.add_atoms(weight / total, law, cap, floor);
  return table;
}

kernels::Sampler make_sampler_above(const Severity& claim, double floor, double cap) {
  return tabulate_above(claim, floor, cap).finish().sampler;
}

PieceTable tabulate_ladder_heights(const Severity& claim, double cap, RealFunction log_tilt, double ceiling) {
  PieceTable table(std::move(log_tilt));
  const double end = std::min(cap, table.drop_above(ceiling));
  const double total = limited_mean(claim, cap);
  for (const auto& part : claim.continuous) {
    const double own = layer_mean_of(part.law, 0, cap);
    table.add_continuous(
        part.weight * own / total, [&](double x) { return layer_mean_of(part.law, x, cap) / own; }, 0,
        std::min(end, extent_of(part.law).high), extent_of(part.law).noise);
  }
  // Between neighbouring atoms the density is flat.
  for (const auto& [weight, law] : claim.discrete) {
    double low = 0;
    for (const double value : law.values()) {
      const double high = std::min(value, end);
      if (high > low) table.add_uniform(weight * law.survival(low) * (high - low) / total, low, high);
      low = high;
    }
  }
  return table;
}

}  // namespace cramer
