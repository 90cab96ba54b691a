#include "inference/credibility/sequential_test.hpp"

#include <fmt/format.h>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

std::string cohort(const char* severity) {
  return fmt::format(R"(study = "sequential"
line = {{ frequency = {{ family = "poisson", mean = 800 }}, severity = {{ {} }} }}
simulation.paths = 2e4)",
                     severity);
}

constexpr const char* on_data = R"(study = "sequential"
data.file = "x.csv")";

RowView figure(const Result& result, const char* quantity) {
  return row(result, "estimates", {{"quantity", quantity}});
}

TEST_CASE("Error rates and stopping times agree with a separate simulation") {
  const Result result = run(cohort(unit_exponential));
  CHECK(figure(result, "type_1_error").distance(0.0386, 0.0014) < 4);
  CHECK(figure(result, "type_2_error").distance(0.0383, 0.0014) < 4);
  CHECK(figure(result, "type_1_mean_periods").distance(37.19, 0.18) < 4);
  CHECK(figure(result, "type_2_mean_periods").distance(36.42, 0.18) < 4);
  for (const char* name : {"cohort_gamma_600", "cohort_pareto_1300", "cohort_pareto_corrected"}) {
    const Result example = run_example(name);
    for (const RowView& check : rows(example, "checks"))
      CHECK((std::isnan(check["z"]) || std::abs(check["z"]) < 4));
    CHECK((notes(example).find("more than alpha") != std::string::npos) ==
          (name == std::string("cohort_pareto_1300")));
  }
}

TEST_CASE("The boundaries are those of Baron and Xu") {
  const SequentialDesign design{0.1, 0.05, 0.02, 0.05, 0.05};
  CHECK_THAT(wald_boundaries(design, 0.25, 2).upper, WithinAbs(19.49964 + 3.680549 / 2, 1e-5));
  CHECK_THAT(wald_boundaries(design, 0.25, 2).lower, WithinAbs(19.49964 - 3.680549 / 2, 1e-5));
  CHECK(lognormal_boundaries(design, 1906).upper == infinity);
  CHECK(lognormal_boundaries(design, 1907).upper < infinity);
  CHECK_THAT(statistic_variance({2, 24, 720, 40320}), WithinRel(17.0 / 12, 1e-12));  // Weibull with shape 1/2
}

TEST_CASE("On data the statistic follows its definition, and zero payments change nothing") {
  const Result plain = run(on_data, {}, {{"x.csv", "period,loss\n1,3\n1,4\n2,12\n"}});
  const Result zeros = run(on_data, {}, {{"x.csv", "period,loss\n1,0\n1,3\n1,4\n2,0\n2,12\n3,0\n"}});
  for (const Result* result : {&plain, &zeros}) {
    const auto periods = rows(*result, "periods");
    REQUIRE(periods.size() == 2);
    CHECK_THAT(periods[0]["statistic"], WithinRel(7.0 / 5, 1e-12));
    CHECK_THAT(periods[1]["statistic"], WithinRel(19 / (13 * std::sqrt(2.0)), 1e-12));
    CHECK_THAT(periods[0]["credibility_factor"], WithinRel(0.14 / 1.959964, 1e-6));
  }
}

TEST_CASE("Dates give the same periods in every spelling") {
  const std::string dates =
      GENERATE(as<std::string>{}, "1990-03-04|1990-04-25", "4/3/1990|25/4/1990", "03/04/90|04/25/90",
               "4.3.1990|25.04.1990", "4 Mar 1990|25-Apr-90", "\"March 4th, 1990\"|\"April 25, 1990\"",
               "19900304|19900425", "32936|32988", "1990-03-04T10:00:00|1990/04/25 23:59");
  CAPTURE(dates);
  const std::size_t bar = dates.find('|');
  const Result result =
      run(on_data, {R"(sequential.period_length="day")"},
          {{"x.csv", fmt::format("date,loss\n{},1\n{},2\n", dates.substr(0, bar), dates.substr(bar + 1))}});
  const auto periods = rows(result, "periods");
  CHECK(periods.size() == 53);
  CHECK(periods.front().text("period") == "1990-03-04");
}

TEST_CASE("Dates that could be read two ways name the key that settles them") {
  const Files file{{"x.csv", "date,loss\n03/04/1990,1\n05/06/1990,2\n"}};
  const std::string months = R"(sequential.period_length="month")";
  CHECK_THAT(refusal(on_data, {months}, file), ContainsSubstring("date_order"));
  CHECK(rows(run(on_data, {months, R"(data.date_order="dmy")"}, file), "periods").front().text("period") ==
        "1990-04");
  CHECK_THAT(refusal(on_data, {}, {{"x.csv", "date,loss\n1990-01-01,1\n1990-02-30,2\n"}}),
             ContainsSubstring("x.csv:3"));
}

TEST_CASE("Losses with no fourth moment are refused") {
  CHECK_THAT(refusal(cohort(R"(family = "lomax", shape = 4, scale = 1)")),
             ContainsSubstring("fourth moment"));
}

TEST_CASE("The sequential study is reproducible") {
  check_reproducible(cohort(unit_exponential),
                     {"simulation.paths=300", R"(sequential.variance="estimated")"});
}

TEST_CASE("The classical factor is that of all periods, and a part period counts for its share") {
  // A claim of 1 on each of the first 28 days of every month, from 2020 to June 2023.
  std::string dated = "date,loss\n";
  std::string labelled = "period,loss\n";
  for (int month = 0; month < 42; ++month) {
    for (int day = 1; day <= 28; ++day) {
      dated += fmt::format("{}-{:02}-{:02},1\n", 2020 + month / 12, month % 12 + 1, day);
      labelled += fmt::format("{},1\n", 2020 + month / 12);
    }
  }
  const std::string study =
      "study = 'sequential'\ndata.file = 'c.csv'\nsequential = { precision = 0.02, probability = 0.1 }";
  const auto figure = [](const Result& result, const char* quantity) {
    return row(result, "estimates", {{"quantity", quantity}})["estimate"];
  };
  const Result result = run(study, {}, {{"c.csv", dated}});
  CHECK_THAT(figure(result, "classical_credibility_factor"),
             WithinRel(std::sqrt(42.0 * 28) * 0.02 / 1.644854, 1e-6));
  CHECK_THAT(figure(result, "eta"), WithinRel(std::sqrt(42 * 28 / (3 + 179.0 / 365)), 1e-12));
  CHECK_THAT(notes(result),
             ContainsSubstring("stop on 2023-06-28") && ContainsSubstring("the claims of one period"));
  CHECK_THAT(figure(run(study, {"sequential.last_share=0.5"}, {{"c.csv", labelled}}), "eta"),
             WithinRel(std::sqrt(12.0 * 28), 1e-12));
  CHECK_THAT(notes(run(study, {}, {{"c.csv", labelled + "2024,1\n"}})),
             ContainsSubstring("2024 has only 1 claim"));
}

}  // namespace
}  // namespace cramer::test
