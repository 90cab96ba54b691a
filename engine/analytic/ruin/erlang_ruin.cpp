#include "analytic/ruin/erlang_ruin.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analytic/ruin/geometric_sum.hpp"
#include "analytic/ruin/lattice.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

constexpr double most_phases = 32;

struct Erlang {
  std::size_t phases;
  double rate;  ///< At which a phase ends, for each unit of premium income.
};

/// The probabilities of a Poisson count, until the rest is negligible.
std::vector<double> poisson_terms(double mean) {
  std::vector<double> terms{std::exp(-mean)};
  for (double n = 1; n <= mean || terms.back() > 1e-18; ++n) terms.push_back(terms.back() * mean / n);
  return terms;
}

/// The phase in which the surplus first reaches each level is a Markov chain in the level. When its last
/// phase ends a claim comes, and the surplus is back in a phase with the law `restart`, which is that of the
/// chain one claim above its start. Returns the chance of the last phase at each step.
std::vector<double> last_phase_by_level(Erlang waits, std::span<const double> claim_tails, double span) {
  const std::vector<double> jumps = poisson_terms(waits.rate * span);
  std::vector<double> start(waits.phases);
  start.front() = 1;
  std::vector<double> restart = start;
  std::vector<double> chances;
  for (double change = 1, rounds = 0; change > 1e-12 && rounds < 300; ++rounds) {
    heed_stop();
    std::vector<double> phase = start;
    std::vector<double> after_claim = start;
    chances.assign(1, phase.back());
    for (const double tail : claim_tails) {
      std::vector<double> moved = phase;
      std::vector<double> next(waits.phases);
      for (const double jump : jumps) {
        for (std::size_t i = 0; i < next.size(); ++i) next[i] += jump * moved[i];
        const double ended = moved.back();
        for (std::size_t i = next.size(); i-- > 0;)
          moved[i] = (i > 0 ? moved[i - 1] : 0) + ended * restart[i];
      }
      for (std::size_t i = 0; i < next.size(); ++i) after_claim[i] += tail * (next[i] - phase[i]);
      phase = next;
      chances.push_back(phase.back());
    }
    change = 0;
    for (std::size_t i = 0; i < restart.size(); ++i) change += std::abs(after_claim[i] - restart[i]);
    restart = after_claim;
  }
  return chances;
}

// By duality, claims come at x above the start, before the surplus first falls below it, with the density
// k(x) at which that chain's last phase ends. So a ladder height exceeds y with the probability ∫ k(x) P(X >
// x + y) dx.
LatticeValue ultimate_erlang_ruin(const Severity& claim, double retention, Erlang waits, std::size_t steps,
                                  double span, double allowance) {
  const auto phases = static_cast<double>(waits.phases);
  const double settling = std::ceil((30 + 1.5 * square(phases)) / waits.rate / span);
  const auto size = static_cast<double>(steps);
  const double work = size * (size + settling + 2000) + 6000 * settling * phases;
  if (work > allowance) return {};
  const auto reach = static_cast<std::size_t>(settling);
  const auto edge = [&](std::size_t j) { return std::min(static_cast<double>(j) * span, retention); };
  std::vector<double> claim_tails;
  for (std::size_t j = 0; j < steps + reach + 2; ++j)
    claim_tails.push_back(layer_mean(claim, edge(j), edge(j + 1)) / span);

  std::vector<double> density = last_phase_by_level(waits, std::span(claim_tails).first(reach), span);
  const double settled = density.back();
  for (std::size_t i = 0; i < reach; ++i) density[i] = ((density[i] + density[i + 1]) / 2 - settled) * span;
  density.pop_back();
  const auto beyond = [&](std::size_t j) {
    return waits.rate * std::transform_reduce(density.begin(), density.end(),
                                              claim_tails.begin() + static_cast<std::ptrdiff_t>(j),
                                              settled * layer_mean(claim, edge(j), retention));
  };
  const double chance = beyond(0);
  if (steps == 0) return {chance, 1e-10, 0, work};
  std::vector<double> tails;
  for (double before = chance; tails.size() <= steps;) {
    const double after = beyond(tails.size() + 1);
    tails.push_back((std::exchange(before, after) + after) / 2);
  }
  tails = geometric_sum_tails(tails, chance);
  return {(tails[steps - 1] + tails[steps]) / 2, 1e-9 * tails[steps], 0, work};
}

/// The transforms, in the claims' sum, of moving on by 0, 1, ... phases while so much income is earned.
std::vector<std::vector<Complex>> phase_moves(Erlang waits, double income,
                                              const std::vector<Complex>& claim) {
  std::vector moves(waits.phases, std::vector<Complex>(claim.size()));
  const std::vector<double> jumps = poisson_terms(waits.rate * income);
  for (std::size_t count = jumps.size(); count-- > 0;) {
    std::vector<Complex>& sums = moves[count % waits.phases];
    for (std::size_t k = 0; k < claim.size(); ++k) sums[k] = sums[k] * claim[k] + jumps[count];
  }
  return moves;
}

// The survivors' law of claims and phase goes forward in time. While the income stays within a step of the
// lattice the claims that can be borne stay the same, so each such stretch is one product of transforms and
// one cut.
LatticeValue finite_ruin(const ClaimProcess& one_claim, const RuinCell& cell, Erlang waits, double span,
                         double allowance) {
  const double start = cell.initial_surplus / span * (1 + 1e-12);
  const double end = start + cell.cover.net_premium * cell.horizon / span;
  const auto phases = static_cast<double>(waits.phases);
  const double work = (end - start + 20) * end * phases * (130 + 6 * phases);
  if (work > allowance) return {};
  const auto top = static_cast<std::size_t>(end);
  const std::size_t length = transform_length(3 * (top + 2));
  const Circle circle{length, -12 / static_cast<double>(length)};
  const LatticeLoss loss(one_claim, cell.cover.retention, span, top);
  std::vector<Complex> claim = loss.exponent(circle);
  for (Complex& value : claim) value += 1;

  std::vector survivors(waits.phases, std::vector<double>(1));
  survivors.front().front() = 1;
  std::vector<std::vector<Complex>> moves;
  for (double at = start, stretch = 0; at < end; at = std::floor(at) + 1) {
    heed_stop();
    if (const double own = std::min(std::floor(at) + 1, end) - at; own != stretch)
      moves = phase_moves(waits, (stretch = own) * span, claim);
    std::vector<std::vector<Complex>> before;
    for (const std::vector<double>& law : survivors) before.push_back(circle.evaluate(law));
    for (std::size_t to = 0; to < waits.phases; ++to) {
      std::vector<Complex> after(claim.size());
      for (std::size_t from = waits.phases; from-- > 0;) {
        // Those that come from a later phase have had one more claim.
        if (from == to) std::ranges::transform(after, claim, after.begin(), std::multiplies());
        const std::vector<Complex>& move = moves[(to + waits.phases - from) % waits.phases];
        for (std::size_t k = 0; k < claim.size(); ++k) after[k] += before[from][k] * move[k];
      }
      survivors[to] = circle.coefficients(after, static_cast<std::size_t>(at) + 1);
    }
  }
  double ruin = 1;
  for (const std::vector<double>& law : survivors) ruin -= std::accumulate(law.begin(), law.end(), 0.0);
  return {ruin, 1e-14 * (end - start + 20),
          loss.variance() * square(span) * (end - start) * span * waits.rate / phases, work};
}

}  // namespace

std::optional<Gamma> gamma_waits(const ClaimProcess& process) {
  const std::optional<Severity>& wait = process.sources.front().wait;
  if (!wait || process.sources.size() > 1 || wait->continuous.size() != 1 || !wait->discrete.empty())
    return std::nullopt;
  const Continuous& law = wait->continuous.front().law;
  if (const auto* exponential = std::get_if<Exponential>(&law)) return Gamma{1, exponential->mean};
  const auto* gamma = std::get_if<Gamma>(&law);
  return gamma != nullptr ? std::optional(*gamma) : std::nullopt;
}

Numeric erlang_ruin(const ClaimProcess& process, const RuinCell& cell, double budget) {
  const std::optional<Gamma> wait = gamma_waits(process);
  const Cover cover = cell.cover;
  if (!wait || wait->shape != std::floor(wait->shape) || wait->shape > most_phases || cover.net_premium <= 0)
    return Numeric::missing(WhyMissing::unsupported);
  const Erlang waits{static_cast<std::size_t>(wait->shape), 1 / (wait->scale * cover.net_premium)};
  const Severity& claim = process.sources.front().claims.front();
  if (std::isinf(cell.horizon)) {
    const auto solve = [&](std::size_t steps, double span, double allowance) {
      return ultimate_erlang_ruin(claim, cover.retention, waits, steps, span, allowance);
    };
    return refine_steps(solve, cell.initial_surplus,
                        std::min(process.mean_claim(cover.retention), 2 / waits.rate), budget);
  }
  const ClaimProcess one_claim{{{{claim}, 1, {}, {}}}};
  const double range = cell.initial_surplus + cover.net_premium * cell.horizon;
  return refine(
      [&](double span, double allowance) { return finite_ruin(one_claim, cell, waits, span, allowance); },
      aligned_span(one_claim, cover.retention, std::min(range / 100, 50 / waits.rate), range), budget,
      0.01 * square(cell.initial_surplus));
}

}  // namespace cramer
