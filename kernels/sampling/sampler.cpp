#include "kernels/sampling/sampler.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace cramer::kernels {
namespace {

/// Rewrites a piece for an argument that runs from 0 to `span` in place of 0 to 1.
PieceSampler::Row make_row(const Piece& piece, double span) {
  PieceSampler::Row row{};
  const double step = std::abs(span) < 1 ? 0 : 1 / span;
  double factor = 1;
  for (std::size_t i = 0; i < piece_terms; ++i, factor *= step) {
    const double coefficient = piece.coefficients[i] * factor;
    row.values[i] = std::abs(coefficient) < std::numeric_limits<double>::min() ? 0 : coefficient;
  }
  row.values.back() = piece.log_weight;
  return row;
}

struct AliasTable {
  int slot_bits;
  std::vector<std::uint64_t>
      kept;  ///< The words at the start of each slot that go to the slot's own outcome.
  std::vector<std::size_t> aliases;  ///< The outcome of the others.

  [[nodiscard]] std::uint64_t slot_words() const { return std::uint64_t{1} << (64 - slot_bits); }
  [[nodiscard]] std::uint64_t threshold(std::size_t slot) const { return slot * slot_words() + kept[slot]; }
};

/// Vose's construction, with a slot for each share. `fill(slot, share, donor)` gives the rest of a slot to
/// another outcome. A slot that is never filled has a share of 1, up to rounding.
template <class Fill>
void pair_slots(std::vector<double> shares, Fill fill) {
  const double scale =
      static_cast<double>(shares.size()) / std::accumulate(shares.begin(), shares.end(), 0.0);
  std::vector<std::size_t> small;
  std::vector<std::size_t> large;
  for (std::size_t i = 0; i < shares.size(); ++i) ((shares[i] *= scale) < 1 ? small : large).push_back(i);
  while (!small.empty() && !large.empty()) {
    const std::size_t slot = small.back();
    const std::size_t donor = large.back();
    small.pop_back();
    fill(slot, shares[slot], donor);
    shares[donor] = (shares[donor] + shares[slot]) - 1;
    if (shares[donor] < 1) {
      large.pop_back();
      small.push_back(donor);
    }
  }
}

/// Every outcome gets its share of the 2^64 words to the nearest one.
AliasTable make_alias_table(std::vector<double> shares) {
  const std::size_t slots = std::bit_ceil(std::max<std::size_t>(shares.size(), 4));
  shares.resize(slots);
  AliasTable table{std::countr_zero(slots), std::vector<std::uint64_t>(slots),
                   std::vector<std::size_t>(slots)};
  std::iota(table.aliases.begin(), table.aliases.end(), 0);
  pair_slots(std::move(shares), [&](std::size_t slot, double share, std::size_t donor) {
    table.kept[slot] =
        static_cast<std::uint64_t>(std::round(share * static_cast<double>(table.slot_words())));
    table.aliases[slot] = donor;
  });
  return table;
}

}  // namespace

std::vector<AtomAlias> make_aliases(std::span<const double> values, std::span<const double> masses) {
  std::vector<AtomAlias> aliases(values.size());
  pair_slots({masses.begin(), masses.end()}, [&](std::size_t slot, double share, std::size_t donor) {
    aliases[slot] = {share, values[donor]};
  });
  return aliases;
}

PieceSampler make_piece_sampler(const std::vector<Piece>& pieces, std::vector<double> atoms,
                                std::vector<AtomAlias> aliases) {
  if (!aliases.empty()) aliases.resize(atoms.size());
  std::vector<double> masses(pieces.size());
  std::ranges::transform(pieces, masses.begin(), &Piece::mass);
  const AliasTable table = make_alias_table(std::move(masses));
  PieceSampler sampler{table.slot_bits, {}, {}, std::move(atoms), std::move(aliases)};
  for (std::size_t slot = 0; slot < table.kept.size(); ++slot) {
    sampler.thresholds.push_back(table.threshold(slot));
    sampler.rows.push_back(
        make_row(pieces.at(table.aliases[slot]), static_cast<double>(table.slot_words() - table.kept[slot])));
    sampler.rows.push_back(slot < pieces.size()
                               ? make_row(pieces[slot], -static_cast<double>(table.kept[slot]))
                               : PieceSampler::Row());
  }
  return sampler;
}

TiltedAtomSampler make_tilted_atom_sampler(std::span<const double> values, std::span<const double> masses,
                                           double tilt) {
  TiltedAtomSampler sampler{std::vector<std::uint32_t>(values.size()), {}, tilt};
  for (const double value : values) sampler.values.insert(sampler.values.end(), 2, value);
  const double slot_halves = 0x1p32 / static_cast<double>(values.size());
  pair_slots({masses.begin(), masses.end()}, [&](std::size_t slot, double share, std::size_t donor) {
    // A slot starts at the first whole number from its edge on.
    const double start = std::ceil(static_cast<double>(slot) * slot_halves);
    sampler.thresholds[slot] =
        static_cast<std::uint32_t>(std::min(start + std::round(share * slot_halves), 0x1p32 - 1));
    sampler.values[2 * slot] = values[donor];
  });
  return sampler;
}

CountSampler make_count_sampler(double first, const std::vector<double>& masses) {
  const AliasTable table = make_alias_table(masses);
  CountSampler sampler{table.slot_bits, first, {}};
  for (std::size_t slot = 0; slot < table.kept.size(); ++slot) {
    const bool keeps_all = table.kept[slot] >= table.slot_words();
    sampler.slots.push_back(keeps_all ? slot * table.slot_words()
                                      : table.aliases[slot] * table.slot_words() + table.kept[slot]);
  }
  return sampler;
}

}  // namespace cramer::kernels
