#include "simulate/years/count_drawer.hpp"

#include <algorithm>
#include <functional>

#include "model/sampling/samplers.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

constexpr int top_digit = 12;

const kernels::Sampler& poisson_table(int digit) {
  static const std::vector<kernels::Sampler> tables = [] {
    std::vector<kernels::Sampler> all;
    for (int power = 0; power <= top_digit; ++power)
      all.push_back(make_count_sampler(Poisson{std::ldexp(1, power)}));
    return all;
  }();
  return tables[static_cast<std::size_t>(digit)];
}

/// Replaces each mean by a Poisson count: one table look-up for each binary digit up to 4096 and each further
/// 4096.
void draw_poisson_counts(const kernels::Simd& simd, kernels::PathRange paths, std::span<double> means) {
  std::vector<double> counts(means.size());
  std::vector<double> drawn(means.size());
  StopMeter stop;
  for (int digit = top_digit; digit >= 0; --digit) {
    const double part = std::ldexp(1, digit);
    for (std::uint64_t round = 0; std::ranges::any_of(means, [&](double mean) { return mean >= part; });
         ++round) {
      stop.spend(8 * means.size());
      kernels::draw_values(simd, poisson_table(digit), paths.for_purpose(digit, round), drawn);
      for (std::size_t p = 0; p < means.size(); ++p) {
        const double has_part = means[p] >= part ? 1 : 0;
        means[p] -= has_part * part;
        counts[p] += has_part * drawn[p];
      }
    }
  }
  kernels::draw_poisson(simd, paths, means);
  std::ranges::transform(means, counts, means.begin(), std::plus());
}

}  // namespace

CountDrawer::CountDrawer(const std::vector<CountSource>& sources, std::vector<double> keep)
    : keep_(std::move(keep)) {
  for (CountSource model : sources) {
    bool thin_afterwards = model.shares.empty();
    if (const auto kept = thinned(model.frequency, keep_[model.lines.front()]);
        kept && model.lines.size() == 1 && thin_afterwards) {
      model.frequency = *kept;
      thin_afterwards = false;
    }
    const auto* mixed = std::get_if<MixedPoisson>(&model.frequency);
    const auto feeds_line = [&](const CountSource& other) {
      return std::ranges::count(other.lines, model.lines.front()) > 0;
    };
    sources_.push_back({model,
                        mixed != nullptr ? make_sampler(make_severity(mixing_law(*mixed)))
                                         : make_count_sampler(model.frequency),
                        thin_afterwards,
                        mixed == nullptr && !thin_afterwards && model.shares.empty() &&
                            std::ranges::count_if(sources, feeds_line) == 1});
  }
}

std::vector<double> CountDrawer::draw(const kernels::Simd& simd, kernels::PathRange years) const {
  std::vector<double> counts(keep_.size() * years.count);
  const auto of_line = [&](std::size_t line) {
    return std::span(counts).subspan(line * years.count, years.count);
  };
  std::vector<double> events;
  std::vector<double> claims;
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    const CountSource& source = sources_[s].model;
    const kernels::PathRange own = years.for_purpose(0, s);
    if (sources_[s].is_whole_line) {
      kernels::draw_values(simd, sources_[s].sampler, own, of_line(source.lines.front()));
      continue;
    }
    events.resize(years.count);
    kernels::draw_values(simd, sources_[s].sampler, own, events);
    if (const auto* mixed = std::get_if<MixedPoisson>(&source.frequency)) {
      for (double& intensity : events) intensity += mixed->background;
      if (source.shares.empty()) draw_poisson_counts(simd, own.for_purpose(0), events);
    }
    for (std::size_t k = 0; k < source.lines.size(); ++k) {
      const std::size_t line = source.lines[k];
      claims = events;
      if (!source.shares.empty()) {
        for (double& intensity : claims) intensity *= source.shares[k] * keep_[line];
        draw_poisson_counts(simd, own.for_purpose(1, k), claims);
      } else if (sources_[s].thin_afterwards && keep_[line] < 1) {
        kernels::thin_counts(simd, own.for_purpose(1, k), keep_[line], claims);
      }
      const std::span<double> total = of_line(line);
      std::ranges::transform(total, claims, total.begin(), std::plus());
    }
  }
  return counts;
}

}  // namespace cramer
