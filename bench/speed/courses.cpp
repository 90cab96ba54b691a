// Courses with interest, a Brownian term and a programme, beside the scalar loops that a careful C++
// programmer would write. An item is an expected claim.

#include <algorithm>
#include <array>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <pcg_random.hpp>

#include <fmt/format.h>

#include "harness.hpp"

namespace cramer::bench {
namespace {

using Ziggurat = boost::random::exponential_distribution<double>;

// Ten claims a year with a mean of 1, for twenty years.
constexpr double intensity = 10;
constexpr double horizon = 20;
constexpr double premium = 12;
constexpr double start = 40;
constexpr double interest = 0.05;
constexpr double volatility = 2.5;

template <class Claim>
bool ruined_with_interest(pcg64& random, Claim claim) {
  double surplus = start;
  for (double wait = Ziggurat()(random) / intensity, time = wait; time <= horizon;
       time += wait = Ziggurat()(random) / intensity) {
    surplus = (surplus + premium / interest) * std::exp(interest * wait) - premium / interest - claim(random);
    if (surplus < 0) return true;
  }
  return false;
}

/// The bridge is looked at only near 0.
template <class Claim>
bool ruined_with_diffusion(pcg64& random, Claim claim) {
  boost::random::normal_distribution<double> normal;
  double surplus = start;
  for (double left = horizon; left > 0;) {
    const double wait = std::min(Ziggurat()(random) / intensity, left);
    const double variance = volatility * volatility * wait;
    const double end = surplus + premium * wait + std::sqrt(variance) * normal(random);
    if (end < 0 || (surplus * end < 22 * variance &&
                    boost::random::uniform_01<double>()(random) < std::exp(-2 * surplus * end / variance)))
      return true;
    left -= wait;
    surplus = end - (left > 0 ? claim(random) : 0);
    if (surplus < 0) return true;
  }
  return false;
}

/// Each has one reinstatement at its whole premium.
struct TowerLayer {
  double attachment;
  double limit;
  double premium;
};

constexpr std::array tower{TowerLayer{3, 3, 0.8}, TowerLayer{6, 9, 0.5}, TowerLayer{15, 35, 0.25}};

/// A claim stops at the first layer that it does not reach.
template <class Claim>
bool ruined_under_tower(pcg64& random, Claim claim) {
  constexpr double income = premium - tower[0].premium - tower[1].premium - tower[2].premium;
  std::array<double, tower.size()> used{};
  double year_end = 1;
  double paid = 0;
  for (double time = Ziggurat()(random) / intensity; time <= horizon;
       time += Ziggurat()(random) / intensity) {
    const double amount = claim(random);
    paid += amount;
    for (std::size_t j = 0; j < tower.size() && amount > tower[j].attachment; ++j) {
      if (time > year_end) {
        used = {};
        year_end = std::ceil(time);
      }
      const double limit = tower[j].limit;
      const double recovery = std::min({amount - tower[j].attachment, limit, 2 * limit - used[j]});
      paid += std::clamp(limit - used[j], 0.0, recovery) * (tower[j].premium / limit) - recovery;
      used[j] += recovery;
    }
    if (paid > start + income * time) return true;
  }
  return false;
}

std::string scenario(std::string_view severity, std::string_view rest, double paths) {
  return fmt::format(
      "study = 'ruin'\nline = {{ frequency = {{ family = 'poisson', mean = {} }}, severity = {{ {} }} "
      "}}\npremium.rate = {}\n"
      "ruin.initial_surplus = {}\nruin.horizon = {}\nsimulation = {{ paths = {}, method = 'crude', check = "
      "false }}\n{}",
      intensity, severity, premium, start, horizon, paths, rest);
}

template <class Ruined>
void register_pair(const std::string& name, const std::string& severity, const std::string& rest,
                   Ruined ruined) {
  const std::string baseline = "courses/" + name + "/scalar_boost";
  measure(baseline, [ruined] {
    constexpr int paths = 100'000;
    pcg64 random(1);
    int count = 0;
    for (int path = 0; path < paths; ++path) count += ruined(random) ? 1 : 0;
    keep(count);
    return paths * intensity * horizon;
  });
  for (const std::string simd : {"avx512", "avx2"}) {
    if (!can_run(simd)) continue;
    const std::string subject = fmt::format("courses/{}/{}", name, simd);
    measure(subject, [=] {
      constexpr double paths = 5e5;
      run_scenario(scenario(severity, rest, paths), simd, 1);
      return paths * intensity * horizon;
    });
    compare(subject, baseline, simd == "avx2" ? "2x" : "4x");
  }
}

template <class Claim>
void register_claims(const std::string& name, const std::string& severity, Claim claim) {
  std::string layers;
  for (const TowerLayer& layer : tower)
    layers += fmt::format(
        "[[layer]]\nattachment = {}\nlimit = {}\npremium = {}\nreinstatements = 1\nreinstatement_rate = 1\n",
        layer.attachment, layer.limit, layer.premium);
  register_pair("interest_" + name, severity, fmt::format("ruin.interest = {}", interest),
                [claim](pcg64& random) { return ruined_with_interest(random, claim); });
  register_pair("diffusion_" + name, severity, fmt::format("ruin.volatility = {}", volatility),
                [claim](pcg64& random) { return ruined_with_diffusion(random, claim); });
  register_pair("tower_" + name, severity, layers,
                [claim](pcg64& random) { return ruined_under_tower(random, claim); });
}

/// An item is one whole answer to 1%, near 1e-8, on two threads.
void register_rare(const std::string& name, const std::string& rest) {
  measure("precision/" + name + "/tilted/1%", [=] {
    run_scenario(
        "study = 'ruin'\nline = { frequency = { family = 'poisson', mean = 1 }, severity = { family = "
        "'exponential', mean = 1 } }\n"
        "simulation = { paths = 1e9, relative_error = 0.01, check = false }\nruin.horizon = inf\n" +
            rest,
        "", 2);
    return 1.0;
  });
}

}  // namespace

void register_courses() {
  register_claims("exponential", "family = 'exponential', mean = 1",
                  [](pcg64& random) { return Ziggurat()(random); });
  register_claims("lomax", "family = 'lomax', shape = 2, scale = 1",
                  [](pcg64& random) { return std::exp(Ziggurat()(random) / 2) - 1; });
  register_rare("interest", "premium.rate = 1.2\nruin.initial_surplus = 32\nruin.interest = 0.06");
  register_rare("diffusion", "premium.rate = 1.5\nruin.initial_surplus = 68\nruin.volatility = 1");
}

}  // namespace cramer::bench
