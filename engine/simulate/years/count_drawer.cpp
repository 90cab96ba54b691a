#include "simulate/years/count_drawer.hpp"

#include <algorithm>
#include <functional>

#include "kernels/buffer.hpp"
#include "kernels/sampling/counts.hpp"
#include "model/sampling/samplers.hpp"

namespace cramer {
namespace {

/// A table of a mixed Poisson law, unless that would be too long to stay in the cache.
std::optional<kernels::Sampler> short_table(const MixedPoisson& law) {
  constexpr double longest = 4096;
  const auto [mean, variance] = count_moments(law);
  // The tail falls by a factor e in about variance/mean counts, and the table ends at 1e-30.
  if (mean == 0 || mean + 12 * std::sqrt(variance) + 70 * variance / mean > longest) return std::nullopt;
  const std::vector<double> probabilities = all_count_probabilities(law);
  if (probabilities.empty()) return std::nullopt;
  return kernels::make_count_sampler(0, probabilities);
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
    std::optional<kernels::Sampler> table;
    if (model.shares.empty())
      table = mixed != nullptr ? short_table(*mixed) : make_count_sampler(model.frequency);
    const bool draws_intensity = !table.has_value();
    const bool is_whole_line = !draws_intensity && !thin_afterwards && model.lines.size() == 1 &&
                               std::ranges::count_if(sources, feeds_line) == 1;
    sources_.push_back(
        {model,
         table ? *std::move(table)
               : make_sampler(make_severity(mixing_law(std::get<MixedPoisson>(model.frequency)))),
         draws_intensity, thin_afterwards, is_whole_line});
  }
}

std::vector<double> CountDrawer::draw(const kernels::Simd& simd, kernels::PathRange years) const {
  // Each source takes one word of the year's stream, and has streams of its own for any more.
  const kernels::Buffer<std::uint64_t> words(sources_.size() * years.count);
  kernels::draw_words(simd, years, words.span());
  return draw(simd, years, words.span());
}

std::vector<double> CountDrawer::draw(const kernels::Simd& simd, kernels::PathRange years,
                                      std::span<const std::uint64_t> words) const {
  std::vector<double> counts(keep_.size() * years.count);
  const auto of_line = [&](std::size_t line) {
    return std::span(counts).subspan(line * years.count, years.count);
  };
  std::vector<double> events;
  std::vector<double> claims;
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    const CountSource& source = sources_[s].model;
    const kernels::PathRange own = years.for_purpose(0, s);
    const std::span<const std::uint64_t> own_words = words.subspan(s * years.count, years.count);
    if (sources_[s].is_whole_line) {
      kernels::sample_words(simd, sources_[s].sampler, own_words, of_line(source.lines.front()));
      continue;
    }
    events.resize(years.count);
    kernels::sample_words(simd, sources_[s].sampler, own_words, events);
    if (sources_[s].draws_intensity) {
      const double background = std::get<MixedPoisson>(source.frequency).background;
      for (double& intensity : events) intensity += background;
      if (source.shares.empty()) kernels::draw_poisson(simd, own.for_purpose(0), events);
    }
    for (std::size_t k = 0; k < source.lines.size(); ++k) {
      const std::size_t line = source.lines[k];
      claims = events;
      if (!source.shares.empty()) {
        for (double& intensity : claims) intensity *= source.shares[k] * keep_[line];
        kernels::draw_poisson(simd, own.for_purpose(1, k), claims);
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
