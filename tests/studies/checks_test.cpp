#include "studies/common/checks.hpp"

#include "support/scenarios.hpp"

namespace cramer::test {

TEST_CASE("Checks use exact tails at small counts") {
  CHECK_THAT(check_proportion("", 0, 1000, {0.01}).p_value, WithinRel(2 * std::pow(0.99, 1000), 1e-6));
  CHECK_THAT(check_proportion("", 1, 1000, {1e-6}).p_value,
             WithinRel(2 * (1 - std::pow(1 - 1e-6, 1000)), 1e-6));
  CHECK(check_proportion("", 0, 1000, {0.01, 0, true}).p_value >= 1);
  CHECK(check_proportion("", 40, 1000, {0.01, 0, true}).p_value < 1e-10);
  CHECK(check_proportion("", 1, 1000, {0}).p_value == 0);
}

TEST_CASE("Checks share one threshold") {
  const auto failures = [](int others) {
    Result result;
    Findings findings(result);
    findings.check(check_normal("four errors off", Estimate::normal(4, 1), {0}));  // p = 6.3e-5
    for (int i = 0; i < others; ++i) findings.check(check_normal("fine", Estimate::normal(0, 1), {0}));
    findings.finish();
    return result.failed_checks();
  };
  CHECK(failures(0) == 1);
  CHECK(failures(1) == 0);
}

TEST_CASE("A stated reference fails when it is wrong or picks no cell") {
  const auto failures = [](const std::string& reference) {
    return run(centeno(unit_exponential, "1.08") +
               "simulation.paths = 2e4\nreference = [{ table = \"ruin\", " + reference + " }]")
        .failed_checks();
  };
  CHECK(failures("value = 2.57731e-4") == 0);
  CHECK(failures("value = 2.8e-4") == 1);
  CHECK(failures(R"(column = "gerber_bound", value = 8.96e-4, tolerance = 1e-3)") == 0);
  CHECK(failures(R"(column = "gerber_bound", value = 8.96e-4, tolerance = 1e-4)") == 1);
  CHECK(failures("where = { retention = 2 }, value = 2.57731e-4") == 1);
}

TEST_CASE("A stated reference is not failed by a run without events") {
  const auto failures = [](const std::string& value) {
    return run(centeno(unit_exponential, "1.08") +
               "simulation = { paths = 100, method = \"crude\" }\nreference = { table = \"ruin\", value = " +
               value + " }")
        .failed_checks();
  };
  CHECK(failures("2.57731e-4") == 0);
  CHECK(failures("0.2") == 1);
}

}  // namespace cramer::test
