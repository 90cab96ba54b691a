#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/courses/courses.hpp"
#include "model/events/event_table.hpp"
#include "model/frequencies/count_law.hpp"
#include "model/sampling/pieces.hpp"

namespace cramer {

/// The logarithm of the factor by which a lean makes a value of some line more common.
using LogFactor = std::function<double(std::size_t lean, std::size_t line, double value)>;

/// A law cut into bins, within each of which every lean's factor is constant. So a course's likelihood under
/// any lean is exact for the law that is drawn.
struct BinnedLaw {
  std::vector<kernels::Sampler> samplers;  ///< By lean.
  std::vector<double> chances;             ///< The true ones, by bin.
  std::size_t first = 0;                   ///< The place of its first row.

  /// The mean of exp(strength log factor) - 1, at `count` strengths that step evenly from 1/count to 1.
  [[nodiscard]] std::vector<double> excesses(const kernels::Bins& bins, std::size_t lean,
                                             std::size_t count) const;
};

/// Whether the rows hold whole likelihood ratios. If not, a Poisson intensity must be raised by their mean.
enum class Rows : std::uint8_t { ratios, factors };

/// Adds laws to a table of bins.
class Binner {
 public:
  struct Share {
    double share;
    const Severity* law;
    std::size_t line;
  };

  Binner(kernels::Bins& bins, std::size_t leans);

  BinnedLaw add(std::span<const Share> parts, const LogFactor& log_factor, Rows rows);
  BinnedLaw add(const CountWindow& counts, const LogFactor& log_factor);
  /// Its samplers give the number of a row of the table, which is also the value that `log_factor` gets.
  BinnedLaw add(const EventTable& table, const LogFactor& log_factor);

 private:
  void add_row(BinnedLaw& law, double chance, std::size_t line, double value, const LogFactor& log_factor);
  /// The masses of a lean's bins.
  std::vector<double> lean_masses(const BinnedLaw& law, std::size_t lean, Rows rows);
  void make_samplers(BinnedLaw& law, const PieceTable& table, Rows rows);

  kernels::Bins& bins_;
};

}  // namespace cramer
