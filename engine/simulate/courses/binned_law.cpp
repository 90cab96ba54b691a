#include "simulate/courses/binned_law.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/sampling/samplers.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
std::vector<double> BinnedLaw::excesses(const kernels::Bins& bins, std::size_t lean,
                                        std::size_t count) const {
  heed_stop();
  std::vector<double> sums(count);
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  for (std::size_t bin = 0; bin < chances.size(); ++bin) {
    const double step =
        std::expm1(bins.rows[first + bin * bins.stride() + lean] / static_cast<double>(count));
    const double chance = chances[bin] / total;
    double excess = 0;
    for (double& sum : sums) sum += chance * (excess += step * (1 + excess));
  }
  return sums;
}

Binner::Binner(kernels::Bins& bins, std::size_t leans) : bins_(bins) {
  bins.leans = leans;
  bins.rows.assign(bins.stride(), 0);
}

void Binner::add_row(BinnedLaw& law, double chance, std::size_t line, double value,
                     const LogFactor& log_factor) {
  const std::size_t row = bins_.rows.size();
  if (law.chances.empty()) law.first = row;
  law.chances.push_back(chance);
  bins_.rows.resize(row + bins_.stride());
  for (std::size_t lean = 0; lean < bins_.leans; ++lean)
    bins_.rows[row + lean] = log_factor(lean, line, value);
  bins_.rows[row + bins_.leans] = static_cast<double>(line);
}

std::vector<double> Binner::lean_masses(const BinnedLaw& law, std::size_t lean, Rows rows) {
  const auto log_factor = [&](std::size_t bin) -> double& {
    return bins_.rows[law.first + bin * bins_.stride() + lean];
  };
  std::vector<double> masses(law.chances.size());
  for (std::size_t bin = 0; bin < masses.size(); ++bin)
    masses[bin] = std::log(law.chances[bin]) + log_factor(bin);
  const double greatest = std::ranges::max(masses);
  for (double& mass : masses) mass = std::exp(mass - greatest);
  const double log_mean = greatest + std::log(std::accumulate(masses.begin(), masses.end(), 0.0) /
                                              std::accumulate(law.chances.begin(), law.chances.end(), 0.0));
  for (std::size_t bin = 0; rows == Rows::ratios && bin < masses.size(); ++bin) log_factor(bin) -= log_mean;
  return masses;
}

void Binner::make_samplers(BinnedLaw& law, const PieceTable& table, Rows rows) {
  std::vector<kernels::Piece> pieces = table.pieces();
  for (std::size_t lean = 0; lean < bins_.leans; ++lean) {
    const std::vector<double> masses = lean_masses(law, lean, rows);
    for (std::size_t bin = 0; bin < pieces.size(); ++bin) {
      pieces[bin].mass = masses[bin];
      pieces[bin].log_weight = static_cast<double>(law.first + bin * bins_.stride());
    }
    law.samplers.push_back(table.sampler_of(pieces));
  }
}

BinnedLaw Binner::add(std::span<const Share> parts, const LogFactor& log_factor, Rows rows) {
  // Pieces are cut finely enough, and far enough out, for the strongest of the leans.
  std::size_t line = 0;
  PieceTable table([&](double value) {
    double strongest = 0;
    for (std::size_t lean = 0; lean < bins_.leans; ++lean)
      strongest = std::max(strongest, std::abs(log_factor(lean, line, value)));
    return strongest;
  });
  BinnedLaw law;
  for (const Share& part : parts) {
    line = part.line;
    if (part.share > 0) add_severity(table, *part.law, part.share, infinity);
    for (const kernels::Piece& piece : std::span(table.pieces()).subspan(law.chances.size()))
      add_row(law, std::exp(std::log(piece.mass) + piece.log_weight), line, table.middle_of(piece),
              log_factor);
  }
  make_samplers(law, table, rows);
  return law;
}

BinnedLaw Binner::add(const CountWindow& counts, const LogFactor& log_factor) {
  PieceTable table;
  for (std::size_t i = 0; i < counts.probabilities.size(); ++i)
    table.add_point(counts.probabilities[i], counts.first + static_cast<double>(i));
  BinnedLaw law;
  for (const kernels::Piece& piece : table.pieces())
    add_row(law, piece.mass, 0, table.middle_of(piece), log_factor);
  make_samplers(law, table, Rows::ratios);
  return law;
}

BinnedLaw Binner::add(const EventTable& table, const LogFactor& log_factor) {
  BinnedLaw law;
  for (std::size_t row = 0; row < table.rates.size(); ++row)
    add_row(law, table.rates[row], 0, static_cast<double>(row), log_factor);
  for (std::size_t lean = 0; lean < bins_.leans; ++lean)
    law.samplers.emplace_back(kernels::make_count_sampler(0, lean_masses(law, lean, Rows::factors)));
  return law;
}

}  // namespace cramer
