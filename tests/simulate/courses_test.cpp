// Holds the kernel of courses to plain loops over the very events that it drew.

#include <algorithm>
#include <cmath>
#include <map>

#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_programme.hpp"
#include "simulate/courses/course_block.hpp"
#include "studies/ruin/question.hpp"
#include "support/surpluses.hpp"
#include "support/underwriter.hpp"

namespace cramer::test {
namespace {

using kernels::TracedEvent;
using Course = std::vector<TracedEvent>;

/// What the events so far have cost by the wording: net claims, and the layers' accounts if the year is over,
/// or else their reinstatements.
double cost_by_wording(const std::vector<wording::Slip>& slips, const wording::Business& business,
                       const std::vector<wording::Event>& events, bool is_over) {
  const std::vector<wording::Account> accounts = wording::settle(slips, events, business);
  double cost = accounts.back().annual;
  for (std::size_t j = 0; j < slips.size(); ++j) {
    const wording::Statement year =
        wording::statement(slips[j], accounts[j].annual, accounts[j].reinstatement_premium);
    if (slips[j].premium > 0 || slips[j].swing)
      cost += is_over ? year.premium - year.commission - year.profit_commission
                      : slips[j].premium * accounts[j].reinstatement_premium;
  }
  return cost;
}

/// The greatest gap, beside the gross claims, in the middle and at the end of one year of a course.
double gap_in_year(const Underwriter& underwriter, const Course& course, double year, double even_premiums) {
  double worst = 0;
  for (const double until : {0.52, 1.0}) {
    std::vector<wording::Event> events;
    double cost = until == 1 ? even_premiums : 0;
    double gross = 1 + even_premiums;
    for (const TracedEvent& event : course) {
      if (event.time <= year + 1e-11 || event.time > year + until + 1e-11) continue;
      cost += event.cost;
      if (!event.claims.empty()) events.push_back({event.time - year, {}});
      for (const kernels::ListedClaim& claim : event.claims) {
        events.back().claims.push_back({claim.line, claim.amount, claim.sum_insured});
        gross += claim.amount;
      }
    }
    const double gap =
        std::abs(cost - cost_by_wording(underwriter.slips, underwriter.business, events, until == 1)) / gross;
    worst = gap <= worst ? worst : gap;
  }
  return worst;
}

struct CourseRoute {
  int sifted = 0;
  int listed = 0;
};

void check_courses(unsigned seed, bool plain, CourseRoute& route) {
  Underwriter underwriter(seed, plain);
  for (wording::Slip& slip : underwriter.slips) slip.claim_gap = slip.annual_gap = {};
  CAPTURE(seed, underwriter.scenario);
  Scenario scenario = make_scenario(underwriter.scenario, {}, underwriter.files);
  const Portfolio portfolio = read_portfolio(Section(scenario), Arrivals::in_time, Sources::all);
  if (portfolio.catalogue) return;
  const Cedant cedant = make_cedant(
      portfolio, read_programme(Section(scenario), portfolio, underwriter.business.inflation), {}, 0);
  const RiskSketch sketch(cedant);
  if (sketch.events_a_year() > 400) return;
  const CourseLaw law(sketch, {});
  const kernels::Simd& simd = kernels::runnable_simd()[seed % kernels::runnable_simd().size()];
  const CourseBlock block(simd, law, 0, {StreamKey(seed), 7, 35}, 3);
  for (const Course& course : kernels::trace_events(simd, block.courses())) {
    for (const double year : {0, 1, 2})
      REQUIRE(gap_in_year(underwriter, course, year, -cedant.cover.net_premium) < 1e-9);
  }
  route.sifted += block.courses().small_shares.empty() ? 0 : 1;
  route.listed += block.courses().listed ? 1 : 0;
}

/// The time and the deficit of ruin; 0 for both if there is none.
std::pair<double, double> ruin_by_loop(const Course& course, const Cedant& cedant, double surplus) {
  const SurplusRules& rules = cedant.rules;
  const double premium = cedant.cover.net_premium;
  double time = 0;
  for (const TracedEvent& event : course) {
    const double wait = event.time - std::exchange(time, event.time);
    const double force = rules.interest;
    const double grown = force > 0 ? (surplus + premium / force) * std::exp(force * wait) - premium / force
                                   : surplus + premium * wait;
    if (grown < 0 && !rules.at_year_ends())
      return {time - wait + (force > 0 ? -std::log1p(force * surplus / premium) / force : -surplus / premium),
              0};
    surplus = (rules.at_year_ends() ? grown : std::min(grown, rules.barrier)) - event.cost;
    if (rules.at_year_ends() && std::abs(time - std::round(time)) > 1e-9) continue;
    if (surplus < 0) return {time, -surplus};
    surplus = std::min(surplus, rules.barrier);
  }
  return {0, 0};
}

std::vector<Course> courses_of(const std::string& text, std::size_t paths) {
  Scenario scenario = make_scenario(text);
  const RuinQuestion question = read_question(Section(scenario));
  const RiskSketch sketch(question.cedants.front());
  const CourseLaw law(sketch, {});
  const kernels::Simd& simd = kernels::runnable_simd().front();
  const CourseBlock block(simd, law, 0, {StreamKey(3), 0, paths}, question.horizons.front());
  return kernels::trace_events(simd, block.courses());
}

}  // namespace

TEST_CASE("Courses pay what the wording of random programmes says, year after year") {
  CourseRoute route;
  for (unsigned seed = 1; seed <= 200; ++seed) check_courses(seed, seed <= 80, route);
  // Each way through the kernel was taken.
  CHECK(route.sifted >= 5);
  CHECK(route.listed >= 20);
}

TEST_CASE("Courses are ruined when a plain loop over their events is") {
  const auto [premium, keys] =
      GENERATE(table<double, std::string>({{12, "interest = 0.3"},
                                           {12, "interest = 2"},
                                           {0, "interest = 0.2"},
                                           {0, "interest = 0"},
                                           {14, "dividend_barrier = 12"},
                                           {14, "dividend_barrier = 12, interest = 0.4"},
                                           {10, "observed = 'year_end', interest = 0.1"},
                                           {12, "observed = 'year_end', dividend_barrier = 6"}}));
  CAPTURE(premium, keys);
  Scenario scenario =
      make_scenario(insurer(exponential_claims(5, 2), premium, "initial_surplus = 0, horizon = 1000, " + keys,
                            "{ attachment = 5, limit = 3, reinstatements = 0, premium = 2 }"));
  const Cedant cedant = read_question(Section(scenario)).cedants.front();
  const RiskSketch sketch(cedant);
  const CourseLaw law(sketch, {});
  const kernels::Simd& simd = kernels::runnable_simd().front();
  const CourseBlock block(simd, law, 0, {StreamKey(5), 0, 300}, 8);
  const std::vector levels{0.5, 4.0, 10.0, 25.0};
  std::map<std::pair<std::size_t, std::size_t>, std::pair<double, double>> found;
  kernels::find_records(simd, block.courses(), {levels}, [&](const kernels::Record& record) {
    for (std::size_t level = record.first_level; level < record.end_level; ++level)
      CHECK(found.try_emplace({record.path, level}, record.time, record.deficit(levels[level])).second);
  });
  CHECK(found.size() > 100);

  const std::vector<Course> courses = kernels::trace_events(simd, block.courses());
  for (std::size_t i = 0; i < courses.size() * levels.size(); ++i) {
    Course course = courses[i / levels.size()];
    course.push_back({8, {}, 0});
    const auto [time, deficit] = ruin_by_loop(course, cedant, levels[i % levels.size()]);
    const auto [found_time, found_deficit] = found[{i / levels.size(), i % levels.size()}];
    REQUIRE_THAT(found_time, WithinAbs(time, 1e-4));
    REQUIRE_THAT(found_deficit, WithinAbs(deficit, 1e-4));
  }
}

TEST_CASE("Waits and claims from half words have their laws, far into the tail") {
  const auto [severity, shape] = GENERATE(
      table<std::string, double>({{"'exponential', mean = 1", 0}, {"'gpd', shape = 0.4, scale = 1", 0.4}}));
  constexpr std::array depths{0.01, 0.7, 3.0, 8.0, 11.0, 11.3, 12.5};
  std::array<double, depths.size()> claims{};
  std::array<double, depths.size()> waits{};
  double count = 0;
  for (const Course& course : courses_of(
           insurer(line("'poisson', mean = 1", severity), 1, "initial_surplus = 0, horizon = 2e4"), 128)) {
    for (double time = 0; const TracedEvent& event : course) {
      const double depth = shape > 0 ? std::log1p(shape * event.cost) / shape : event.cost;
      const double wait = event.time - std::exchange(time, event.time);
      for (std::size_t i = 0; i < depths.size(); ++i) {
        claims[i] += depth > depths[i] ? 1 : 0;
        waits[i] += wait > depths[i] ? 1 : 0;
      }
      ++count;
    }
  }
  for (std::size_t i = 0; i < depths.size(); ++i) {
    const double p = std::exp(-depths[i]);
    CHECK_THAT(claims[i], WithinAbs(count * p, 4 * std::sqrt(count * p * (1 - p))));
    CHECK_THAT(waits[i], WithinAbs(count * p, 4 * std::sqrt(count * p * (1 - p))));
  }
}

TEST_CASE("An annual total comes in twelve equal parts, and afresh each year") {
  const Course course = courses_of(insurer("{ annual = { family = 'gamma', shape = 2, scale = 6 } }", 1,
                                           "initial_surplus = 0, horizon = 2"),
                                   1)
                            .front();
  Course parts;
  std::ranges::copy_if(course, std::back_inserter(parts),
                       [](const TracedEvent& event) { return event.cost > 0; });
  REQUIRE(parts.size() == 24);
  for (std::size_t k = 0; k < parts.size(); ++k) {
    CHECK_THAT(parts[k].time, WithinAbs(static_cast<double>(k) / 12, 1e-9));
    CHECK(parts[k].cost == parts[k / 12 * 12].cost);
  }
  CHECK(parts.front().cost != parts.back().cost);
}

}  // namespace cramer::test
