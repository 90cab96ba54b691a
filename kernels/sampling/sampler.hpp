#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <variant>
#include <vector>

namespace cramer::kernels {

// A sampler turns one 64-bit word into one value. In the three closed forms small words give large values.

struct ExponentialSampler {
  double mean;
};

/// Generalised Pareto with a shape other than 0.
struct GpdSampler {
  double shape;
  double scale;
  double location;
};

struct LognormalSampler {
  double meanlog;
  double sdlog;
};

/// Standard normal.
struct NormalSampler {};

/// Equally likely values.
struct AtomSampler {
  std::shared_ptr<const std::vector<double>> values;
};

/// Generalised Pareto with probability `tail_share`, which is below 1, and otherwise one of the atoms.
struct SplicedSampler {
  AtomSampler body;
  GpdSampler tail;
  double tail_share;
};

inline constexpr std::size_t piece_terms = 7;

/// Part of a distribution: with probability proportional to `mass` the value is a polynomial in a uniform
/// number on [0, 1]. A negative value -y stands for `atoms[floor(y)]`, so one piece can cover many atoms.
struct Piece {
  double mass = 0;
  std::array<double, piece_terms> coefficients{};  ///< Constant term first.
  double log_weight = 0;                           ///< Reported with each draw, for importance sampling.
};

/// Any distribution, as pieces picked by Walker's alias method. The top bits of a word pick a slot; the rest
/// pick one of the slot's two pieces and the place within it.
struct PieceSampler {
  /// A piece's polynomial in the distance from its slot's threshold, then its log weight.
  struct alignas(64) Row {
    std::array<double, piece_terms + 1> values;
  };

  int slot_bits = 1;
  std::vector<std::uint64_t> thresholds;  ///< The first word of each slot's upper piece.
  std::vector<Row> rows;  ///< For each slot, the piece above the threshold and the piece below it.
  std::vector<double> atoms;
};

PieceSampler make_piece_sampler(const std::vector<Piece>& pieces, std::vector<double> atoms = {});

/// Whole numbers from `first` on, by the alias method.
struct CountSampler {
  int slot_bits = 2;
  double first = 0;

  /// One word a slot: its alias in the top bits, and in the rest how many words go to the slot's own value.
  std::vector<std::uint64_t> slots;
};

CountSampler make_count_sampler(double first, const std::vector<double>& masses);

using Sampler = std::variant<ExponentialSampler, GpdSampler, LognormalSampler, NormalSampler, AtomSampler,
                             SplicedSampler, PieceSampler, CountSampler>;

}  // namespace cramer::kernels
