// Terms beyond attachment and limit, the reinsurer's account, and the cedant's side.
#include <fmt/format.h>
#include <array>
#include <cmath>

#include "support/programmes.hpp"

namespace cramer::test {
namespace {

RowView account(const Result& result, const char* quantity, const char* view = "layer") {
  return row(result, "account", {{"view", view}, {"quantity", quantity}});
}

RowView cedant(const Result& result, const char* view, const char* quantity) {
  return row(result, "cedant", {{"view", view}, {"quantity", quantity}});
}

std::string lomax(double claims, double shape, double scale) {
  return line(fmt::format(R"("poisson", mean = {})", claims),
              fmt::format(R"("lomax", shape = {}, scale = {})", shape, scale));
}

Result price(const std::string& lines, const std::string& terms, const std::string& rest = "") {
  Result result = run(programme(lines, fmt::format(R"({{ name = "layer", {} }})", terms), rest));
  CHECK(result.failed_checks() == 0);
  return result;
}

/// A claim of 1,000 at base prices in one year out of four.
constexpr const char* slow_claim =
    R"({ payments = [0.2, 0.3, 0.5], frequency = { family = "binomial", trials = 1, probability = 0.25 }, severity = { family = "constant", value = 1000 } })";

std::string one_exponential() {
  return line(R"("binomial", trials = 1, probability = 1)", R"("exponential", mean = 1)");
}

}  // namespace

// The treaties of Bear and Nemlick (1990), table I. The values were computed apart from this project, by FFT
// at two spans.
TEST_CASE("Bear and Nemlick's corridor, swing, profit commission and sliding scale") {
  constexpr double accuracy = 1e-6;
  const Result corridor =
      price(lomax(2.354364, 1.1, 100), "limit = 400, premium = 350, corridor = { from = 1, to = 2 }");
  check_figure(figure(corridor, "layer", "mean"), 256.8760748, accuracy);
  check_figure(account(corridor, "result_sd"), 204.6516446, accuracy);

  const Result swing =
      price(lomax(5.15408, 0.9, 40) + lomax(1.342508, 0.95, 40),
            "limit = 160, swing = { factor = 1.3333333333333333, minimum = 360, maximum = 1200 }");
  check_figure(account(swing, "premium"), 624.5097562, accuracy);
  check_figure(account(swing, "result_sd"), 62.48228618, accuracy);
  check_figure(account(swing, "expected_deficit"), 0.0007308657108, 2 * accuracy);

  const Result profit =
      price(lomax(2.211032, 1.5, 300) + lomax(2.770863, 1.3, 300) + lomax(3.702664, 1.1, 300),
            "limit = 700, share = 0.8, premium = 4500, profit_commission = { rate = 0.25, expenses = 0.2 }");
  check_figure(account(profit, "profit_commission"), 370.7249132, accuracy);
  check_figure(account(profit, "result"), 1969.274966, accuracy);

  const Result scale = price(lomax(12, 1.05, 100),
                             "limit = 900, premium = 5000, commission = [{ loss_ratio = 0.35, rate = 0.4 }, "
                             "{ loss_ratio = 0.65, rate = 0.2 }, { loss_ratio = 0.55, rate = 0.25 }]");
  check_figure(account(scale, "commission"), 1481.034675, accuracy);
  check_figure(account(scale, "result_sd"), 864.3510048, accuracy);
  check_figure(account(scale, "expected_deficit"), 0.02073461123, accuracy);
}

TEST_CASE("A franchise pays the whole of a loss above it, and nothing at it") {
  const Result result = price(line(R"("poisson", mean = 3)", R"("exponential", mean = 1)"), "franchise = 2");
  check_figure(figure(result, "layer", "mean"), 3 * 3 * std::exp(-2));
  check_figure(figure(result, "layer", "sd"), std::sqrt(3 * 10 * std::exp(-2)));
  check_figure(figure(result, "net", "sd"), std::sqrt(3 * (2 - 10 * std::exp(-2))));
  CHECK(figure(price(sure_claims({30, 31}), "franchise = 30"), "layer", "mean")["estimate"] == 31);
}

TEST_CASE("A bonus and a reinstatement premium on one exponential claim") {
  // The layer pays C = min((X - 1)+, 2), and the result is 0.5 - 0.75 C, or 0.4 without a loss.
  const Result result = price(one_exponential(),
                              "attachment = 1, limit = 2, premium = 0.5, reinstatements = 1, "
                              "reinstatement_rate = 1, no_claims_bonus = 0.2");
  const double hit = std::exp(-1);
  const double loss = hit - std::exp(-3);
  const double premium = 0.5 + 0.25 * loss - 0.1 * (1 - hit);
  check_figure(account(result, "no_claims_bonus"), 0.1 * (1 - hit));
  check_figure(account(result, "reinstatement_premium"), 0.25 * loss);
  check_figure(account(result, "premium"), premium);
  check_figure(account(result, "result"), premium - loss);
  check_figure(account(result, "p_deficit"), std::exp(-5.0 / 3));
  check_figure(account(result, "expected_deficit"), 0.75 * (std::exp(-5.0 / 3) - std::exp(-3)) / premium);
  const double second = 0.16 * (1 - hit) + 0.25 * hit - 0.75 * loss + 0.5625 * 2 * (hit - 3 * std::exp(-3));
  check_figure(account(result, "result_sd"), std::sqrt(second - square(premium - loss)));
}

TEST_CASE("Index clauses share inflation out, and the account is discounted as it is paid") {
  // At 10% the payments are 220, 363 and 665.5. Each clause deflates them as listed.
  for (const auto& [clause, deflated] : std::vector<std::pair<std::string, std::array<double, 3>>>{
           {R"(kind = "full")", {200, 300, 500}},
           {R"(kind = "severe", margin = 0.15)", {220, 345, 575}},
           {R"(kind = "franchise", margin = 0.15)", {220, 300, 500}}}) {
    const Result result =
        price(slow_claim,
              fmt::format(
                  "attachment = 400, limit = 1000, premium = 200, commission = 0.1, index_clause = {{ {} }}",
                  clause),
              "risk = { inflation = 0.1, discount_rate = 0.05 }");
    const double second = 583 * (1 - 400 / (deflated[0] + deflated[1]));
    const double last = 1248.5 * (1 - 400 / (deflated[0] + deflated[1] + deflated[2]));
    const double present = second / square(1.05) + (last - second) / std::pow(1.05, 3);
    check_figure(figure(result, "gross", "mean"), 1248.5 / 4);
    check_figure(figure(result, "layer", "mean"), last / 4);
    check_figure(account(result, "loss"), present / 4);
    check_figure(account(result, "result"), 180 - present / 4);
    CHECK(account(result, "result_sd").distance(present * std::sqrt(3) / 4) < 4);
  }
  const Result quota = price(slow_claim, "share = 0.5, premium = 200", "risk.discount_rate = 0.05");
  const double present = 100 / 1.05 + 150 / square(1.05) + 250 / std::pow(1.05, 3);
  check_figure(account(quota, "result_sd"), present * std::sqrt(3) / 4);
  check_figure(account(quota, "expected_deficit"), (present - 200) / 4 / 200);
}

TEST_CASE("The cedant sees what each layer costs and takes off its tail") {
  const Result result = run(programme(
      one_exponential(),
      R"({ name = "quota", limit = 4, share = 0.25, premium = 0.4, commission = 0.1 }, { name = "top", attachment = 4, limit = 1, premium = 0.05 })",
      "risk.levels = 0.99"));
  CHECK(result.failed_checks() == 0);
  const double quantile = std::log(100);
  const double quota = 0.36 - 0.25 * (1 - std::exp(-4));
  const double top = 0.05 - std::exp(-4) + std::exp(-5);
  check_figure(cedant(result, "quota", "net_cost"), quota);
  check_figure(cedant(result, "net", "net_cost"), quota + top);
  check_figure(cedant(result, "quota", "value_at_risk_relief"), 1);
  check_figure(cedant(result, "top", "value_at_risk_relief"), quantile - 4);
  check_figure(cedant(result, "top", "tail_value_at_risk_relief"), quantile - 3 - 100 * std::exp(-5));
  check_figure(cedant(result, "net", "tail_value_at_risk_relief"), quantile - 2 - 100 * std::exp(-5));
  // Pairing the years leaves next to no error where the relief is the same in all of them.
  CHECK(cedant(result, "quota", "value_at_risk_relief")["std_error"] <
        figure(result, "gross", "value_at_risk", 0.99)["std_error"] / 20);
}

TEST_CASE("An account says what a heavy tail leaves of it") {
  const Result result =
      price(lomax(1, 1.5, 1), "premium = 3, profit_commission = { rate = 0.5 }", "simulation.paths = 1e5");
  CHECK(std::isnan(account(result, "result")["std_error"]));
  CHECK(std::isinf(account(result, "result_sd")["estimate"]));
  CHECK(account(result, "profit_commission")["std_error"] > 0);
  // No deficit is seen, but one is possible.
  const Result remote =
      price(one_exponential(), "attachment = 15, limit = 10, premium = 1", "simulation.paths = 1e4");
  CHECK(account(remote, "expected_deficit").covers(std::exp(-16)));
  CHECK(account(remote, "result").covers(1 - std::exp(-15)));
}

TEST_CASE("An account that breaks even on a corner, or in every year") {
  const Result corner = price(one_exponential(),
                              "share = 0.1, premium = 0.7, commission = [{ loss_ratio = 0.6, rate = 0.4 }, { "
                              "loss_ratio = 0.8, rate = 0.2 }]");
  check_figure(account(corner, "p_deficit"), std::exp(-5.6));
  const Result even =
      price(one_exponential(), "limit = 3, swing = { basic = 2, factor = 1 }", "simulation.paths = 2e4");
  CHECK(account(even, "result_sd")["estimate"] == 0);

  // Up to its maximum the swing leaves a deficit of 5% of the premium. Beyond it, four claims or more cost
  // extra.
  const Result swing =
      price(line(R"("poisson", mean = 0.15)", R"("constant", value = 10)"),
            "aggregate_deductible = 15, swing = { factor = 1.25, maximum = 30 }, commission = 0.25",
            "simulation.paths = 2e4\nseed = 3");
  double premium = 0;
  double deficit = 0;
  for (int claims = 2; claims < 12; ++claims) {
    const double chance = std::exp(-0.15) * std::pow(0.15, claims) / std::tgamma(claims + 1);
    const double loss = 10.0 * claims - 15;
    premium += chance * std::min(1.25 * loss, 30.0);
    deficit += chance * (loss - 0.75 * std::min(1.25 * loss, 30.0));
  }
  CHECK(account(swing, "expected_deficit").covers(deficit / premium));
  CHECK(figure(price(lomax(1, 3, 5),
                     "limit = 5, reinstatements = 1, premium = 20, corridor = { from = 0, to = 0.9 }"),
               "layer", "mean")["estimate"] == 0);
}

TEST_CASE("A surplus on a risk profile cedes each band's share") {
  const Result result = run(
      "study = 'exposure'\ndata.file = 'p.csv'\nlayer = { name = 'layer', surplus = { retention = 1e6, lines "
      "= 4 } }\nsimulation.paths = 1e5",
      {},
      {{"p.csv", "max_loss,premium,loss_ratio,c\n5e5,300000,0.6,2\n2e6,200000,0.5,3\n1e7,100000,0.7,4\n"}});
  CHECK(result.failed_checks() == 0);
  check_figure(figure(result, "layer", "mean"), 0.5 * 100000 + 0.4 * 70000);
  CHECK_THAT(row(result, "estimates", {{"quantity", "ceded_premium"}})["estimate"], WithinRel(140000, 1e-12));
}

TEST_CASE("Terms that contradict one another or lack a premium are refused") {
  for (const auto& [terms, message] : std::vector<std::pair<std::string, std::string>>{
           {"commission = 0.2", "has commission but no premium"},
           {"corridor = { from = 0.7, to = 0.9 }", "has corridor but no premium"},
           {"profit_commission = { rate = 0.2 }", "but no premium"},
           {"no_claims_bonus = 0.2", "but no premium"},
           {"premium = 1, swing = { factor = 1 }", "both premium and swing"},
           {"swing = { factor = 1 }, no_claims_bonus = 0.1", "needs a fixed premium"},
           {"swing = { factor = 1, minimum = 5, maximum = 4 }", "below the least premium"},
           {"limit = 1, reinstatements = 1, reinstatement_rate = 1, swing = { factor = 1 }",
            "no initial premium"},
           {"premium = 1, corridor = { from = 0.9, to = 0.7 }", "must end above its start"},
           {"premium = 1, commission = 25", "layer.commission"},
           {R"(basis = "event", event_limit = 5)", "its limit is the event limit"},
           {"surplus = { retention = 1, lines = 2 }", "has no sums insured"},
           {"surplus = { retention = 1, lines = 2 }, attachment = 1", "at a later stage"},
           {R"(index_clause = { kind = "full" })", "no attachment or limit to index"},
           {R"(limit = 1, index_clause = { kind = "severe" })", "margin"}}) {
    CHECK_THAT(refusal(programme(one_exponential(), "{ " + terms + " }")), ContainsSubstring(message));
  }
  CHECK_THAT(refusal(programme(slow_claim, ""), {"line.payments=[0.2, 0.5, 1]"}),
             ContainsSubstring("not the share paid so far"));
}

}  // namespace cramer::test
