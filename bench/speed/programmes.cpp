// Programmes as users bring them: several lines, a tower with reinstatements, and a quota share after it.
// The engine keeps every default output; the scalar loop sums the means and nothing else. An item is a year.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <pcg_random.hpp>

#include "harness.hpp"

namespace cramer::bench {
namespace {

struct TowerLayer {
  double attachment;
  double limit;
  double reinstatements;
};

constexpr std::array<TowerLayer, 3> tower{{{5e5, 5e5, 5}, {1e6, 2e6, 2}, {3e6, 7e6, 1}}};
constexpr double quota = 0.3;

enum class Family : std::uint8_t { lognormal, lomax };

struct BusinessLine {
  double claims;
  Family family;
  double first;     ///< meanlog or shape,
  double second;    ///< and sdlog or scale.
  double size = 0;  ///< Of a negative binomial count; 0 for a Poisson one.
};

using Lines = std::vector<BusinessLine>;

Lines three_lines() {
  return {
      {30, Family::lognormal, 10.5, 1.3}, {15, Family::lomax, 2.6, 3e5}, {5, Family::lognormal, 11.5, 1.5}};
}

/// Those three in turn, each a little different, with their claims multiplied by `volume`.
Lines twenty_lines(double volume) {
  Lines lines;
  for (std::size_t i = 0; i < 20; ++i) {
    BusinessLine& line = lines.emplace_back(three_lines()[i % 3]);
    line.claims *= volume;
    line.first += 0.005 * static_cast<double>(i);
    line.size = 5;
  }
  return lines;
}

std::string scenario_of(const Lines& lines, double years) {
  std::string text = fmt::format("study = 'layers'\nsimulation = {{ paths = {}, check = false }}\n", years);
  for (const TowerLayer& layer : tower) {
    text +=
        fmt::format("[[layer]]\nattachment = {}\nlimit = {}\nreinstatements = {}\nreinstatement_rate = 1\n",
                    layer.attachment, layer.limit, layer.reinstatements);
  }
  text += fmt::format("[[layer]]\nshare = {}\nstage = 2\n", quota);
  for (const BusinessLine& line : lines) {
    text +=
        fmt::format("[[line]]\nfrequency = {{ mean = {}, family = {} }}\n", line.claims,
                    line.size > 0 ? fmt::format("'negative_binomial', size = {}", line.size) : "'poisson'");
    text += line.family == Family::lomax
                ? fmt::format("severity = {{ family = 'lomax', shape = {}, scale = {} }}\n", line.first,
                              line.second)
                : fmt::format("severity = {{ family = 'lognormal', meanlog = {}, sdlog = {} }}\n", line.first,
                              line.second);
  }
  return text;
}

double scalar_years(const Lines& lines, int years) {
  using Count = boost::random::poisson_distribution<int>;
  pcg64 random(1);
  boost::random::normal_distribution<double> normal;
  boost::random::exponential_distribution<double> exponential;
  std::vector<Count> poissons;
  std::vector<boost::random::gamma_distribution<double>> intensities;
  for (const BusinessLine& line : lines) {
    poissons.emplace_back(line.claims);
    intensities.emplace_back(std::max(line.size, 1.0), line.claims / std::max(line.size, 1.0));
  }
  std::array<double, tower.size()> ceded{};
  double net = 0;
  for (int year = 0; year < years; ++year) {
    std::array<double, tower.size()> losses{};
    double kept = 0;
    for (std::size_t l = 0; l < lines.size(); ++l) {
      const BusinessLine line = lines[l];
      for (int left = line.size > 0 ? Count(intensities[l](random))(random) : poissons[l](random); left > 0;
           --left) {
        const double claim = line.family == Family::lomax
                                 ? line.second * (std::exp(exponential(random) / line.first) - 1)
                                 : std::exp(line.first + line.second * normal(random));
        kept += claim;
        if (claim <= tower.front().attachment) continue;
        for (std::size_t j = 0; j < tower.size(); ++j)
          losses[j] += std::clamp(claim - tower[j].attachment, 0.0, tower[j].limit);
      }
    }
    for (std::size_t j = 0; j < tower.size(); ++j) {
      const double paid = std::min(losses[j], (tower[j].reinstatements + 1) * tower[j].limit);
      ceded[j] += paid;
      kept -= paid;
    }
    net += (1 - quota) * kept;
  }
  for (const double sum : ceded) keep(sum);
  keep(net);
  return years;
}

void measure_engine(const std::string& name, const std::string& scenario, const std::string& simd,
                    double years) {
  measure(name, [=] {
    run_scenario(scenario, simd);
    return years;
  });
}

void measure_programme(const std::string& name, const Lines& lines, double years,
                       std::string_view wide_target, std::string_view narrow_target) {
  measure(name + "/scalar_boost", [=] { return scalar_years(lines, static_cast<int>(years / 8)); });
  for (const auto& [simd, target] : {std::pair("avx512", wide_target), std::pair("avx2", narrow_target)}) {
    if (!can_run(simd)) continue;
    measure_engine(fmt::format("{}/{}", name, simd), scenario_of(lines, years), simd, years);
    compare(fmt::format("{}/{}", name, simd), name + "/scalar_boost", target);
  }
}

/// A Student copula on all lines, which may take twice as long as the same lines take without it.
void measure_copulas(const std::string& name, const Lines& lines) {
  const std::string simd = can_run("avx512") ? "avx512" : "avx2";
  if (!can_run(simd)) return;
  constexpr double years = 1e6;
  measure_engine(name + "/independent", scenario_of(lines, years), simd, years);
  std::string names;
  for (std::size_t line = 1; line <= lines.size(); ++line) names += fmt::format("'line{}', ", line);
  for (const std::string_view joins : {"counts", "totals"}) {
    const std::string own = fmt::format("{}/{}", name, joins);
    measure_engine(
        own,
        scenario_of(lines, years) +
            fmt::format("[[copula]]\nlines = [{}]\nfamily = 'student'\ndf = 4\ntau = 0.3\njoins = '{}'\n",
                        names, joins),
        simd, years);
    compare(own, name + "/independent", "0.5x");
  }
}

}  // namespace

void register_programmes() {
  constexpr double years = 4e6;
  measure_programme("programme/three_lines", three_lines(), years, "5x", "2.5x");
  measure_programme("programme/twenty_thin_lines", twenty_lines(0.15), years, "4x", "2x");
  measure_programme("programme/twenty_lines", twenty_lines(1), 1e6, "4x", "2x");

  measure_copulas("copula/twenty_thin_lines", twenty_lines(0.15));
  measure_copulas("copula/twenty_lines", twenty_lines(1));

  // A further line of 50,000 small claims a year.
  constexpr std::string_view gamma = "'gamma', shape = 1.5, scale = 2000";
  constexpr std::string_view geometric = "'negative_binomial', mean = 5e4, size = 1";
  const std::vector<std::array<std::string_view, 3>> small_lines{
      {"poisson", "'poisson', mean = 5e4", gamma},
      {"binomial", "'binomial', trials = 1e6, probability = 0.05", gamma},
      {"generalized", "'generalized_poisson', lambda = 5e3, theta = 0.9", gamma},
      {"geometric", geometric, gamma},
      {"geometric_lognormal", geometric, "'lognormal', mean = 2000, cv = 4"}};
  const std::string simd = can_run("avx512") ? "avx512" : "avx2";
  for (const auto& [label, frequency, severity] : small_lines) {
    if (!can_run(simd)) break;
    const std::string name = fmt::format("programme/small_claims/{}", label);
    measure_engine(name,
                   scenario_of(three_lines(), years) +
                       fmt::format("[[line]]\nfrequency = {{ family = {} }}\nseverity = {{ family = {} }}\n",
                                   frequency, severity),
                   simd, years);
    compare(name, "programme/three_lines/" + simd, "0.25x");
  }
}

}  // namespace cramer::bench
