#include "simulate/ruin/path_law.hpp"

#include <numeric>
#include "model/frequencies/count_law.hpp"
#include "model/sampling/samplers.hpp"

namespace cramer {
namespace {

/// Floors that keep an intensity and a stopping time finite where the true values underflow. No
/// probability that can be reported is so small.
constexpr double least_proposal_mass = 1e-100;
constexpr double least_stopping_rate = 1e-250;

/// A horizon that ends before any claim can arrive.
constexpr double before_the_start = -1;

const kernels::Sampler& run_durations() {
  static const kernels::Sampler sampler = make_sampler(make_severity(Gamma{kernels::run_length, 1}));
  return sampler;
}

kernels::YearlyCounts yearly_counts(const Frequency& frequency) {
  auto [first, chances] = count_window(frequency);
  const double none = first == 0 ? chances.front() : 0;
  if (first == 0) chances.erase(chances.begin());
  if (chances.empty()) return {kernels::make_count_sampler(1, {1}), 1e-100};
  const double some = std::accumulate(chances.begin(), chances.end(), 0.0);
  return {kernels::make_count_sampler(std::max(first, 1.0), chances),
          none < 0.5 ? -std::log(none) : -std::log1p(-some)};
}

/// A source with its true arrivals and no claims yet.
PathLaw::Source arrivals_of(const EventSource& source) {
  PathLaw::Source result;
  result.background = source.background;
  if (source.wait) result.waits = make_sampler(*source.wait);
  if (source.yearly) result.yearly = yearly_counts(*source.yearly);
  if (source.mixing) result.mixing = make_sampler(make_severity(*source.mixing));
  return result;
}

/// For Poisson arrivals, raising the intensity by the proposal's mass cancels that mass in each claim's
/// weight.
void add_claim(PathLaw::Source& source, Proposal proposal) {
  source.claims.push_back(std::move(proposal.sampler));
  if (!source.waits) source.intensity_ratio *= std::max(proposal.mass, least_proposal_mass);
}

void add_claim(PathLaw::Source& source, PieceTable table) {
  add_claim(source, std::move(table).finish(source.waits.has_value()));
}

void add_heights(PathLaw::Source& source, const Severity& claim, Cover cover, const RealFunction& log_tilt,
                 double ceiling) {
  const double mean_claim = limited_mean(claim, cover.retention);
  source.ladder_factor = mean_claim / cover.net_premium;
  if (mean_claim == 0) return source.claims.push_back(make_sampler(constant_severity(0)));
  add_claim(source, tabulate_ladder_heights(claim, cover.retention, log_tilt, ceiling));
  source.dropped = layer_mean(claim, ceiling, cover.retention) / mean_claim;
}

RealFunction linear(double slope) {
  return [slope](double x) { return slope * x; };
}

}  // namespace

PathLaw plain_law(const ClaimProcess& process) {
  PathLaw law;
  for (const EventSource& source : process.sources) {
    PathLaw::Source& own = law.sources.emplace_back(arrivals_of(source));
    for (const Severity& claim : source.claims) own.claims.push_back(make_sampler(claim));
  }
  return law;
}

PathLaw tilted_law(const ClaimProcess& process, Cover cover, const Tilt& tilt, bool ladder, double ceiling) {
  PathLaw law{.sources = {},
              .weighted = true,
              .ladder_tilted = ladder,
              .stopping = tilt.stopping,
              .ladder_stages = ladder ? 1U : 0U};
  for (const EventSource& source : process.sources) {
    PathLaw::Source own;
    own.background = source.background;
    if (source.wait) own.waits = tabulate(*source.wait, infinity, linear(-tilt.waits)).finish(true).sampler;
    if (source.mixing) {
      own.mixing = tabulate(make_severity(*source.mixing), infinity, linear(tilt.mixing[law.sources.size()]))
                       .finish(true)
                       .sampler;
    }
    if (ladder) {
      add_heights(own, source.claims.front(), cover, linear(tilt.claims), ceiling);
    } else {
      for (const Severity& claim : source.claims) {
        std::optional<Proposal> atoms;
        if (!own.waits && ceiling >= cover.retention) atoms = tilt_atoms(claim, cover.retention, tilt.claims);
        atoms ? add_claim(own, *std::move(atoms))
              : add_claim(own, tabulate(claim, cover.retention, linear(tilt.claims), ceiling));
      }
      if (ceiling < cover.retention) own.dropped = survival(source.claims.front(), ceiling);
    }
    law.sources.push_back(std::move(own));
  }
  return law;
}

PathLaw importance_law(const ClaimProcess& process, double retention, const RealFunction& log_tilt) {
  if (!log_tilt) return plain_law(process);
  PathLaw law{.sources = {}, .weighted = true};
  for (const EventSource& source : process.sources) {
    add_claim(law.sources.emplace_back(arrivals_of(source)),
              tabulate(source.claims.front(), retention, log_tilt));
  }
  return law;
}

PathLaw ladder_law(const ClaimProcess& process, Cover cover, std::size_t stages,
                   const RealFunction& log_tilt) {
  PathLaw law{.sources = {}, .weighted = static_cast<bool>(log_tilt), .ladder_stages = stages};
  for (const EventSource& source : process.sources) {
    add_heights(law.sources.emplace_back(arrivals_of(source)), source.claims.front(), cover, log_tilt,
                infinity);
  }
  return law;
}

PathBlock::PathBlock(const kernels::Simd& simd, const PathLaw& law, kernels::PathRange range, double horizon)
    : law_(law), intensities_(law.sources.size()) {
  paths_.range = range;
  for (std::size_t s = 0; s < law.sources.size(); ++s) {
    const PathLaw::Source& source = law.sources[s];
    draw_intensities(simd, s);
    sources_.push_back({source.claims, source.waits ? &*source.waits : nullptr,
                        source.background * source.ladder_factor * source.intensity_ratio, intensities_[s],
                        source.yearly ? &*source.yearly : nullptr});
  }
  if (law.ladder_stages > 0) draw_horizons(simd);
  paths_ = {range, sources_, &run_durations(), horizon, horizons_, law.claim_cap, law.weighted};
}

void PathBlock::draw_intensities(const kernels::Simd& simd, std::size_t source) {
  const PathLaw::Source& law = law_.sources[source];
  if (!law.mixing) return;
  const std::size_t count = paths_.range.count;
  std::vector<double>& intensities = intensities_[source];
  std::vector<double> log_weights(count);
  intensities.resize(count);
  log_weights_.resize(count);
  kernels::draw_values(simd, *law.mixing, paths_.range.for_purpose(Purpose::mixing, source), intensities,
                       log_weights);
  for (std::size_t p = 0; p < count; ++p) {
    intensities[p] = (intensities[p] + law.background) * law.ladder_factor * law.intensity_ratio;
    log_weights_[p] += log_weights[p];
  }
}

void PathBlock::draw_horizons(const kernels::Simd& simd) {
  const std::size_t count = paths_.range.count;
  horizons_.resize(law_.ladder_stages * count);
  kernels::draw_values(simd, kernels::ExponentialSampler{1}, paths_.range.for_purpose(Purpose::horizon),
                       horizons_);
  for (std::size_t i = count; i < horizons_.size(); ++i) horizons_[i % count] += horizons_[i];
  horizons_.resize(count);
  for (std::size_t p = 0; p < count; ++p) {
    horizons_[p] = ruin_is_certain(p) ? before_the_start
                                      : horizons_[p] / std::max(stopping_rate(p), least_stopping_rate);
  }
}

double PathBlock::stopping_rate(std::size_t path) const {
  double rate = 1;
  for (std::size_t s = 0; s < law_.sources.size(); ++s)
    rate -= intensity(s, path) * (law_.ladder_tilted ? law_.sources[s].intensity_ratio : 1);
  return law_.stopping * std::max(rate, 0.0);
}

double PathBlock::intensity(std::size_t source, std::size_t path) const {
  const PathLaw::Source& law = law_.sources[source];
  return law.mixing ? intensities_[source][path] / law.intensity_ratio : law.background * law.ladder_factor;
}

double PathBlock::intensity(std::size_t path) const {
  double sum = 0;
  for (std::size_t s = 0; s < sources_.size(); ++s) sum += intensity(s, path);
  return sum;
}

double PathBlock::log_weight(std::size_t path, double time) const {
  double sum = log_weights_.empty() ? 0 : log_weights_[path];
  if (ruin_is_certain(path)) return sum;
  double dropped = 0;  // The intensity of the claims that the proposal leaves out.
  // Arrivals at the intensity m λ in place of λ weigh exp((m - 1) λ t); the factor 1/m is in each claim.
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    sum += intensity(s, path) * (law_.sources[s].intensity_ratio - 1) * time;
    dropped += intensity(s, path) * law_.sources[s].dropped;
  }
  if (!law_.ladder_tilted) return dropped > 0 ? sum - dropped * (horizon(path) - time) : sum;
  // The sum of heights truly stops at the rate 1 - ρ, and does so before a dropped height with the chance
  // (1 - ρ)/(1 - ρ + dropped).
  const double profit = 1 - intensity(path);
  return sum + (stopping_rate(path) - profit) * time - std::log1p(dropped / profit);
}

}  // namespace cramer
