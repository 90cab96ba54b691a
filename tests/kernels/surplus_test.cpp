#include "kernels/surplus/surplus.hpp"

#include <map>
#include <tuple>

#include "model/sampling/samplers.hpp"
#include "simulate/ruin/path_law.hpp"
#include "support/scenarios.hpp"

// The sieves and sweeps of the kernels, against a plain walk along the same claims.
namespace cramer::test {
namespace {

using kernels::Claim;

ClaimProcess some_process(int kind) {
  const Severity claim = make_severity(Exponential{1});
  if (kind == 0) return poisson_process(1, claim);
  return make_claim_process({{{"a", negative_binomial(0.5, 2), claim},
                              {"b", Renewal{make_severity(Gamma{2, 1})}, constant_severity(1)}},
                             {},
                             {}});
}

/// The time and deficit of the first passage; a negative time if there is none.
Claim walk(const std::vector<Claim>& claims, Cover cover, double level, double horizon) {
  double total = 0;
  for (const Claim& claim : claims) {
    if (total - cover.net_premium * claim.time > level) break;
    total += std::min(claim.amount, cover.retention);
    if (total - cover.net_premium * claim.time > level)
      return {claim.time, total - cover.net_premium * claim.time - level};
  }
  return {cover.net_premium < 0 && total - cover.net_premium * horizon > level
              ? (total - level) / cover.net_premium
              : -1,
          0};
}

}  // namespace

TEST_CASE("Passages are those of a claim-by-claim walk") {
  const kernels::Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const PathLaw law = plain_law(some_process(GENERATE(0, 1)));
  const PathBlock block(simd, law, {StreamKey(5), 1000, 301}, 70);
  const std::vector<Cover> covers{{infinity, 1.05}, {1.2, 0.7}, {0.2, -0.1}, {0.3, 0}};
  const std::vector<double> levels{0, 0.5, 3.1, 9.05, 19.95};

  std::map<std::tuple<std::size_t, std::size_t, std::size_t>, Claim> found;
  kernels::find_passages(
      simd, block.paths(), covers, levels, [&](std::span<const kernels::Passage> passages) {
        for (const auto& p : passages)
          CHECK(found.try_emplace({p.path, p.cover, p.level}, Claim{p.time, p.deficit}).second);
      });
  CHECK(found.size() > 3000);

  const auto claims = kernels::trace_claims(simd, block.paths(), infinity);
  for (std::size_t path = 0; path < claims.size(); ++path) {
    REQUIRE(std::ranges::is_sorted(claims[path], {}, &Claim::time));
    for (std::size_t j = 0; j < covers.size(); ++j) {
      for (std::size_t i = 0; i < levels.size(); ++i) {
        const Claim expected = walk(claims[path], covers[j], levels[i], 70);
        const Claim actual = found.try_emplace({path, j, i}, Claim{-1, 0}).first->second;
        REQUIRE(actual.time == expected.time);
        REQUIRE(actual.amount == expected.amount);
      }
    }
  }
}

TEST_CASE("Extremes are those of a claim-by-claim walk") {
  const kernels::Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const Cover cover{2, GENERATE(0.9, -0.3)};
  const PathLaw law = plain_law(some_process(GENERATE(0, 1)));
  const PathBlock block(simd, law, {StreamKey(6), 0, 100}, 40);
  std::vector<double> splits(100);
  for (std::size_t p = 0; p < splits.size(); ++p) splits[p] = 0.4 * static_cast<double>(p);
  std::vector<kernels::Extremes> extremes(splits.size());
  kernels::find_extremes(simd, block.paths(), cover, splits, extremes);

  const auto claims = kernels::trace_claims(simd, block.paths(), cover.retention);
  for (std::size_t p = 0; p < claims.size(); ++p) {
    const auto loss_at = [&](double time) {
      double total = 0;
      for (const Claim& claim : claims[p]) total += claim.time <= time ? claim.amount : 0;
      return total - cover.net_premium * time;
    };
    const auto peak_from = [&](double start) {
      double peak = std::max(loss_at(start), loss_at(40));
      for (const Claim& claim : claims[p]) peak = std::max(peak, loss_at(std::max(claim.time, start)));
      return peak;
    };
    const double largest = std::ranges::max(claims[p], {}, &Claim::amount).amount;
    CHECK(extremes[p].peak_loss == peak_from(0));
    CHECK(extremes[p].late_peak_loss == peak_from(splits[p]));
    CHECK(extremes[p].largest_claim == largest);
    CHECK(extremes[p].ties == static_cast<double>(std::ranges::count(claims[p], largest, &Claim::amount)));
  }
}

TEST_CASE("Tilted atoms come with their tilted probabilities and weights, from words and from halves") {
  const kernels::Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const std::vector<double> values{1, 2, 2, 4, 9};
  const Proposal proposal = tilt_atoms(empirical_severity(values), 5, 0.5).value_or(Proposal());
  const std::map<double, double> masses{
      {1, std::exp(0.5)}, {2, 2 * std::exp(1.0)}, {4, std::exp(2.0)}, {5, std::exp(2.5)}};
  const double total = masses.at(1) + masses.at(2) + masses.at(4) + masses.at(5);
  REQUIRE_THAT(proposal.mass, WithinRel(total / 5, 1e-14));

  std::vector<double> drawn(100'000);
  if (GENERATE(false, true)) {
    std::vector<double> log_weights(drawn.size());
    kernels::draw_values(simd, proposal.sampler, {StreamKey(8), 0, drawn.size()}, drawn, log_weights);
    CHECK(std::ranges::equal(drawn, log_weights,
                             [](double x, double log_weight) { return log_weight == -x / 2; }));
  } else {
    PathLaw law = plain_law(poisson_process(1, constant_severity(1)));
    law.sources.front().claims = {proposal.sampler};
    const PathBlock block(simd, law, {StreamKey(8), 0, 2000}, 50);
    drawn.clear();
    for (const std::vector<Claim>& path : kernels::trace_claims(simd, block.paths(), infinity))
      std::ranges::transform(path, std::back_inserter(drawn), &Claim::amount);
  }
  const auto draws = static_cast<double>(drawn.size());
  for (const auto& [value, mass] : masses) {
    const double chance = mass / total;
    CHECK_THAT(static_cast<double>(std::ranges::count(drawn, value)),
               WithinAbs(draws * chance, 4 * std::sqrt(draws * chance * (1 - chance))));
  }
}

TEST_CASE("An atom that a tilt leaves too rare for half a word is left to the pieces") {
  CHECK_FALSE(tilt_atoms(empirical_severity({1, 30}), infinity, 0.5).has_value());
}

TEST_CASE("Waits inside long runs are exponential") {
  const kernels::Simd simd = GENERATE(from_range(kernels::runnable_simd()));
  const PathLaw law = plain_law(poisson_process(2, constant_severity(1)));
  const PathBlock block(simd, law, {StreamKey(7), 0, 4000}, 60);
  const auto claims = kernels::trace_claims(simd, block.paths(), infinity);
  // Kolmogorov's statistic exceeds 2.6/√n with probability 3e-6, at each of 30 positions.
  for (std::size_t k = 1; k <= 30; ++k) {
    std::vector<double> shares;
    shares.reserve(claims.size());
    for (const auto& path : claims) shares.push_back(std::exp(-2 * (path.at(k).time - path.at(k - 1).time)));
    std::ranges::sort(shares);
    double gap = 0;
    for (std::size_t i = 0; i < shares.size(); ++i)
      gap = std::max(gap, std::abs(shares[i] - static_cast<double>(i) / 4000));
    CHECK(gap < 2.6 / std::sqrt(4000));
  }
}

}  // namespace cramer::test
