#include "model/sampling/samplers.hpp"

#include "model/families.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

using kernels::Sampler;
using kernels::Simd;

/// The share of all 2^64 words that a sampler turns into a value above x. The value is monotone within each
/// stretch of words, so bisection counts them exactly.
double share_above(const Simd& simd, const Sampler& sampler, double x) {
  std::vector<std::uint64_t> first{0};
  if (const auto* table = std::get_if<kernels::PieceSampler>(&sampler)) {
    for (std::size_t slot = 0; slot < table->thresholds.size(); ++slot)
      first.insert(first.end(), {slot << (64 - table->slot_bits), table->thresholds[slot]});
    std::ranges::sort(first);
    first.erase(std::ranges::unique(first).begin(), first.end());
  }
  const auto above = [&](const std::vector<std::uint64_t>& words) {
    std::vector<double> values(words.size());
    kernels::sample_words(simd, sampler, words, values);
    return values;
  };
  std::vector<std::uint64_t> last(first.size());
  for (std::size_t i = 0; i < first.size(); ++i) last[i] = first[(i + 1) % first.size()] - 1;
  const std::vector<double> at_first = above(first);
  const std::vector<double> at_last = above(last);

  long double count = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const bool starts_above = at_first[i] > x;
    std::uint64_t low = starts_above == (at_last[i] > x) ? last[i] : first[i];
    for (std::uint64_t high = last[i]; high - low > 1;) {
      const std::uint64_t middle = low + (high - low) / 2;
      ((above({middle})[0] > x) == starts_above ? low : high) = middle;
    }
    count +=
        starts_above ? static_cast<long double>(low - first[i]) + 1 : static_cast<long double>(last[i] - low);
  }
  return static_cast<double>(count * 0x1p-64L);
}

std::vector<double> draw(const Simd& simd, const Sampler& sampler, std::size_t count,
                         std::span<double> log_weights = {}) {
  std::vector<double> values(count);
  kernels::draw_values(simd, sampler, {StreamKey(11), 0, count}, values, log_weights);
  return values;
}

}  // namespace

TEST_CASE("Every sampler has its survival function, down to 1e-17") {
  const KnownFamily family = GENERATE(from_range(known_families()));
  const Severity claim = severity_from(family.keys);
  const Sampler sampler = make_sampler(claim);
  for (const Simd& simd : kernels::runnable_simd()) {
    for (const double p : {0.9999, 0.9, 0.5, 0.123, 1e-2, 3e-4, 1e-6, 1e-9, 1e-12, 1e-15, 1e-17}) {
      INFO(family.keys << " on " << simd.name << " at " << p);
      const double x = upper_quantile(claim, p);
      // Each of the few hundred pieces is rounded to a whole number of words.
      CHECK_THAT(share_above(simd, sampler, x),
                 WithinAbs(family.survival(x), piece_tolerance * p + 16 * 0x1p-64));
    }
  }
}

TEST_CASE("Draws from the streams pass Kolmogorov's test") {
  const KnownFamily family = GENERATE(from_range(known_families()));
  const Sampler sampler = make_sampler(severity_from(family.keys));
  for (const Simd& simd : kernels::runnable_simd()) {
    std::vector<double> values = draw(simd, sampler, 20'001);
    std::ranges::sort(values);
    double gap = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      gap = std::max(gap, std::abs(1 - family.survival(values[i]) - static_cast<double>(i) / 20'001));
    INFO(family.keys << " on " << simd.name);
    CHECK(gap < 2.5 / std::sqrt(20'001));  // exceeded with probability 7e-6
  }
}

TEST_CASE("Atoms are drawn exactly, each with its probability") {
  const Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const Severity observed = empirical_severity({7.5, 0, 0.1, 7.5, 1e9});
  const Severity mixed =
      mixture({{0.5, observed}, {0.2, constant_severity(3)}, {0.3, make_severity(Exponential{1})}});
  const auto check = [&](const Severity& claim, double value, double p) {
    const auto count =
        static_cast<double>(std::ranges::count(draw(simd, make_sampler(claim), 100'000), value));
    CHECK_THAT(count, WithinAbs(1e5 * p, 4.5 * std::sqrt(1e5 * p * (1 - p))));
  };
  check(constant_severity(2.5), 2.5, 1);
  for (const auto& [value, p] : std::map<double, double>{{0, 0.2}, {0.1, 0.2}, {7.5, 0.4}, {1e9, 0.2}}) {
    check(observed, value, p);
    check(mixed, value, p / 2);
  }
  check(mixed, 3, 0.2);
}

TEST_CASE("A spliced sampler has the steps of its data and the survival function of its tail") {
  const Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const double share = GENERATE(0.05, 0.9);
  const Sampler sampler = make_sampler(
      mixture({{1 - share, empirical_severity({1, 2, 2, 3, 10})}, {share, make_severity(Gpd{0.5, 7, 10})}}));
  REQUIRE(std::holds_alternative<kernels::SplicedSampler>(sampler));
  for (const auto& [x, above] : std::map<double, double>{{0.5, 1}, {1, 0.8}, {2.5, 0.4}, {3, 0.2}, {10, 0}})
    CHECK_THAT(share_above(simd, sampler, x), WithinRel(share + (1 - share) * above, 1e-12));
  for (const double x : {10.5, 100.0, 1e6, 1e9}) {
    const double p = share * std::pow(1 + (x - 10) / 14, -2);
    CHECK_THAT(share_above(simd, sampler, x), WithinAbs(p, 1e-12 * p + 2 * 0x1p-64));
  }
  // In bulk, each draw is what its word gives alone.
  std::vector<std::uint64_t> words(1500);
  kernels::draw_words(simd, {StreamKey(11), 0, words.size()}, words);
  std::vector<double> alone(words.size());
  for (std::size_t i = 0; i < words.size(); ++i)
    kernels::sample_words(simd, sampler, {&words[i], 1}, {&alone[i], 1});
  CHECK(draw(simd, sampler, words.size()) == alone);
}

TEST_CASE("Weights undo a tilt") {
  const Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const Severity claim =
      mixture({{0.5, make_severity(Exponential{1})}, {0.5, empirical_severity({1, 1.01, 1.02, 20, 40})}});
  const Proposal proposal = tabulate(claim, 30, [](double x) { return 0.5 * x; }).finish(true);
  std::vector<double> log_weights(400'000);
  const std::vector<double> values = draw(simd, proposal.sampler, log_weights.size(), log_weights);
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double term = values[i] > 15 ? std::exp(log_weights[i]) : 0;
    sum += term;
    squares += term * term;
  }
  const Estimate tail = MeanSums{sum, squares}.mean(4e5);
  CHECK_THAT(tail.value, WithinAbs(0.2 + 0.5 * std::exp(-15), 4 * tail.std_error));
  CHECK(std::ranges::max(values) == 30);
}

TEST_CASE("Ladder heights have the integrated tail") {
  const Simd& simd = kernels::runnable_simd().front();
  // Those of Lomax(2.5) are Lomax(1.5); those of a constant are uniform.
  const Sampler heavy = tabulate_ladder_heights(make_severity(lomax(2.5, 1.5)), infinity).finish().sampler;
  for (const double x : {0.1, 10.0, 1e6})
    CHECK_THAT(share_above(simd, heavy, x), WithinRel(std::pow(1 + x / 1.5, -1.5), 1e-9));
  CHECK_THAT(share_above(simd, tabulate_ladder_heights(constant_severity(5), 4).finish().sampler, 1),
             WithinRel(0.75, 1e-12));
}

}  // namespace cramer::test
