// Holds the engine to the wording of random programmes, year by year.
#include "support/wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_programme.hpp"
#include "model/treaties/views.hpp"
#include "simulate/years/year_model.hpp"
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

using wording::Account;
using wording::Slip;

class Underwriter {
 public:
  explicit Underwriter(unsigned seed) : random_(seed), lines(chance(0.1) ? 20 : 1 + random_() % 4) {}

  std::string portfolio() {
    const std::vector<std::string> severities{
        R"("lognormal", mean = 10, cv = 2)",
        R"("lomax", shape = 2.5, scale = 15)",
        R"("gamma", shape = 0.7, scale = 12)",
        R"("constant", value = 10)",
        R"("mbbefd", c = 3, max_loss = 150)",
        R"("mixture", weights = [0.75, 0.25], components = [{ family = "exponential", mean = 4 }, { family = "constant", value = 30 }])"};
    std::string text;
    for (std::size_t l = 0; l < lines; ++l) {
      const double mean = chance(0.06) ? 600 : between(0.2, 40 / static_cast<double>(lines));
      text += line(chance(0.5) ? fmt::format(R"("poisson", mean = {})", mean)
                               : fmt::format(R"("negative_binomial", mean = {}, size = 3)", mean),
                   severities[random_() % severities.size()], fmt::format("l{}", l));
    }
    return text;
  }

  /// A stage is a tower, or else layers whose shares cannot add up to more than 1.
  std::vector<Slip> slips() {
    std::vector<Slip> all;
    for (int stage = 1, last = 1 + static_cast<int>(random_() % 3); stage <= last; ++stage) {
      const bool tower = chance(0.5);
      double top = between(5, 40);
      for (std::size_t left = 1 + random_() % 3; left > 0; --left) {
        Slip& slip = all.emplace_back(tower ? excess(top) : overlapping());
        top = slip.attachment + slip.limit;
        slip.stage = stage;
        if (chance(0.1)) slip.claim_gap = {between(1, 3), between(3, 9)};
        if (chance(0.1)) slip.annual_gap = {between(1, 10), between(10, 25)};
        for (std::size_t l = 0; l < lines; ++l) {
          if (chance(0.85) || (l + 1 == lines && slip.lines.empty())) slip.lines.insert(l);
        }
      }
    }
    return all;
  }

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11) * 0x1p-53;
  }

 private:
  bool chance(double p) { return between(0, 1) < p; }

  Slip excess(double attachment) {
    Slip slip;
    slip.attachment = attachment;
    slip.limit = between(3, 40);
    slip.share = chance(0.5) ? 1 : between(0.1, 1);
    if (chance(0.3)) slip.aggregate_deductible = between(1, 30);
    if (chance(0.5)) {
      slip.reinstatement_rates.resize(1 + random_() % 3);
      for (double& rate : slip.reinstatement_rates) rate = chance(0.3) ? 0 : between(0.2, 1.5);
      slip.aggregate_limit = static_cast<double>(slip.reinstatement_rates.size() + 1) * slip.limit;
      slip.pro_rata_time = chance(0.4);
    } else if (chance(0.3)) {
      slip.aggregate_limit = between(2, 80);
    }
    return slip;
  }

  /// A quota share, a stop loss, a first layer from the ground up, or any other.
  Slip overlapping() {
    Slip slip;
    if (chance(0.15)) {
      slip.aggregate_deductible = between(20, 200);
      if (chance(0.5)) slip.aggregate_limit = between(10, 100);
    } else if (chance(0.2)) {
      slip.limit = between(5, 60);
    } else if (chance(0.4)) {
      slip = excess(chance(0.1) ? 0 : between(5, 40));
    }
    slip.share = between(0.05, 1.0 / 3);
    return slip;
  }

  std::mt19937_64 random_;

 public:
  std::size_t lines;
};

std::string keys_of(const Slip& slip) {
  const std::string reinstatements =
      slip.reinstatement_rates.empty()
          ? fmt::format("aggregate_limit = {}", slip.aggregate_limit)
          : fmt::format("reinstatements = {}, reinstatement_rate = [{}], pro_rata_time = {}",
                        slip.reinstatement_rates.size(), fmt::join(slip.reinstatement_rates, ", "),
                        slip.pro_rata_time);
  return fmt::format(
      R"({{ stage = {}, lines = ["l{}"], attachment = {}, limit = {}, aggregate_deductible = {}, {}, share = {} }},)",
      slip.stage, fmt::join(slip.lines, R"(", "l)"), slip.attachment, slip.limit, slip.aggregate_deductible,
      reinstatements, slip.share);
}

/// A year's events, and its small sums cut into claims as large as the threshold allows, at random times. If
/// no term can tell small claims apart, that changes nothing but the largest claim.
std::vector<std::vector<wording::Claim>> claims_by_year(const YearModel& model, const YearBlock& block,
                                                        const kernels::Simd& simd, Underwriter& underwriter) {
  std::vector<std::vector<wording::Claim>> years(block.claims().range.count);
  for (const kernels::Event& event : kernels::list_events(simd, block.claims()))
    years[event.year].push_back({event.time, event.line, event.amount});
  for (std::size_t l = 0; l < model.lines(); ++l) {
    const std::optional<SmallClaims>& small = model.small_claims(l);
    for (std::size_t year = 0; small && year < years.size(); ++year) {
      for (double left = block.small_sums(l)[year]; left > 0; left -= small->law.threshold)
        years[year].push_back({underwriter.between(0, 1), l, std::min(left, small->law.threshold)});
    }
  }
  return years;
}

struct Misses {
  int annual = 0;
  int largest = 0;
  int premium = 0;
  int by_line = 0;
  int formula = 0;
  int limits = 0;

  [[nodiscard]] std::string text() const {
    return fmt::format("{} {} {} {} {} {}", annual, largest, premium, by_line, formula, limits);
  }
};

int differs(double a, double b, double scale) { return std::abs(a - b) <= 1e-10 * scale ? 0 : 1; }

/// The numeric reference and the limits follow from the same terms as the kernel.
void check_views(const Programme& programme, const Portfolio& portfolio,
                 const std::vector<std::vector<wording::Claim>>& claims,
                 const std::vector<std::vector<Account>>& accounts, Misses& misses) {
  for (std::size_t view = 0; view <= programme.net(); ++view) {
    const std::optional<ViewFormula> formula = view_formula(programme, view, portfolio.lines.size());
    const ViewLimits limits = view_limits(programme, view, portfolio);
    for (std::size_t year = 0; year < claims.size(); ++year) {
      const double annual = accounts[year][view].annual;
      const double gross = accounts[year][programme.gross()].annual;
      misses.limits += annual <= limits.annual + 1e-10 * gross ? 0 : 1;
      if (!formula) continue;
      double sum = 0;
      for (const wording::Claim& claim : claims[year]) sum += formula->per_claim[claim.line](claim.amount);
      misses.formula += differs(formula->annual(sum), annual, gross);
    }
  }
}

void check_years(const kernels::YearLosses& losses, const std::vector<std::vector<Account>>& accounts,
                 bool exact_largest, std::size_t views, std::size_t lines, Misses& misses) {
  for (std::size_t i = 0; i < losses.years().size(); ++i) {
    const std::vector<Account>& year = accounts[losses.years()[i]];
    const double gross = year[year.size() - 2].annual;
    for (std::size_t view = 0; view < views; ++view) {
      misses.annual += differs(losses.annual(view)[i], year[view].annual, gross);
      misses.premium += differs(losses.reinstated(view)[i], year[view].reinstatement_premium, 10);
      const double largest = losses.largest(view)[i];
      misses.largest += differs(exact_largest ? largest : std::max(largest * (1 - 1e-4), year[view].largest),
                                year[view].largest, gross);
      for (std::size_t l = 0; l < lines; ++l)
        misses.by_line += differs(losses.of_line(view, l)[i], year[view].by_line[l], gross);
    }
  }
}

}  // namespace

TEST_CASE("Random programmes pay what their wording says") {
  constexpr std::size_t years = 70;
  int split = 0;
  for (unsigned seed = 1; seed <= 300; ++seed) {
    Underwriter underwriter(seed);
    const std::vector<Slip> slips = underwriter.slips();
    std::string layers;
    for (const Slip& slip : slips) layers += keys_of(slip);
    const std::string text = programme(underwriter.portfolio(), layers);
    CAPTURE(seed, text);
    Scenario scenario = make_scenario(text);
    const Portfolio portfolio = read_portfolio(Section(scenario), Arrivals::yearly_counts);
    Programme treaties = read_programme(Section(scenario), portfolio.lines);
    // The gaps stand for terms that no scenario key gives: the engine must follow from their functions alone.
    for (std::size_t j = 0; j < slips.size(); ++j) {
      treaties.layers[j].on_each_claim(
          Ramp::layer(0, slips[j].claim_gap.from).plus(slips[j].claim_gap.to, infinity));
      treaties.layers[j].on_the_year(
          Ramp::layer(0, slips[j].annual_gap.from).plus(slips[j].annual_gap.to, infinity));
    }
    const YearModel model(portfolio, treaties, {.ground_up = seed % 4 != 0, .crude = seed % 5 == 0});
    const kernels::Simd& simd = kernels::runnable_simd()[seed % kernels::runnable_simd().size()];
    const YearBlock block = model.draw(simd, {kernels::StreamKey(seed), 5, years});
    split += block.pools().empty() ? 0 : 1;

    const auto claims = claims_by_year(model, block, simd, underwriter);
    std::vector<std::vector<Account>> accounts;
    for (const auto& year : claims) accounts.push_back(wording::settle(slips, year, model.lines()));
    Misses misses;
    check_views(treaties, portfolio, claims, accounts, misses);
    const kernels::YearLosses losses = model.losses(simd, block);
    CHECK(std::ssize(losses.years()) >=
          std::ranges::count_if(claims, [](const auto& year) { return !year.empty(); }));
    check_years(losses, accounts, block.pools().empty(), model.views(), 0, misses);
    const kernels::YearLosses again =
        model.losses_by_line(simd, block, losses.years().last(losses.years().size() / 2));
    CHECK(again.years().size() == losses.years().size() / 2);
    check_years(again, accounts, block.pools().empty(), model.views(), model.lines(), misses);
    CHECK(misses.text() == Misses().text());

    for (std::size_t i = 0; model.views() > slips.size() && i < losses.years().size(); ++i) {
      double ceded = 0;
      for (std::size_t j = 0; j < slips.size(); ++j) ceded += losses.annual(j)[i];
      REQUIRE_THAT(ceded + losses.annual(treaties.net())[i],
                   WithinRel(losses.annual(treaties.gross())[i], 1e-11));
    }
  }
  // Both ways through the engine were taken often.
  CHECK((split > 50 && split < 250));
}

}  // namespace cramer::test
