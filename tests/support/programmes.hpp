#pragma once

#include <fmt/format.h>
#include <cmath>

#include "support/scenarios.hpp"

// Scenarios of the layers study, and their figures.
namespace cramer::test {

inline std::string programme(const std::string& lines, const std::string& layers,
                             const std::string& rest = "") {
  return fmt::format("study = \"layers\"\nline = [{}]\n{}{}\n", lines,
                     layers.empty() ? "" : "layer = [" + layers + "]\n", rest);
}

inline std::string line(const std::string& frequency, const std::string& severity,
                        const std::string& name = "") {
  return fmt::format("{{ {}frequency = {{ family = {} }}, severity = {{ family = {} }} }},",
                     name.empty() ? "" : "name = \"" + name + "\", ", frequency, severity);
}

/// Lines that each bring one given claim every year.
inline std::string sure_claims(const std::vector<double>& claims) {
  std::string lines;
  for (const double claim : claims)
    lines +=
        line(R"("binomial", trials = 1, probability = 1)", fmt::format(R"("constant", value = {})", claim));
  return lines;
}

inline RowView figure(const Result& result, const char* view, const char* quantity, double level = 0) {
  return row(result, "losses",
             Row{{"view", view}, {"quantity", quantity}} + (level > 0 ? Row{{"level", level}} : Row()));
}

inline RowView curve(const Result& result, const char* view, const char* name, double period) {
  return row(result, "exceedance", {{"view", view}, {"curve", name}, {"return_period", period}});
}

/// The estimate lies within four standard errors of the truth, and the numeric value within its own error,
/// which is small. The truth is good to `accuracy`, relatively.
inline void check_figure(const RowView& found, double truth, double accuracy = 1e-9) {
  CAPTURE(found.text("view"), found.row, truth, found["estimate"], found["std_error"], found["numeric"],
          found["numeric_error"]);
  const double slack = accuracy * std::abs(truth);
  CHECK(std::abs(found["estimate"] - truth) <= 4 * found["std_error"] + slack);
  CHECK(std::abs(found["numeric"] - truth) <= found["numeric_error"] + slack);
  CHECK(found["numeric_error"] <= 3e-3 * std::abs(truth) + 1e-9);
}

inline std::vector<double> all_years(const Result& result) {
  std::vector<double> values(result.years.years * result.years.columns.size());
  result.years.read(0, values);
  return values;
}

}  // namespace cramer::test
