#include "kernels/sampler.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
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

}  // namespace

PieceSampler make_piece_sampler(const std::vector<Piece>& pieces, std::vector<double> atoms) {
  const std::size_t slots = std::bit_ceil(std::max<std::size_t>(pieces.size(), 4));
  PieceSampler sampler{.slot_bits = std::countr_zero(slots),
                       .thresholds = std::vector<std::uint64_t>(slots),
                       .rows = std::vector<PieceSampler::Row>(2 * slots),
                       .atoms = std::move(atoms)};
  const auto fill = [&](std::size_t slot, double share, const Piece& below, const Piece& above) {
    const double words = std::ldexp(1, 64 - sampler.slot_bits);
    const double threshold = std::round(share * words);
    sampler.thresholds[slot] = (slot << (64 - sampler.slot_bits)) + static_cast<std::uint64_t>(threshold);
    sampler.rows[2 * slot] = make_row(above, words - threshold);
    sampler.rows[2 * slot + 1] = make_row(below, -threshold);
  };

  // Vose's construction. Every piece gets its share of the 2^64 words to the nearest one.
  double total = 0;
  for (const Piece& piece : pieces) total += piece.mass;
  std::vector<double> share(slots);
  std::vector<std::size_t> small;
  std::vector<std::size_t> large;
  for (std::size_t i = 0; i < slots; ++i) {
    if (i < pieces.size()) share[i] = pieces[i].mass / total * static_cast<double>(slots);
    (share[i] < 1 ? small : large).push_back(i);
  }
  while (!small.empty() && !large.empty()) {
    const std::size_t slot = small.back();
    const std::size_t donor = large.back();
    small.pop_back();
    fill(slot, share[slot], pieces[slot < pieces.size() ? slot : donor], pieces[donor]);
    share[donor] = (share[donor] + share[slot]) - 1;
    if (share[donor] < 1) {
      large.pop_back();
      small.push_back(donor);
    }
  }
  // What is left has a share of 1, up to rounding.
  for (const auto& rest : {small, large}) {
    for (const std::size_t slot : rest) fill(slot, 1, pieces[slot], pieces[slot]);
  }
  return sampler;
}

}  // namespace cramer::kernels
