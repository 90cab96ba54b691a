#include "execution/random.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <pcg_random.hpp>

namespace cramer {
namespace {

using Engine = pcg_engines::setseq_rxs_m_xs_64_64;
using EngineBits = std::array<std::uint64_t, 2>;

template <class Draw>
auto with_engine(EngineBits& bits, Draw draw) {
  auto engine = std::bit_cast<Engine>(bits);
  const auto value = draw(engine);
  bits = std::bit_cast<EngineBits>(engine);
  return value;
}

EngineBits open_engine(kernels::StreamSeed seed) {
  return std::bit_cast<EngineBits>(Engine(seed.state, seed.sequence));
}

}  // namespace

Random::Random(const kernels::Simd& simd, kernels::StreamKey key, std::uint64_t path)
    : simd_(simd), engine_(open_engine(kernels::stream_seed(key, path))) {}

std::uint64_t Random::word() {
  return with_engine(engine_, [](Engine& engine) { return engine(); });
}

// The bias, at most bound/2^64, is far below anything a simulation can see.
std::uint64_t Random::below(std::uint64_t bound) {
  return static_cast<std::uint64_t>((static_cast<__uint128_t>(word()) * bound) >> 64);
}

double Random::binomial(double trials, double probability) {
  if (trials == 0 || probability <= 0) return 0;
  if (probability >= 1) return trials;
  const boost::random::binomial_distribution<std::int64_t, double> law(static_cast<std::int64_t>(trials),
                                                                       probability);
  return static_cast<double>(with_engine(engine_, law));
}

double Random::poisson(double mean) {
  if (!(mean > 0)) return 0;
  return static_cast<double>(
      with_engine(engine_, boost::random::poisson_distribution<std::int64_t>(std::min(mean, 1e18))));
}

double Random::normal() { return with_engine(engine_, boost::random::normal_distribution<double>()); }

double Random::gamma(double shape) {
  return shape > 0 ? with_engine(engine_, boost::random::gamma_distribution<double>(shape)) : 0;
}

void Random::fill(const kernels::Sampler& sampler, std::span<double> values, std::span<double> log_weights) {
  std::array<std::uint64_t, 512> words;
  for (std::size_t first = 0; first < values.size(); first += words.size()) {
    const std::span<std::uint64_t> part =
        std::span(words).first(std::min(words.size(), values.size() - first));
    std::ranges::generate(part, [&] { return word(); });
    kernels::sample_words(simd_, sampler, part, values.subspan(first, part.size()),
                          log_weights.empty() ? log_weights : log_weights.subspan(first, part.size()));
  }
}

void Random::shuffle(std::span<double> values) {
  for (std::size_t i = values.size(); i > 1; --i) std::swap(values[i - 1], values[below(i)]);
}

TableDrawer::TableDrawer(std::span<const double> probabilities) : shares_(probabilities.size()) {
  double rest = 0;
  for (std::size_t i = shares_.size(); i-- > 0;)
    shares_[i] = probabilities[i] > 0 ? probabilities[i] / (rest += probabilities[i]) : 0;
}

void TableDrawer::draw(Random& random, double policies, std::vector<double>& table, bool trim) const {
  table.clear();
  while (policies > 0) policies -= table.emplace_back(random.binomial(policies, shares_[table.size()]));
  if (!trim) table.resize(shares_.size());
}

}  // namespace cramer
