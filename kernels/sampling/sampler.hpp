#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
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

/// Walker's way to make equally likely places give unequal probabilities: a share of each goes to another
/// value.
struct AtomAlias {
  double own_share = 1;
  double other = 0;
};

std::vector<AtomAlias> make_aliases(std::span<const double> values, std::span<const double> masses);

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
  std::vector<AtomAlias> aliases;  ///< One for each atom, or none if each piece's are equally likely.

  /// The atom for which a value of -`position` stands.
  [[nodiscard]] double atom_at(double position) const {
    const auto index = static_cast<std::int64_t>(position);
    const double own = atoms[static_cast<std::size_t>(index)];
    if (aliases.empty()) return own;
    const AtomAlias alias = aliases[static_cast<std::size_t>(index)];
    return position - static_cast<double>(index) < alias.own_share ? own : alias.other;
  }
};

PieceSampler make_piece_sampler(const std::vector<Piece>& pieces, std::vector<double> atoms = {},
                                std::vector<AtomAlias> aliases = {});

/// Whole numbers from `first` on, by the alias method.
struct CountSampler {
  int slot_bits = 2;
  double first = 0;

  /// One word a slot: its alias in the top bits, and in the rest how many words go to the slot's own value.
  std::vector<std::uint64_t> slots;

  /// The value of a word, less `first`.
  [[nodiscard]] std::size_t pick(std::uint64_t word) const {
    const std::uint64_t slot = slots[word >> (64 - slot_bits)];
    // By a mask, since a branch would be guessed wrong for a third of the words.
    const std::uint64_t own = -static_cast<std::uint64_t>(word << slot_bits < slot << slot_bits);
    return (slot ^ ((slot ^ word) & own)) >> (64 - slot_bits);
  }
};

CountSampler make_count_sampler(double first, const std::vector<double>& masses);

/// Values with unequal probabilities.
struct WeightedSampler {
  CountSampler places;
  std::shared_ptr<const std::vector<double>> values;
};

/// Half a word gives a probability of at least this to a millionth of itself.
inline constexpr double least_chance_from_a_half = 0x1p-12;

/// Values whose probabilities were multiplied by exp(tilt x), so that a draw x has the log weight -tilt x.
/// The alias method picks them by the top half of a word.
struct TiltedAtomSampler {
  std::vector<std::uint32_t> thresholds;  ///< The halves of a slot below its threshold go to its own value.
  std::vector<double> values;             ///< For each slot, its alias and then its own value.
  double tilt = 0;

  /// A function from halves to values, small enough to stay in registers.
  [[nodiscard]] auto picker() const {
    return
        [limits = thresholds.data(), pairs = values.data(), slots = thresholds.size()](std::uint32_t half) {
          const std::size_t slot = half * slots >> 32;
          return pairs[2 * slot + static_cast<std::size_t>(half < limits[slot])];
        };
  }
};

/// `masses` are in proportion to the probabilities after the tilt.
TiltedAtomSampler make_tilted_atom_sampler(std::span<const double> values, std::span<const double> masses,
                                           double tilt);

using Sampler = std::variant<ExponentialSampler, GpdSampler, LognormalSampler, NormalSampler, AtomSampler,
                             SplicedSampler, PieceSampler, CountSampler, WeightedSampler, TiltedAtomSampler>;

}  // namespace cramer::kernels
