// Where a figure is missing or doubtful, the result names the true cause.
#include <fmt/format.h>

#include <cmath>

#include "support/samples.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

Result run_on(const std::string& study, const std::string& data, const std::string& rest = "") {
  return run(fmt::format("study = '{}'\ndata.file = 'x.csv'\nsimulation.paths = 9\n{}", study, rest), {},
             {{"x.csv", data}});
}

TEST_CASE("Standard errors of count fits hold next to the Poisson law") {
  // Ten million policies. The observed information for 1/size, by mpmath at 60 digits, gives 3.47e7 for the
  // size 88181.
  const Result result = run_on("counts", "claims,weight\n0,9046388\n1,906727\n2,45277\n3,1574\n4,31\n5,3\n");

  CHECK_THAT(estimate_of(result, "negative_binomial", "size")["estimate"], WithinRel(88181, 1e-4));
  CHECK_THAT(estimate_of(result, "negative_binomial", "size")["std_error"], WithinRel(3.47e7, 0.005));
  // At the Poisson law the information for a dispersion is n mean²/2, and that for theta n/2.
  CHECK_THAT(estimate_of(result, "poisson_inverse_gaussian", "dispersion")["std_error"],
             WithinRel(std::sqrt(2e-7) / 0.1002142, 0.01));
  CHECK_THAT(estimate_of(result, "generalized_poisson", "theta")["std_error"],
             WithinRel(std::sqrt(0.5e-7), 0.01));
  CHECK_THAT(notes(result),
             ContainsSubstring("do not fix this parameter") && ContainsSubstring("negative_binomial size"));
  for (const RowView& found : rows(result, "estimates", {{"quantity", "shape"}}))
    CHECK((found["std_error"] > 0 || !found.text("status").empty()));
}

TEST_CASE("Standard errors of pairs of counts hold next to independence") {
  // Independent Poisson counts with means 0.2 and 0.1, and a hundred more policies with a claim of each kind.
  std::string text = "x,y,weight\n";
  for (int x = 0; x < 8; ++x) {
    for (int y = 0; y < 7; ++y) {
      const double share =
          std::exp(-0.3) * std::pow(0.2, x) * std::pow(0.1, y) / std::tgamma(x + 1) / std::tgamma(y + 1);
      text += fmt::format("{},{},{}\n", x, y, std::round(1e8 * share) + (x == 1 && y == 1 ? 100 : 0));
    }
  }
  const Result result =
      run_on("counts", text,
             "data.claims = ['x', 'y']\ncounts.models = ['bivariate_poisson', 'bivariate_poisson_gamma']");
  // The scores at independence: the covariance, with variance 0.2 × 0.1/n, and the total's dispersion.
  CHECK_THAT(row(result, "estimates", {{"quantity", "lambda3"}})["std_error"],
             WithinRel(std::sqrt(0.02 / 1e8), 0.01));
  CHECK_THAT(
      row(result, "estimates", {{"model", "bivariate_poisson_gamma"}, {"quantity", "variance"}})["std_error"],
      WithinRel(std::sqrt(2e-8) / 0.3, 0.01));
}

TEST_CASE("A missing Mack error names its step or its amount") {
  const auto notes_for = [](const char* text) {
    return notes(run_on("reserve", text, "data.cumulative = true"));
  };
  CHECK_THAT(
      notes_for("origin,1,2,3,4,5\n1,0,40,50,80,90\n2,0,20,60,70,\n3,10,30,35,,\n4,0,25,,,\n5,5,,,,\n"),
      ContainsSubstring("from development 1 to 2. Fewer than two origins") &&
          !ContainsSubstring("negative cumulative"));
  CHECK_THAT(notes_for("origin,1,2,3,4\n1,9,40,50,80\n2,-3,20,60,\n3,10,30,,\n4,5,,,\n"),
             ContainsSubstring("negative cumulative amount"));
}

TEST_CASE("A tail estimator without a value tells ties from a lack of losses") {
  std::string text = "loss\n";
  for (int i = 1; i <= 40; ++i) text += fmt::format("{}\n", std::min(i, 31));
  const auto status = [&](const char* model, int k) {
    return row(run_on("tail", text, fmt::format("tail.order_statistics = {}", k)), "estimates",
               {{"model", model}, {"quantity", "shape"}})
        .text("status");
  };
  CHECK(status("moment", 4) == "the largest losses are tied");
  CHECK(status("smoothed_hill", 25) == "too few losses for these order_statistics");
  text += "0\n";
  CHECK(status("hill", 40) == "too few positive losses");
}

TEST_CASE("A graduation without a fit says whether deaths are lacking") {
  const std::string none = "age,exposure,deaths\n30,100,0\n31,100,0\n32,100,0\n";
  CHECK_THAT(notes(run_on("graduation", none, "graduation.degree = 0")),
             ContainsSubstring("no deaths at any age") && !ContainsSubstring("Lower the degree"));
  CHECK_THAT(notes(run_on("graduation", none + "33,100,2\n")),
             ContainsSubstring("deaths at 1 of the ages, too few for 2 coefficients"));
}

}  // namespace
}  // namespace cramer::test
