#include "analytic/ruin/ladder_tilt.hpp"

#include <algorithm>

#include "analytic/ruin/lundberg.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// A tilt stays this far within the range of the generating function, which is infinite at its end.
constexpr double share_of_reach = 0.998;

/// The search for a tilt starts with steps of this much, over a mean claim.
constexpr double first_step = 0.1;

/// The best tilt under mixing is found to this many bits. Any tilt is unbiased, so few are needed.
constexpr int tilt_bits = 14;

/// Just under a half: two claims that are not big cannot exceed the surplus by themselves.
constexpr double least_big_share_of_surplus = 0.45;

/// Big claims are at most this many times as common as those above the surplus, which bounds a path's value
/// by that multiple of the answer.
constexpr double most_big_per_ruinous = 30;

/// Exponential tilting of a Pollaczek-Khinchine sum (docs/methods.md, "Ladder heights"). With m(r) a source's
/// tilted mass of heights and Λ its intensity, the sum goes on for ever once Σ Λ m(r) reaches the premium c.
/// A mixed Λ is tilted by exp(η m(r) Λ) to get there, and a ruined path then weighs about
/// exp(K(η) - η c - r u), where K(η) = ln E exp(η Σ Λ m(r)).
class LadderTheory {
 public:
  LadderTheory(const ClaimProcess& process, Cover cover, double cap)
      : premium_(cover.net_premium), cap_(std::min(cap, cover.retention)) {
    for (const EventSource& source : process.sources) {
      const Severity& claim = source.claims.front();
      Source& own = sources_.emplace_back(
          Source{{claim, cap_}, layer_mean(claim, cap_, cover.retention), source.background, {}});
      if (source.mixing) own.mixing.emplace(make_severity(*source.mixing), infinity);
      reach_ = std::min(reach_, share_of_reach * own.claim.reach());
      step_ = std::min({step_, first_step / own.claim(0).slope, reach_ / 4});
    }
  }

  /// The r at which the mean intensities make the sum go on for ever; 0 if they do untilted.
  [[nodiscard]] double root() const {
    return find_root_above([&](double r) { return tilted(masses(r), 0).load / premium_ - 1; }, 0, step_,
                           reach_);
  }

  /// With the intensities raised until the sum goes on for ever under r.
  [[nodiscard]] Tilt at(double r, double initial_surplus, bool mixed) const {
    const std::vector<double> mass = masses(r);
    const auto excess_load = [&](double eta) { return tilted(mass, eta).load / premium_ - 1; };
    double eta = mixed ? find_root_above(excess_load, 0, 0.01 / premium_, 1e15 / premium_) : 0;
    if (std::isnan(eta)) eta = 0;
    Tilt tilt{r, 0, {}, std::min(tilted(mass, eta).cumulant - eta * premium_ - r * initial_surplus, 0.0), 0};
    for (const double m : mass) tilt.mixing.push_back(eta * m);
    // The mean tilted height is the slope of the logarithm of the mass.
    const double nudge = 1e-3 * std::min(step_, reach_ / 1000);
    tilt.expected_claims =
        1 + initial_surplus * nudge / std::log(tilted(masses(r + nudge), 0).load / tilted(mass, 0).load);
    // A load of 1 - d has a weight near exp(η c d), and lasts n heights with chance exp(-n d stopping). This
    // keeps the few such paths that reach ruin from carrying the variance.
    tilt.stopping = r > 0 ? 0 : std::max(1 - eta * premium_ / tilt.expected_claims, 0.0);
    return tilt;
  }

 private:
  struct Source {
    CappedMgf claim;
    double beyond_cap;
    double background;
    std::optional<CappedMgf> mixing;
  };

  struct Tilted {
    double cumulant = 0;  ///< ln E exp(η Σ intensity mass).
    double load = 0;      ///< Its slope in η.
  };

  /// The integral of exp(r min(x, cap)) P(X > x) for each source.
  [[nodiscard]] std::vector<double> masses(double r) const {
    std::vector<double> result;
    result.reserve(sources_.size());
    for (const Source& source : sources_) {
      result.push_back((r == 0 ? source.claim(0).slope : source.claim(r).excess / r) +
                       (source.beyond_cap > 0 ? source.beyond_cap * std::exp(r * cap_) : 0));
    }
    return result;
  }

  [[nodiscard]] Tilted tilted(const std::vector<double>& mass, double eta) const {
    Tilted sum;
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      const Source& source = sources_[s];
      sum = {sum.cumulant + eta * mass[s] * source.background, sum.load + mass[s] * source.background};
      if (!source.mixing) continue;
      if (eta * mass[s] >= source.mixing->reach()) return {infinity, infinity};
      const Mgf mixing = (*source.mixing)(eta * mass[s]);
      if (!std::isfinite(mixing.slope)) return {infinity, infinity};
      sum = {sum.cumulant + std::log1p(mixing.excess),
             sum.load + mass[s] * mixing.slope / (1 + mixing.excess)};
    }
    return sum;
  }

  std::vector<Source> sources_;
  double premium_;
  double cap_;
  double reach_ = infinity;
  double step_ = infinity;
};

}  // namespace

std::optional<Tilt> ladder_tilt(const ClaimProcess& process, const RuinCell& cell, double cap) {
  const LadderTheory theory(process, cell.cover, cap);
  const double root = theory.root();
  if (std::isnan(root)) return std::nullopt;
  Tilt plain = theory.at(root, cell.initial_surplus, false);
  if (!process.has_mixing() || root == 0) return plain;
  const auto exponent = [&](double r) { return -theory.at(r, cell.initial_surplus, true).log_scale; };
  const Minimum inner = find_minimum(exponent, 0, root, tilt_bits);
  const double r = exponent(0) <= inner.value ? 0 : inner.at;
  return theory.at(r, cell.initial_surplus, true);
}

ClaimSplit split_claims(const ClaimProcess& process, const RuinCell& cell) {
  const bool ladder = std::isinf(cell.horizon);
  const double retention = cell.cover.retention;
  const auto rate_above = [&](double x) {
    if (ladder) return process.layer_rate(x, retention);
    double sum = 0;
    for (const EventSource& source : process.sources)
      sum += x < retention ? source.rate() * survival(source.claims.front(), x) : 0;
    return sum;
  };
  // A negative premium lowers the claim that it takes.
  const double surplus = std::max(
      cell.initial_surplus + (ladder ? 0 : std::min(cell.cover.net_premium, 0.0) * cell.horizon), 0.0);
  ClaimSplit split{
      std::max(least_big_share_of_surplus * surplus,
               invert_survival(rate_above, most_big_per_ruinous * rate_above(surplus), 0, surplus)),
      {}};
  const double cap = std::min(split.threshold, retention);
  if (ladder) {
    split.small = cap > 0 ? ladder_tilt(process, cell, cap) : std::nullopt;
    // Intensities that make ruin certain are counted among the paths without a big claim, so those must run.
    if (!split.small)
      split.small = Tilt{.mixing = std::vector<double>(process.sources.size()), .expected_claims = 1};
  } else {
    split.small =
        LundbergTheory(process, {cap, cell.cover.net_premium}).tilt(cell.initial_surplus, cell.horizon);
  }
  return split;
}

}  // namespace cramer
