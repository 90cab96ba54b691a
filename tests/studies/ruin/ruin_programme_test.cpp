// Ruin under layers, from every kind of source, and at year ends.

#include <fmt/format.h>
#include <cmath>

#include "support/surpluses.hpp"

namespace cramer::test {
namespace {

std::string lognormal_claims() { return line("'poisson', mean = 10", "'lognormal', meanlog = 0, sdlog = 1"); }

/// The least surplus from which a scenario without chance is not ruined, lies between these two.
void check_needs(const std::string& lines, double premium, const std::string& keys, const std::string& layers,
                 double capital) {
  CAPTURE(keys, layers, capital);
  const Result result =
      run(insurer(lines, premium,
                  fmt::format("initial_surplus = [{}, {}], {}", capital - 1e-6, capital + 1e-6, keys), layers,
                  64),
          {"simulation.method=crude"});
  CHECK(rows(result, "ruin").front()["estimate"] == 1);
  CHECK(rows(result, "ruin").back()["estimate"] == 0);
}

/// Leaned and crude courses estimate the same.
void check_leaning(const std::string& scenario, const Files& files = {}) {
  CAPTURE(scenario);
  const RowView crude =
      row(run(scenario, {"simulation.method=crude", "simulation.paths=4e5", "seed=2"}, files), "ruin");
  const RowView leaned =
      row(run(scenario, {"simulation.method=tilted", "simulation.paths=4e4"}, files), "ruin");
  CHECK(leaned.text("method") == "tilted");
  CHECK((crude["effective_ruins"] > 200 && crude["estimate"] < 0.05));
  check_estimate(leaned, crude["estimate"], crude["std_error"]);
  CHECK(leaned["std_error"] < std::sqrt(10) * crude["std_error"]);
}

}  // namespace

// The values come from an independent recursion on lattices, with a joint transform of the kept and the ceded
// part.
TEST_CASE("Ruin at year ends follows the recursion over years") {
  const auto [layer, truths] = GENERATE(table<std::string, std::array<double, 3>>(
      {{"", {0.009585196345, 0.06256962654, 0.1019733924}},
       {"{ attachment = 4, limit = 8, aggregate_limit = 12, premium = 3 }",
        {0.00360006674, 0.03205165649, 0.06516265474}}}));
  const std::string method = GENERATE("crude", "tilted");
  const Result result =
      run(insurer(lognormal_claims(), 19, "initial_surplus = 25, horizon = [1, 5, 10], observed = 'year_end'",
                  layer),
          {"simulation.method=" + method});
  for (std::size_t i = 0; i < truths.size(); ++i) check_both(rows(result, "ruin")[i], truths[i], 5e-3, 3e-7);
}

TEST_CASE("The year-end recursion takes stop losses, accounts and atoms") {
  const std::string keys = "initial_surplus = 12, horizon = 4, observed = 'year_end'";
  for (const char* layers : {"{ aggregate_deductible = 22, aggregate_limit = 10, premium = 1 }",
                             "{ attachment = 4, limit = 4, reinstatements = 1, reinstatement_rate = 1, "
                             "premium = 2, profit_commission = { rate = 0.5 } }",
                             "{ attachment = 5, aggregate_deductible = 3, premium = 2 }"})
    check_agreement(run(insurer(lognormal_claims(), 20, keys, layers)), "ruin", 5e-3);

  // A surplus of exactly 0 is no ruin: it takes three claims of 2 in the first year, or five in two.
  const Result ties = run(insurer(line("'poisson', mean = 1", "'constant', value = 2"), 4,
                                  "initial_surplus = 0, horizon = 2, observed = 'year_end'"));
  const double e = std::exp(-1);
  check_both(row(ties, "ruin"),
             1 - e * e * ((1 + 1 + 0.5 + 1.0 / 6 + 1.0 / 24) + (1 + 1 + 0.5 + 1.0 / 6) + 0.5 * 2.5));
}

TEST_CASE("Premiums, reinstatements and settlements leave the surplus when they are due") {
  // Claims of 10 come at 0.3, 0.6 and 0.9, and at 1.2, 1.5 and 1.8. The layer takes 6 of each until 12 are
  // used.
  const std::string claims = clockwork(0.3, 10);
  const std::string layer = "{ attachment = 4, limit = 6, reinstatements = 1, premium = 5";
  check_needs(claims, 15, "horizon = 1", layer + " }", 18 - 0.9 * 10);
  check_needs(claims, 15, "horizon = 2", layer + " }", 36 - 1.8 * 10);
  check_needs(claims, 15, "horizon = 2, observed = 'year_end'", layer + " }", 36 - 2 * 10);
  check_needs(claims, 15, "horizon = 0.4", layer + ", reinstatement_rate = 1 }", 4 + 5 - 0.3 * 10);
  check_needs(claims, 15, "horizon = 0.4", layer + ", reinstatement_rate = 1, pro_rata_time = true }",
              4 + 0.7 * 5 - 0.3 * 10);
  check_needs(claims, 15, "horizon = 1", layer + ", commission = 0.2 }", 18 - 0.9 * 11);
  // A swing's basic premium is taken evenly, and its loading on the loss of 18 at the year's end.
  check_needs(claims, 15, "horizon = 1", "{ attachment = 4, limit = 6, swing = { basic = 5, factor = 0.5 } }",
              12 + 9 - 10);
}

TEST_CASE("Layers that act by claim are a plain retention, or another claim") {
  const std::string keys = "initial_surplus = 20, horizon = [10, inf]";
  const Result layered = run(insurer(exponential_claims(), 1.3, keys, "{ attachment = 2, premium = 0.2 }"));
  const Result retained =
      run(insurer(exponential_claims(), 1.3, keys), {"reinsurance={ retention = 2, rate = 0.2 }"});
  for (const double horizon : {10.0, infinity}) {
    const RowView cell = row(layered, "ruin", {{"horizon", horizon}, {"retention", 2}});
    CHECK(cell["estimate"] == row(retained, "ruin", {{"horizon", horizon}})["estimate"]);
  }
  // A quota share of a quarter leaves exponential claims with a mean of 0.75, and 1 of the premium.
  const Result shared =
      run(insurer(exponential_claims(), 1.3, keys, "{ share = 0.25, premium = 0.4, commission = 0.25 }"));
  check_both(row(shared, "ruin", {{"horizon", infinity}}), 0.75 * std::exp(-20.0 / 3));

  // The lattice takes the law of what is kept, and the courses take each claim through the terms.
  const std::string tower =
      "{ attachment = 3, limit = 5, premium = 0.3 }, { franchise = 12, share = 0.5, premium = 0.1, stage = 2 "
      "}";
  const std::string claims = line("'poisson', mean = 1", "'lognormal', meanlog = 0, sdlog = 1");
  const Result plain = run(insurer(claims, 2.2, "initial_surplus = 8, horizon = [10, inf]", tower));
  check_agreement(plain, "ruin", 1e-3);
  const RowView by_terms =
      row(run(insurer(claims, 2.2, "initial_surplus = 8, horizon = 10, interest = 1e-9", tower)), "ruin");
  check_estimate(by_terms, row(plain, "ruin", {{"horizon", 10}})["numeric"]);
}

TEST_CASE("Leaned courses are unbiased for every kind of source") {
  const std::string layer =
      "{ attachment = 3, limit = 6, reinstatements = 1, reinstatement_rate = 1, premium = 0.5, basis = "
      "'event' }";
  const std::string claim = "'lognormal', mean = 1, cv = 1.2";
  check_leaning(insurer(line("'poisson', mean = 5", claim), 6.5, "initial_surplus = 14, horizon = 5", layer));
  check_leaning(insurer(line("'negative_binomial', mean = 5, size = 20", claim), 6.5,
                        "initial_surplus = 16, horizon = 5, interest = 0.04", layer));
  check_leaning(insurer(line("'binomial', trials = 10, probability = 0.5", claim), 6.5,
                        "initial_surplus = 20, horizon = 5, volatility = 1"));
  check_leaning(insurer(
      line("'renewal', wait = { family = 'lognormal', mean = 0.5, cv = 2 }", claim) + exponential_claims(),
      3.6, "initial_surplus = 22, horizon = 8"));
  check_leaning(insurer(line("'poisson', mean = 1", claim, "a") + line("'poisson', mean = 1", claim, "b") +
                            "{ annual = { family = 'lognormal', mean = 5, cv = 0.3 } }",
                        10, "initial_surplus = 10, horizon = 3, interest = 0.03", layer) +
                "common_shock = { lines = ['a', 'b'], frequency = { family = 'binomial', trials = 2, "
                "probability = 0.25 } }");
  const Files tables{{"a.csv", "id,rate,loss,sd,exposure\n1,0.5,2,1,10\n2,0.1,6,3,20\n3,0.01,15,4,30\n"},
                     {"b.csv", "id,rate,loss,sd,exposure\n2,0.1,3,1,20\n3,0.01,9,2,30\n"}};
  check_leaning(insurer("{ events = { file = 'a.csv' } }, { events = { file = 'b.csv' } }", 3,
                        "initial_surplus = 20, horizon = 4", layer),
                tables);
}

TEST_CASE("An annual total is paid evenly") {
  // From 2 with an income of 6, a total above 6 + 2/t brings ruin by t.
  const std::string total = "{ annual = { family = 'exponential', mean = 4 } }";
  for (const RowView& cell :
       rows(run(insurer(total, 6, "initial_surplus = [0, 2], horizon = [0.3, 1]")), "ruin"))
    check_estimate(cell, std::exp(-(6 + cell["initial_surplus"] / cell["horizon"]) / 4));

  // Two sure totals, net of a quota share, only lower the premium to 1.25.
  const std::string lines =
      exponential_claims(1, 2) +
      "{ annual = { family = 'constant', value = 40 } }, { annual = { family = 'constant', value = 20 } }";
  const auto study = [&](const char* keys) {
    return run(insurer(lines, 32.25, keys, "{ share = 0.5, premium = 1 }"));
  };
  check_estimate(row(study("initial_surplus = 5, horizon = 10, volatility = 0.8"), "ruin"), 0.1914103806);
  const Result paid_out = study("initial_surplus = 4, horizon = 20, discount = 0.03, dividend_barrier = 8");
  check_estimate(row(paid_out, "ruin"), 0.3286333407);
  check_estimate(row(paid_out, "cash_flows"), 2.866855816);
}

TEST_CASE("Events that two tables share strike together") {
  const Files tables{{"a.csv", "id,rate,loss\n1,0.02,6\n2,0.3,0.01\n"},
                     {"b.csv", "id,rate,loss\n1,0.02,5\n"}};
  const std::string lines = "{ events = { file = 'a.csv' } }, { events = { file = 'b.csv' } }";
  check_estimate(row(run(insurer(lines, 0, "initial_surplus = 10, horizon = 2"), {}, tables), "ruin"),
                 -std::expm1(-0.04));
  // The layer pays 7 of the first such event in a year, so it takes two in one year. The premium covers its
  // cost.
  const double spared = std::exp(-0.02) * 1.02;
  check_estimate(
      row(run(insurer(lines, 1, "initial_surplus = 10, horizon = 2",
                      "{ basis = 'event', attachment = 4, limit = 7, reinstatements = 0, premium = 1 }"),
              {}, tables),
          "ruin"),
      1 - spared * spared);
}

TEST_CASE("Copulas and replayed tables make independent years") {
  // Totals that rise together add up to an exponential with a mean of 3, and two years' to a gamma variable.
  const std::string totals = insurer(
                                 "{ annual = { family = 'exponential', mean = 1 } }, { annual = { family = "
                                 "'exponential', mean = 2 } }",
                                 4, "initial_surplus = 5, horizon = [1, 2], observed = 'year_end'") +
                             "copula = { lines = ['line1', 'line2'], family = 'gaussian', tau = 1 }";
  const Result joined = run(totals);
  check_estimate(row(joined, "ruin", {{"horizon", 1}}), std::exp(-3));
  check_estimate(row(joined, "ruin", {{"horizon", 2}}), std::exp(-3) + 3 * std::exp(-13.0 / 3));
  CHECK_THAT(refusal(totals, {"ruin.observed=always"}),
             ContainsSubstring("a copula") && ContainsSubstring("year_end"));
  CHECK_THAT(refusal(totals, {"ruin.horizon=inf"}), ContainsSubstring("at most 1000 years"));

  // One year in four loses 10, and ruin takes two of them in three years.
  const Result replayed = run(insurer("{ years = { file = 'years.csv', count = 4 } }", 1,
                                      "initial_surplus = 12, horizon = 3, observed = 'year_end'"),
                              {}, {{"years.csv", "year,loss\n2,10\n"}});
  check_both(row(replayed, "ruin"), 10.0 / 64);
  CHECK_THAT(notes(replayed), ContainsSubstring("take the table as the truth"));
}

TEST_CASE("A mixed intensity is drawn once a path, at year ends too") {
  // Each claim ruins, and an exponential intensity brings none in t years with the probability 1/(1 + t/2).
  const std::string lines = line("'negative_binomial', mean = 0.5, size = 1", "'constant', value = 1");
  check_estimate(
      row(run(insurer(lines, 0, "initial_surplus = 0.5, horizon = 4, observed = 'year_end'")), "ruin"),
      2.0 / 3);
}

TEST_CASE("Programmes that ruin cannot follow are refused") {
  const std::string keys = "initial_surplus = 5, horizon = 5";
  const std::string layer = "{ attachment = 2, limit = 3, reinstatements = 1, premium = 0.1 }";
  CHECK_THAT(
      refusal(insurer(exponential_claims(), 1.2, keys, layer), {"reinsurance={ retention = 2, rate = 0.2 }"}),
      ContainsSubstring("both [reinsurance] and [[layer]]"));
  CHECK_THAT(refusal(insurer(exponential_claims(), 1.2, keys, layer + "," + layer)),
             ContainsSubstring("more than the whole of a claim"));
  CHECK_THAT(refusal(insurer(exponential_claims(), 1.2, keys, layer), {"ruin.horizon=inf"}),
             ContainsSubstring("terms for the year") && ContainsSubstring("finite horizon"));
  CHECK(refusal(insurer(exponential_claims(), 1.2, keys, layer), {"ruin.horizon=inf", "ruin.interest=0.02"})
            .empty());
  const Result free = run(
      insurer(exponential_claims(), 1.2, keys, "{ attachment = 2, limit = 3, reinstatements = 1 }", 1000));
  CHECK_THAT(notes(free), ContainsSubstring("its cover is free"));
  CHECK(std::isnan(row(free, "ruin")["lundberg_bound"]));
}

}  // namespace cramer::test
