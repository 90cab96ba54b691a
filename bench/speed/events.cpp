// Catastrophe tables. An item is a year, or for loading a row.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/random/beta_distribution.hpp>
#include <boost/random/discrete_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/lognormal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <iterator>
#include <memory>
#include <numeric>
#include <pcg_random.hpp>

#include "harness.hpp"

namespace cramer::bench {
namespace {

struct Storm {
  double rate;
  double mean;
  double sd;
  double exposure;
};

/// Like the 32,060 hurricanes of the R package tailloss: 6.9 events a year of about 0.9 million each.
std::vector<Storm> storms(std::size_t count, bool beta) {
  pcg64 random(7);
  boost::random::lognormal_distribution<double> loss(12.5, 1.7);
  boost::random::exponential_distribution<double> rate(static_cast<double>(count) / 6.9);
  std::vector<Storm> table(count);
  for (Storm& storm : table) {
    const double mean = std::ceil(std::min(loss(random), 2.4e7));
    storm = {rate(random), mean, beta ? std::ceil(0.8 * mean) : 0, 10 * mean};
  }
  return table;
}

std::string text_of(const std::vector<Storm>& table) {
  std::string text = "event,rate,loss,sd,exposure\n";
  for (std::size_t id = 0; const Storm& storm : table)
    fmt::format_to(std::back_inserter(text), "{},{:.6g},{},{},{}\n", ++id, storm.rate, storm.mean, storm.sd,
                   storm.exposure);
  return text;
}

std::string year_table(std::size_t years, std::size_t events_a_year) {
  pcg64 random(7);
  boost::random::lognormal_distribution<double> loss(11, 1.7);
  std::string text = "year,event,loss\n";
  for (std::size_t row = 0; row < years * events_a_year; ++row)
    fmt::format_to(std::back_inserter(text), "{},{},{:.2f}\n", 1 + row / events_a_year,
                   1 + random(10'000'000), loss(random));
  return text;
}

/// It finds the means of the gross and the layer alone.
double scalar_years(const std::vector<Storm>& table) {
  constexpr int years = 500'000;
  std::vector<double> rates(table.size());
  std::ranges::transform(table, rates.begin(), &Storm::rate);
  std::vector<boost::random::beta_distribution<double>> laws;
  for (const Storm& storm : table) {
    const double share = storm.mean / storm.exposure;
    const double k =
        storm.sd > 0 ? storm.mean * (storm.exposure - storm.mean) / (storm.sd * storm.sd) - 1 : 1;
    laws.emplace_back(k * share, k - k * share);
  }
  pcg64 random(1);
  const boost::random::poisson_distribution<int> count(std::reduce(rates.begin(), rates.end()));
  const boost::random::discrete_distribution<std::size_t> pick(rates);
  double gross = 0;
  double ceded = 0;
  for (int year = 0; year < years; ++year) {
    double layer = 0;
    for (int k = count(random); k > 0; --k) {
      const std::size_t row = pick(random);
      const double loss = table[row].sd > 0 ? table[row].exposure * laws[row](random) : table[row].mean;
      gross += loss;
      layer += std::clamp(loss - 5e6, 0.0, 5e6);
    }
    ceded += std::min(layer, 1e7);
  }
  keep(gross + ceded);
  return years;
}

/// The table is made when it is first needed, which the fastest repetition leaves out.
void measure_table(const std::string& name, const std::string& keys, const std::function<std::string()>& make,
                   double items, const std::string& simd = "") {
  if (!simd.empty() && !can_run(simd)) return;
  const std::string scenario =
      "study = 'layers'\nlayer = { basis = 'event', attachment = 5e6, limit = 5e6, aggregate_limit = 1e7 "
      "}\n" +
      keys;
  measure(name, [=, table = std::make_shared<std::string>()] {
    if (table->empty()) *table = make();
    run_on_table(scenario, *table, simd);
    return items;
  });
}

}  // namespace

void register_events() {
  for (const bool beta : {false, true}) {
    const std::string name = beta ? "events/beta/" : "events/fixed/";
    const std::vector<Storm> table = storms(32'060, beta);
    measure(name + "scalar_boost", [=] { return scalar_years(table); });
    for (const std::string simd : {"avx512", "avx2"}) {
      measure_table(
          name + simd, "line.events.file = 'table.csv'\nsimulation = { paths = 2e7, check = false }",
          [=] { return text_of(table); }, 2e7, simd);
      using Targets = std::array<std::string_view, 2>;
      const Targets targets = simd == "avx512" ? Targets{"4x", "12x"} : Targets{"2.5x", "6x"};
      compare(name + simd, name + "scalar_boost", targets.at(beta ? 1 : 0));
    }
    measure_table(
        name + "million_rows", "line.events.file = 'table.csv'",
        [=] { return text_of(storms(1'000'000, beta)); }, 1e6);
  }
  measure_table(
      "events/years/ten_million_rows", "line.years = { file = 'table.csv', count = 100000 }",
      [] { return year_table(100'000, 100); }, 1e7);
}

}  // namespace cramer::bench
