#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "support/programmes.hpp"

// Scenarios of the ruin study, and their figures.
namespace cramer::test {

/// `lines` are made by `line`, and `keys` are those of `[ruin]`.
inline std::string insurer(const std::string& lines, double premium, const std::string& keys,
                           const std::string& layers = "", double paths = 1e5) {
  return fmt::format(
      "study = 'ruin'\nline = [{}]\n{}premium.rate = {}\nruin = {{ {} }}\nsimulation.paths = {}\n", lines,
      layers.empty() ? "" : "layer = [" + layers + "]\n", premium, keys, paths);
}

inline std::string exponential_claims(double intensity = 1, double mean = 1) {
  return line(fmt::format("'poisson', mean = {}", intensity), fmt::format("'exponential', mean = {}", mean));
}

/// A claim of this size after each wait of this length.
inline std::string clockwork(double wait, double claim) {
  return line(fmt::format("'renewal', wait = {{ family = 'constant', value = {} }}", wait),
              fmt::format("'constant', value = {}", claim));
}

/// The estimate lies within four standard errors of the truth.
inline void check_estimate(const RowView& found, double truth, double truth_error = 0) {
  CAPTURE(found.table->name, found.row, truth, found["estimate"], found["std_error"]);
  CHECK(found.distance(truth, truth_error) < 4);
}

/// So does it, and the numeric value is within its own error, which is at most `accuracy` of the truth.
inline void check_both(const RowView& found, double truth, double accuracy = 1e-5, double truth_error = 0) {
  check_estimate(found, truth, truth_error);
  CAPTURE(found.table->name, found.row, truth, found["numeric"], found["numeric_error"]);
  CHECK(std::abs(found["numeric"] - truth) <= found["numeric_error"] + truth_error + 1e-8 * std::abs(truth));
  CHECK(found["numeric_error"] <= accuracy * std::abs(truth));
}

/// Simulation and lattice share nothing but the model, so each is a test of the other.
inline void check_agreement(const Result& result, std::string_view table, double accuracy) {
  for (const RowView& found : rows(result, table)) {
    check_estimate(found, found["numeric"], found["numeric_error"]);
    CHECK(found["numeric_error"] <= accuracy * std::abs(found["numeric"]));
  }
  CHECK(result.failed_checks() == 0);
}

}  // namespace cramer::test
