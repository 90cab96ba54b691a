#pragma once

#include <vector>

#include <span>
#include "kernels/sampling/sampler.hpp"
#include "model/severities/atoms.hpp"
#include "numerics/constants.hpp"
#include "numerics/solvers.hpp"

namespace cramer {

/// The relative error allowed in the survival function of a tabulated law.
inline constexpr double piece_tolerance = 1e-10;

/// The relative error allowed in a value drawn from a law that is itself a table.
inline constexpr double knot_tolerance = 1e-5;

/// A sampler, and the factor by which its tilt multiplied the total probability.
struct Proposal {
  kernels::Sampler sampler;
  double mass = 1;
};

/// Cuts a distribution into polynomial pieces of its inverse, for the vector sampler.
///
/// For importance sampling, `log_tilt` is the logarithm of a monotone factor on the density. Each piece
/// takes the factor at its middle and carries minus its logarithm as a weight, so the likelihood ratio is
/// exact.
class PieceTable {
 public:
  explicit PieceTable(RealFunction log_tilt = {}) : log_tilt_(std::move(log_tilt)) {}

  /// From now on, leaves out all values above this one. Returns the cap to use, which lies just above it.
  double drop_above(double ceiling);

  /// A continuous law that starts at `low`. What lies above `cap` becomes an atom there. Its survival
  /// function is matched no closer than its `noise`.
  void add_continuous(double weight, const RealFunction& survival, double low, double cap, double noise = 0);

  /// The same for a survival function that is linear between `knots`. Values move by at most
  /// `knot_tolerance`.
  void add_knotted(double weight, const RealFunction& survival, std::span<const double> knots, double low,
                   double cap);
  /// The atoms above `floor`, each with `weight` times its probability.
  void add_atoms(double weight, const Atoms& atoms, double cap, double floor = -infinity);
  void add_uniform(double mass, double low, double high);
  void add_point(double mass, double x);

  /// Those of one continuous law are in ascending order.
  [[nodiscard]] const std::vector<kernels::Piece>& pieces() const { return pieces_; }

  /// The values that a piece stands for; none if it is a polynomial.
  [[nodiscard]] std::span<const double> atoms_of(const kernels::Piece& piece) const;

  /// If not, some piece stands for atoms of unequal probability.
  [[nodiscard]] bool atoms_equally_likely() const { return aliases_.empty(); }
  /// With `normalised`, the weights are whole likelihood ratios; without, they leave out the factor `mass`.
  Proposal finish(bool normalised = false) &&;

  /// A typical value of a piece.
  [[nodiscard]] double middle_of(const kernels::Piece& piece) const;
  /// The same values, with each piece's mass and log weight taken from `pieces`.
  [[nodiscard]] kernels::Sampler sampler_of(const std::vector<kernels::Piece>& pieces) const {
    return kernels::make_piece_sampler(pieces, atoms_, aliases_);
  }

 private:
  [[nodiscard]] double log_tilt(double x) const { return log_tilt_ ? log_tilt_(x) : 0; }
  [[nodiscard]] bool even_enough(double low, double high) const;
  void add(kernels::Piece piece, double middle);
  bool march(double weight, const RealFunction& survival, double low, double cap, double tolerance,
             double noise);

  RealFunction log_tilt_;
  double ceiling_ = infinity;
  std::vector<kernels::Piece> pieces_;
  std::vector<double> atoms_;
  std::vector<kernels::AtomAlias> aliases_;
};

}  // namespace cramer
