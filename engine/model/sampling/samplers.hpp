#pragma once

#include <optional>

#include "model/frequencies/frequency.hpp"
#include "model/sampling/pieces.hpp"
#include "model/severities/severity.hpp"

namespace cramer {

/// The fastest vector sampler of a severity: a closed form if there is one, else a table of pieces.
kernels::Sampler make_sampler(const Severity& claim);

/// Of the atoms up to `ceiling`, of which there must be one.
kernels::Sampler make_atom_sampler(const Atoms& atoms, double ceiling = infinity);

/// A table of all counts that can come up.
kernels::Sampler make_count_sampler(const Frequency& frequency);

/// Adds the pieces of min(X, cap), which have this share of the probability.
void add_severity(PieceTable& table, const Severity& claim, double share, double cap);

/// The pieces of min(X, cap), with its density multiplied by exp(log_tilt(x)).
/// Values above `ceiling` are left out.
PieceTable tabulate(const Severity& claim, double cap, RealFunction log_tilt = {}, double ceiling = infinity);

/// min(X, cap) with its probabilities multiplied by exp(tilt x), if X has nothing but atoms and none of them
/// comes out rare. Drawing is then quicker than from pieces. The weights leave out the factor `mass`.
std::optional<Proposal> tilt_atoms(const Severity& claim, double cap, double tilt);

/// The pieces, and the sampler, of min(X, cap) given that X exceeds `floor`, which it must be able to.
PieceTable tabulate_above(const Severity& claim, double floor, double cap, RealFunction log_tilt = {},
                          double ceiling = infinity);
kernels::Sampler make_sampler_above(const Severity& claim, double floor, double cap);

/// The pieces of the ladder height of min(X, cap), whose density is proportional to P(X > x) below the cap.
PieceTable tabulate_ladder_heights(const Severity& claim, double cap, RealFunction log_tilt = {},
                                   double ceiling = infinity);

}  // namespace cramer
