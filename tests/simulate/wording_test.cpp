// Holds the engine to the wording of random programmes, year by year.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_programme.hpp"
#include "model/treaties/joint_claims.hpp"
#include "simulate/years/year_model.hpp"
#include "support/underwriter.hpp"

namespace cramer::test {
namespace {

using Year = std::vector<wording::Event>;
using Accounts = std::vector<std::vector<wording::Account>>;

/// How often each kind of figure was wrong.
struct Misses {
  std::map<std::string, int> counts;

  void unless_equal(const char* kind, double a, double b, double scale) {
    if (!(std::abs(a - b) <= 1e-10 * scale)) ++counts[kind];
  }
  void unless_within(const char* kind, double a, double limit, double scale) {
    unless_equal(kind, std::max(a, limit) == limit ? 0 : a - limit, 0, scale);
  }
  [[nodiscard]] std::string text() const {
    std::string text;
    for (const auto& [kind, count] : counts) text += fmt::format("{}: {}; ", kind, count);
    return text;
  }
};

/// A year's events, and its small sums cut into claims as large as the threshold allows, at random places. If
/// no term can tell small claims apart, that changes nothing but the largest claim.
std::vector<Year> events_by_year(const YearModel& model, const YearBlock& block, const kernels::Simd& simd,
                                 Underwriter& underwriter) {
  std::vector<Year> years(block.claims().range.count);
  std::vector<bool> open(years.size());
  for (const auto& [year, claim] : kernels::list_claims(simd, block.claims())) {
    if (!open[year]) years[year].push_back({claim.time, {}});
    years[year].back().claims.push_back({claim.line, claim.amount, claim.sum_insured});
    open[year] = !claim.closes;
  }
  CHECK(std::ranges::all_of(
      years, [](const Year& year) { return std::ranges::is_sorted(year, {}, &wording::Event::time); }));
  for (std::size_t l = 0; l < model.lines(); ++l) {
    const std::optional<SmallClaims>& small = model.small_claims(l);
    const double most = small ? small->law.threshold * (1 - 1e-9) : infinity;
    for (std::size_t y = 0; y < block.small_sums(l).size(); ++y) {
      for (double left = block.small_sums(l)[y]; left > 0; left -= most)
        years[y].insert(
            years[y].begin() + static_cast<std::ptrdiff_t>(underwriter.below(years[y].size() + 1)),
            {underwriter.between(0, 1), {{l, std::min(left, most)}}});
    }
  }
  return years;
}

/// What an event brings to a view's sum, by each of the ways that the numeric reference has.
double by_formula(const Programme& programme, const ViewFormula& formula, EventSettler& settler,
                  const wording::Event& event, const wording::Business& business, Misses& misses) {
  const wording::Claim& first = event.claims.front();
  if (business.lines[first.line].annual_total) return formula.per_claim[first.line](first.amount);
  std::vector<EventSettler::Claim> claims;
  std::vector<std::size_t> lines;
  double gross = 0;
  for (const auto [line, amount, sum_insured] : event.claims) {
    claims.push_back({amount, line, sum_insured});
    lines.push_back(line);
    gross += amount;
  }
  settler.settle(claims);
  double total = 0;
  for (const EventSettler::Claim& claim : claims) total += claim.amount;
  const auto by_row = [](const Layer& layer) {
    return std::ranges::any_of(layer.lines, &CoveredLine::share_by_row);
  };
  if (std::ranges::any_of(programme.layers, by_row)) return total;
  if (claims.size() == 1) {
    misses.unless_equal("lone claim", formula.per_claim[first.line](first.amount), total, gross);
  } else if (const std::optional<EventFormula> joint = event_formula(programme, formula, lines)) {
    double sum = 0;
    for (std::size_t k = 0; k < lines.size(); ++k) sum += joint->per_claim[k](event.claims[k].amount);
    misses.unless_equal("event formula", joint->per_event ? (*joint->per_event)(sum) : sum, total, gross);
  }
  return total;
}

/// The numeric reference and the limits follow from the same terms as the kernel.
void check_views(const Programme& programme, const Portfolio& portfolio, const wording::Business& business,
                 const std::vector<Year>& years, const Accounts& accounts, Misses& misses) {
  std::vector<std::size_t> lines(portfolio.lines.size());
  std::iota(lines.begin(), lines.end(), 0);
  for (std::size_t view = 0; view <= programme.net(); ++view) {
    const ViewLimits limits = view_limits(programme, view, portfolio);
    for (const std::vector<wording::Account>& year : accounts) {
      misses.unless_within("annual limit", year[view].annual, limits.annual, year[programme.gross()].annual);
      if (portfolio.has_joint_claims() && std::isfinite(limits.exhaustion))
        misses.unless_within("event limit", year[view].largest_event, limits.per_event,
                             year[programme.gross()].annual);
    }
    const std::optional<ViewFormula> formula = view_formula(programme, view, lines.size());
    if (!formula) continue;
    EventSettler settler(programme, *formula, lines);
    for (std::size_t year = 0; year < years.size(); year += 3) {
      double sum = 0;
      for (const wording::Event& event : years[year])
        sum += by_formula(programme, *formula, settler, event, business, misses);
      misses.unless_equal("formula", formula->annual(sum), accounts[year][view].annual,
                          accounts[year][programme.gross()].annual);
    }
  }
}

void check_years(const kernels::YearLosses& losses, const Accounts& accounts, bool exact_largest,
                 std::size_t views, std::size_t lines, Misses& misses) {
  for (std::size_t i = 0; i < losses.years().size(); ++i) {
    const std::vector<wording::Account>& year = accounts[losses.years()[i]];
    const double gross = year[year.size() - 2].annual;
    const auto largest = [&](const char* kind, double found, double wanted) {
      misses.unless_equal(kind, exact_largest ? found : std::max(found * (1 - 1e-4), wanted), wanted, gross);
    };
    for (std::size_t view = 0; view < views; ++view) {
      misses.unless_equal("annual", losses.annual(view)[i], year[view].annual, gross);
      misses.unless_equal("reinstated", losses.reinstated(view)[i], year[view].reinstatement_premium, 10);
      largest("largest claim", losses.largest(view)[i], year[view].largest);
      largest("largest event", losses.largest_event(view)[i], year[view].largest_event);
      for (std::size_t l = 0; l < lines; ++l)
        misses.unless_equal("by line", losses.of_line(view, l)[i], year[view].by_line[l], gross);
    }
  }
}

void check_books(const Programme& programme, const std::vector<wording::Slip>& slips,
                 const kernels::YearLosses& losses, Misses& misses) {
  for (std::size_t j = 0; j < slips.size(); ++j) {
    const std::optional<Account>& account = programme.layers[j].account;
    REQUIRE(account.has_value() == (slips[j].premium > 0 || slips[j].swing));
    if (!account) continue;
    const Bookkeeper books(*account, {1});
    const Polyline result = books.part_of(0, Ramp::identity(), Ramp()).result;
    for (std::size_t i = 0; i < losses.years().size(); ++i) {
      const LossToDate year{losses.annual(j)[i], losses.reinstated(j)[i]};
      const YearAccount found = books({&year, 1});
      const wording::Statement wanted = wording::statement(slips[j], year.loss, year.reinstated);
      const double scale = wanted.premium + year.loss;
      misses.unless_equal("premium", found.premium, wanted.premium, scale);
      misses.unless_equal("commission", found.commission, wanted.commission, scale);
      misses.unless_equal("profit commission", found.profit_commission, wanted.profit_commission, scale);
      misses.unless_equal("result", found.result, wanted.result, scale);
      misses.unless_equal("result's formula",
                          result(year.loss) + found.reinstatement_premium - found.no_claims_bonus,
                          wanted.result, scale);
    }
  }
}

Accounts settle_all(const Underwriter& underwriter, const std::vector<Year>& years, std::size_t years_paid) {
  wording::Business business = underwriter.business;
  business.years = years_paid;
  Accounts accounts;
  for (const Year& year : years) accounts.push_back(wording::settle(underwriter.slips, year, business));
  return accounts;
}

/// The gaps stand for terms that no scenario key gives: the engine must follow from their functions alone.
Programme with_gaps(Programme programme, const std::vector<wording::Slip>& slips) {
  for (std::size_t j = 0; j < slips.size(); ++j) {
    programme.layers[j].on_each_claim(
        Ramp::layer(0, slips[j].claim_gap.from).plus(slips[j].claim_gap.to, infinity));
    programme.layers[j].on_the_year(
        Ramp::layer(0, slips[j].annual_gap.from).plus(slips[j].annual_gap.to, infinity));
  }
  return programme;
}

/// The ways through the engine that a programme took.
struct Route {
  bool pooled;
  bool listed;
};

Route check_programme(unsigned seed, bool plain) {
  constexpr std::size_t years = 70;
  Underwriter underwriter(seed, plain);
  CAPTURE(seed, underwriter.scenario);
  Scenario scenario = make_scenario(underwriter.scenario, {}, underwriter.files);
  const Portfolio portfolio = read_portfolio(Section(scenario), Arrivals::yearly_counts, Sources::all);
  const double inflation = underwriter.business.inflation;
  const Programme treaties =
      with_gaps(read_programme(Section(scenario), portfolio, inflation), underwriter.slips);
  std::vector<Programme> earlier;
  if (!plain && seed % 3 == 0) earlier.push_back(read_programme(Section(scenario), portfolio, inflation, 2));

  const YearModel model(portfolio, treaties,
                        {.ground_up = seed % 4 != 0, .crude = seed % 5 == 0, .earlier = earlier});
  const kernels::Simd& simd = kernels::runnable_simd()[seed % kernels::runnable_simd().size()];
  const YearBlock block = model.draw(simd, {kernels::StreamKey(seed), 5, years});
  const std::vector<Year> events = events_by_year(model, block, simd, underwriter);
  const Accounts accounts = settle_all(underwriter, events, 100);
  const bool exact_largest = block.pools().empty();

  Misses misses;
  check_views(treaties, portfolio, underwriter.business, events, accounts, misses);
  const kernels::YearLosses losses = model.losses(simd, block);
  CHECK(std::ssize(losses.years()) >=
        std::ranges::count_if(events, [](const Year& year) { return !year.empty(); }));
  check_years(losses, accounts, exact_largest, model.views(), 0, misses);
  check_books(treaties, underwriter.slips, losses, misses);
  const kernels::YearLosses again =
      model.losses_by_line(simd, block, losses.years().last(losses.years().size() / 2));
  CHECK(again.years().size() == losses.years().size() / 2);
  check_years(again, accounts, exact_largest, model.views(), model.lines(), misses);
  if (!earlier.empty())
    check_years(model.earlier_losses(simd, block, 0), settle_all(underwriter, events, 2), exact_largest,
                model.views(), 0, misses);
  for (std::size_t i = 0; model.views() > treaties.gross() && i < losses.years().size(); ++i) {
    double parts = losses.annual(treaties.net())[i];
    for (std::size_t j = 0; j < treaties.gross(); ++j) parts += losses.annual(j)[i];
    misses.unless_equal("parts of the gross", parts, losses.annual(treaties.gross())[i], parts / 10);
  }
  CHECK(misses.text() == "");  // NOLINT(readability-container-size-empty): this shows the text.
  return {!block.pools().empty(), block.claims().listed != nullptr};
}

}  // namespace

TEST_CASE("Random programmes pay what their wording says") {
  int pooled = 0;
  for (unsigned seed = 1; seed <= 300; ++seed) pooled += check_programme(seed, true).pooled ? 1 : 0;
  // Both ways through the engine were taken often.
  CHECK((pooled > 50 && pooled < 250));
}

TEST_CASE("So do those with tables, shocks, terms for an event and accounts") {
  int pooled = 0;
  int listed = 0;
  for (unsigned seed = 1; seed <= 600; ++seed) {
    const Route route = check_programme(seed, false);
    pooled += route.pooled ? 1 : 0;
    listed += route.listed ? 1 : 0;
  }
  CHECK((pooled > 100 && pooled < 500));
  CHECK((listed > 100 && listed < 500));
}

}  // namespace cramer::test
