#pragma once

#include <fmt/format.h>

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

inline std::vector<double> all_years(const Result& result) {
  std::vector<double> values(result.years.years * result.years.columns.size());
  result.years.read(0, values);
  return values;
}

}  // namespace cramer::test
