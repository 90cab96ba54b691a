#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "model/claim_process.hpp"
#include "studies/run.hpp"
#include "support/catch.hpp"

namespace cramer::test {

using Files = std::map<std::string, std::string>;

/// A scenario called test.toml. Its data files are `files`, or else those of the built-in scenarios.
Scenario make_scenario(const std::string& text, const std::vector<std::string>& overrides = {},
                       const Files& files = {});

Result run(Scenario scenario, const kernels::Simd& simd = kernels::runnable_simd().front(), int threads = 2);
Result run(const std::string& text, const std::vector<std::string>& overrides = {}, const Files& files = {});
Result run_example(const std::string& name, const std::vector<std::string>& overrides = {});

/// The message with which a scenario is refused; empty if it is accepted.
std::string refusal(const std::string& text, const std::vector<std::string>& overrides = {},
                    const Files& files = {});

/// One row of a table.
struct RowView {
  std::shared_ptr<const Table> table;  ///< A copy, so that the result may be a temporary.
  std::size_t row;

  double operator[](std::string_view column) const { return table->at(column).number(row); }
  [[nodiscard]] std::string text(std::string_view column) const { return table->at(column).text(row); }

  /// How many standard errors `estimate` lies from a reference, which may have one of its own.
  [[nodiscard]] double distance(double reference, double reference_error = 0) const;
  [[nodiscard]] bool covers(double truth) const {
    return (*this)["ci_low"] <= truth && truth <= (*this)["ci_high"];
  }
};

std::vector<RowView> rows(const Result& result, std::string_view table, const Row& where = {});

/// Fails the test unless exactly one row matches.
RowView row(const Result& result, std::string_view table, const Row& where = {});

/// All notes as one text.
std::string notes(const Result& result);

/// Requires the same bits on 1 and 3 threads and on every target with fused multiply-add.
void check_reproducible(const std::string& text, const std::vector<std::string>& overrides = {},
                        const Files& files = {});

Severity severity_from(const std::string& keys);

/// One Poisson line.
ClaimProcess poisson_process(double intensity, const Severity& claim);

/// A ruin scenario with one line; `rest` holds at least the tables `premium` and `ruin`.
std::string one_line(const std::string& severity, const std::string& rest,
                     const std::string& frequency = R"(family = "poisson", mean = 1)");

inline constexpr const char* unit_exponential = R"(family = "exponential", mean = 1)";
inline constexpr const char* unit_lomax = R"(family = "lomax", shape = 2, scale = 1)";

/// Centeno's (1997) insurer: θ = 0.2, ξ = 0.4, u = 30, t = 200.
std::string centeno(const std::string& severity, const std::string& retention);

}  // namespace cramer::test
