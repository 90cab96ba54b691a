#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "inference/severity/loss_sample.hpp"
#include "support/samples.hpp"

namespace cramer::test {
namespace {

constexpr const char* study = "study = 'severity'\ndata.file = 'x.csv'\nsimulation.paths = 1";

using Losses = std::vector<RecordedLoss>;

Files file_of(const Losses& losses, double unit = 1) {
  std::string text = "loss,threshold,censored\n";
  for (const RecordedLoss& loss : losses)
    text += fmt::format("{},{},{:d}\n", unit * loss.amount, unit * loss.threshold, loss.censored);
  return {{"x.csv", text}};
}

/// Half of the rows start at the law's 30% quantile, and a third stop at its 90% quantile.
Losses draw(const Severity& law, int count, std::uint64_t seed, double first_entry = 1) {
  Uniforms uniform(seed);
  Losses losses;
  for (int i = 0; i < count; ++i) {
    const double entry = i % 2 == 0 ? first_entry : 0.7;
    const double chance = entry * uniform();
    const bool censored = i % 3 == 0 && chance < 0.1;
    losses.push_back({upper_quantile(law, censored ? 0.1 : chance),
                      entry < 1 ? upper_quantile(law, entry) : 0, infinity, censored});
  }
  return losses;
}

/// The losses at evenly spaced chances, given as a function of the chance of a larger one.
Losses evenly(int count, double threshold, const std::function<double(double)>& loss) {
  Losses losses;
  for (int i = 0; i < count; ++i) losses.push_back({loss((i + 0.5) / count), threshold});
  return losses;
}

/// By differences of the survival function that the simulations use, which shares no code with the fits.
double log_likelihood(const Severity& law, const Losses& losses) {
  double sum = 0;
  for (const RecordedLoss& loss : losses) {
    const double step = 1e-5 * loss.amount;
    const double chance =
        loss.censored ? survival(law, loss.amount)
                      : (survival(law, loss.amount - step) - survival(law, loss.amount + step)) / (2 * step);
    sum += std::log(chance / survival(law, loss.threshold));
  }
  return sum;
}

TEST_CASE("Each family is recovered through thresholds and limits, and its line gives its likelihood") {
  using Keyed = std::pair<std::string, std::map<std::string, double>>;
  const auto [family, keys] = GENERATE(values<Keyed>({
      {"exponential", {{"mean", 300}}},
      {"gamma", {{"shape", 0.7}, {"scale", 5e4}}},
      {"lognormal", {{"meanlog", 9}, {"sdlog", 1.6}}},
      {"weibull", {{"shape", 2.5}, {"scale", 0.01}}},
      {"lomax", {{"shape", 1.5}, {"scale", 20}}},
      {"gpd", {{"shape", -0.2}, {"scale", 7}}},
      {"burr", {{"shape1", 0.6}, {"shape2", 3}, {"scale", 1e6}}},
      {"loglogistic", {{"shape", 1.2}, {"scale", 40}}},
      {"inverse_gamma", {{"shape", 3}, {"scale", 900}}},
      {"inverse_weibull", {{"shape", 1.4}, {"scale", 15}}},
      {"inverse_gaussian", {{"mean", 50}, {"shape", 20}}},
      {"transformed_beta", {{"shape1", 0.5}, {"shape2", 3}, {"shape3", 0.4}, {"scale", 100}}},
      {"loggamma", {{"shapelog", 30}, {"ratelog", 4}}},
      {"beta", {{"shape1", 0.8}, {"shape2", 4}}},
  }));
  CAPTURE(family);
  std::string text = fmt::format("family = '{}'", family);
  for (const auto& [key, value] : keys) text += fmt::format(", {} = {}", key, value);
  const Losses losses = draw(severity_from(text), 3000, 1);
  const Result result = run(study, {fmt::format("severity.models='{}'", family)}, file_of(losses));
  for (const auto& [key, value] : keys) CHECK(estimate_of(result, family, key).distance(value) < 4);
  const std::string line = row(result, "scenario_lines").text("text");
  const Severity fitted = severity_from(line.substr(line.find('{') + 1, line.find('}') - line.find('{') - 1));
  const double found = estimate_of(result, family, "log_likelihood")["estimate"];
  CHECK_THAT(found, WithinAbs(log_likelihood(fitted, losses), 1e-3));
  CHECK(found >= log_likelihood(severity_from(text), losses));
  CHECK(estimate_of(result, family, "aic")["estimate"] == 2 * (static_cast<double>(keys.size()) - found));
}

TEST_CASE("Pareto's shapes are the exact losses over the exposure in logarithms") {
  // Logarithms to the base 2, from a threshold of 1. The last loss enters at 4 and is censored at 32.
  const Files file{{"x.csv", "loss,threshold,censored\n2,1,0\n2,1,0\n4,1,0\n16,1,0\n64,1,0\n32,4,1\n"}};
  const Result result =
      run(study, {"severity={ models = ['pareto1', 'piecewise_pareto'], thresholds = 8 }"}, file);
  const double unit = std::log(2.0);
  CHECK_THAT(estimate_of(result, "pareto1", "shape")["estimate"], WithinRel(5 / (17 * unit), 1e-9));
  CHECK_THAT(estimate_of(result, "pareto1", "shape")["std_error"],
             WithinRel(std::sqrt(5.0) / (17 * unit), 1e-3));
  CHECK_THAT(estimate_of(result, "piecewise_pareto", "shapes 1")["estimate"],
             WithinRel(3 / (11 * unit), 1e-9));
  CHECK_THAT(estimate_of(result, "piecewise_pareto", "shapes 2")["estimate"],
             WithinRel(2 / (6 * unit), 1e-9));
  CHECK_THAT(row(result, "scenario_lines", {{"model", "piecewise_pareto"}}).text("text"),
             ContainsSubstring("thresholds = [1, 8], shapes = [0.39"));
}

TEST_CASE("A likelihood without an interior maximum is reported with the supremum of its limiting law") {
  const auto check_limit = [](const Result& result, const char* model, double supremum, const char* law) {
    CAPTURE(model);
    const RowView found = estimate_of(result, model, "log_likelihood");
    CHECK(found.text("status") == "on the boundary");
    CHECK_THAT(found["estimate"], WithinAbs(supremum, 1e-5));
    CHECK(std::isnan(rows(result, "estimates", {{"model", model}}).front()["estimate"]));
    CHECK(rows(result, "scenario_lines", {{"model", model}}).empty());
    CHECK_THAT(row(result, "notes", {{"subject", model}}).text("note"), ContainsSubstring(law));
  };
  // Uniform losses are lighter than any Lomax law. The exponential's maximum is -n (1 + ln mean).
  const Result light = run(study, {}, file_of(evenly(200, 0, [](double u) { return 10 * u; })));
  check_limit(light, "lomax", -200 * (1 + std::log(5.0)), "exponential");
  check_limit(light, "gpd", -200 * std::log(9.975), "uniform");

  // Logarithms that are themselves heavy-tailed are heavier than Pareto's law, whose maximum is in closed
  // form.
  const Losses heavy = evenly(200, 1, [](double u) { return std::exp(std::pow(u, -0.25) - 1); });
  double logs = 0;
  for (const RecordedLoss& loss : heavy) logs += std::log(loss.amount);
  const Result result = run(study, {}, file_of(heavy));
  for (const char* model :
       {"lognormal", "weibull", "lomax", "loglogistic", "inverse_gamma", "inverse_weibull"})
    check_limit(result, model, 200 * (std::log(200 / logs) - 1) - logs, "Pareto");
}

TEST_CASE("The fits do not depend on the unit of money") {
  const Losses losses =
      draw(severity_from("family = 'burr', shape1 = 2, shape2 = 1.3, scale = 1"), 400, 2, 0.9);
  const auto exact = static_cast<double>(std::ranges::count(losses, false, &RecordedLoss::censored));
  const Result plain = run(study, {"simulation.paths=19"}, file_of(losses));
  const double unit = GENERATE(1e-9, 1e12);
  const std::vector<RowView> ranked =
      rows(run(study, {"simulation.paths=19"}, file_of(losses, unit)), "ranking");
  REQUIRE(ranked.size() == 13);
  for (const RowView& model : ranked) {
    const RowView same = row(plain, "ranking", {{"model", model.text("model")}});
    CHECK(model["rank"] == same["rank"]);
    CHECK(model["simulated_p_value"] == same["simulated_p_value"]);
    CHECK_THAT(model["log_likelihood"] + exact * std::log(unit), WithinAbs(same["log_likelihood"], 1e-6));
  }
}

TEST_CASE("On complete losses the distances are the textbook statistics") {
  const Losses losses = evenly(40, 0, [](double u) { return 1 + 9 * (1 - u); });
  const Result result = run(study, {"severity.models='exponential'"}, file_of(losses));
  double anderson_darling = -40;
  double kolmogorov_smirnov = 0;
  for (int i = 0; i < 40; ++i) {
    const double below = -std::expm1(-losses[static_cast<std::size_t>(39 - i)].amount / 5.5);
    anderson_darling -= ((2 * i + 1) * std::log(below) + (79 - 2 * i) * std::log1p(-below)) / 40;
    kolmogorov_smirnov = std::max({kolmogorov_smirnov, below - i / 40.0, (i + 1) / 40.0 - below});
  }
  CHECK_THAT(row(result, "tests", {{"test", "anderson_darling"}})["statistic"],
             WithinRel(anderson_darling, 1e-9));
  CHECK_THAT(row(result, "tests", {{"test", "kolmogorov_smirnov"}})["statistic"],
             WithinRel(kolmogorov_smirnov, 1e-9));
}

TEST_CASE("The goodness of fit keeps its level under thresholds and unknown limits, and finds a wrong law") {
  const Severity law = severity_from("family = 'lognormal', meanlog = 0, sdlog = 1.5");
  constexpr int samples = 200;
  double true_rejected = 0;
  double wrong_rejected = 0;
  for (std::uint64_t seed = 0; seed < samples; ++seed) {
    const Result result = run(
        study,
        {"severity.models=['lognormal', 'exponential']", "simulation.paths=19", fmt::format("seed={}", seed)},
        file_of(draw(law, 120, seed)));
    const auto rejects = [&](const char* model) {
      return row(result, "ranking", {{"model", model}})["simulated_p_value"] <= 0.25;
    };
    true_rejected += rejects("lognormal") ? 1 : 0;
    wrong_rejected += rejects("exponential") ? 1 : 0;
  }
  CHECK_THAT(true_rejected / samples, WithinAbs(0.25, 3.5 * std::sqrt(0.25 * 0.75 / samples)));
  CHECK(wrong_rejected / samples > 0.95);
}

TEST_CASE("A limit, a flag and their spellings censor alike") {
  // Five exact losses, and an exposure of 10 + 20 + 30 + 40 + 50 + 2 × 100, less 7 thresholds of 10.
  const auto [text, keys] = GENERATE(values<std::pair<std::string, std::string>>({
      {"loss\n10\n20\n30\n40\n50\n100\n100\n3\n", "limit = 100"},
      {"loss\n10\n20\n30\n40\n50\n100\n260\n", "limit = 100"},
      {"loss,cap\n10,\n20,unlimited\n30,-99\n40,0\n50,60\n100,100\n100,100\n", "limit = 'cap'"},
      {"loss,limit\n10,\n20,\n30,NA\n40,45\n50,60\n100,100\n100,100\n", "decimal = '.'"},
      {"loss,limit,censored\n10,,0\n20,,\n30,30,0\n40,45,\n50,60,0\n100,100,\n100,100,1\n", "decimal = '.'"},
      {"loss,open\n10,no\n20,FALSE\n30,0\n40,\n50,0\n100,Yes\n100,1\n", "censored = 'open'"},
  }));
  const Result result = run(
      study,
      {fmt::format("data={{ file = 'x.csv', threshold = 10, {} }}", keys), "severity.models='exponential'"},
      {{"x.csv", text}});
  CHECK_THAT(estimate_of(result, "exponential", "mean")["estimate"], WithinRel(280.0 / 5, 1e-12));
}

TEST_CASE("A column that only has the name of a role is left aside if it does not fit the losses") {
  const Files file{
      {"x.csv", "loss,limit,threshold\n10,low,50\n20,low,50\n30,high,50\n40,low,50\n50,high,50\n"}};
  const Result result = run(study, {"severity.models='exponential'"}, file);
  CHECK_THAT(estimate_of(result, "exponential", "mean")["estimate"], WithinRel(30, 1e-12));
  CHECK_THAT(notes(result), ContainsSubstring("does not read as the limit") &&
                                ContainsSubstring("does not read as the threshold"));
  CHECK_THAT(refusal(study, {"data.limit='limit'"}, file), ContainsSubstring("x.csv:2"));
}

TEST_CASE("Losses that cannot be fitted are refused with the cause") {
  const Files file{{"x.csv", "loss\n0.5\n2\n3\n4\n5\n6\n"}};
  CHECK_THAT(refusal(study, {"data.limit=4"}, file), ContainsSubstring("only 3 of the losses"));
  CHECK_THAT(refusal(study, {"data.threshold=7"}, file), ContainsSubstring("the largest is 6"));
  CHECK_THAT(refusal(study, {"severity.models='loggamma'"}, file), ContainsSubstring("above 1"));
  CHECK_THAT(refusal(study, {"severity.maximum=6"}, file), ContainsSubstring("below its maximum"));
  CHECK_THAT(refusal(study, {}, {{"x.csv", "loss\n2\n2\n2\n2\n2\n0\n"}}), ContainsSubstring("all equal"));
}

TEST_CASE("The severity study is reproducible") {
  check_reproducible(study, {"simulation.paths=30"},
                     file_of(draw(severity_from("family = 'lomax', shape = 2, scale = 1"), 100, 3)));
}

}  // namespace
}  // namespace cramer::test
