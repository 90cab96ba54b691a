#include "support/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cramer/input_error.hpp"
#include "input/readers/read_severity.hpp"
#include "output/exports.hpp"
#include "studies/examples.hpp"
#include "studies/headings.hpp"

namespace cramer::test {

Scenario make_scenario(const std::string& text, const std::vector<std::string>& overrides,
                       const Files& files) {
  return {text, "test.toml", overrides, [files](const std::filesystem::path& path, std::size_t most) {
            return files.contains(path.string()) ? files.at(path.string()) : read_example_file(path, most);
          }};
}

Result run(Scenario scenario, const kernels::Simd& simd, int threads) {
  Scheduler scheduler(simd);
  Result result = PreparedScenario(std::move(scenario)).run(scheduler, threads);
  for (const Table& table : result.tables) {
    const std::string header = to_csv(table.filtered([](std::size_t) { return false; }));
    const auto describes = [&](const TableHeading& heading) {
      return heading.table == table.name && header.starts_with(heading.opening);
    };
    if (std::ranges::none_of(table_headings(result.study), describes))
      FAIL_CHECK("studies/headings.cpp lacks " << table.name << ": " << header);
  }
  // Whatever a study finds must read well.
  for (const std::string& sentence : result.brief.answer) {
    for (const char* gap : {"nan", "  ", " .", " ,", "()"}) {
      if (sentence.find(gap) != std::string::npos) FAIL_CHECK("The answer has a gap: " << sentence);
    }
  }
  return result;
}

Result run(const std::string& text, const std::vector<std::string>& overrides, const Files& files) {
  return run(make_scenario(text, overrides, files));
}

Result run_example(const std::string& name, const std::vector<std::string>& overrides) {
  return run(read_example_file(name + ".toml", 0), overrides);
}

std::string refusal(const std::string& text, const std::vector<std::string>& overrides, const Files& files) {
  try {
    const PreparedScenario prepared(make_scenario(text, overrides, files));
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

double RowView::distance(double reference, double reference_error) const {
  const double gap = std::abs((*this)["estimate"] - reference);
  return gap == 0 ? 0 : gap / std::hypot((*this)["std_error"], reference_error);
}

std::vector<RowView> rows(const Result& result, std::string_view table, const Row& where) {
  REQUIRE(result.find(table) != nullptr);
  const auto found = std::make_shared<const Table>(*result.find(table));
  Table wanted;
  wanted.add(where);
  std::vector<RowView> views;
  for (std::size_t i = 0; i < found->rows(); ++i) {
    const auto matches = [&](const Column& column) {
      return column.is_text() ? found->at(column.name).text(i) == column.text(0)
                              : found->at(column.name).number(i) == column.number(0);
    };
    if (std::ranges::all_of(wanted.columns, matches)) views.push_back({found, i});
  }
  return views;
}

RowView row(const Result& result, std::string_view table, const Row& where) {
  const std::vector<RowView> found = rows(result, table, where);
  REQUIRE(found.size() == 1);
  return found.front();
}

std::string notes(const Result& result) { return to_csv(*result.find("notes")); }

void check_reproducible(const std::string& text, const std::vector<std::string>& overrides,
                        const Files& files) {
  const kernels::Simd& best = kernels::runnable_simd().front();
  const std::string expected = to_json(run(make_scenario(text, overrides, files), best, 1));
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    if (!simd.fused && simd.name != best.name) continue;
    INFO(simd.name);
    CHECK(to_json(run(make_scenario(text, overrides, files), simd, 3)) == expected);
  }
}

Severity severity_from(const std::string& keys) {
  Scenario scenario = make_scenario("severity = { " + keys + " }");
  return read_severity(Section(scenario).section("severity"));
}

ClaimProcess poisson_process(double intensity, const Severity& claim) {
  return make_claim_process({{{"line", Poisson{intensity}, claim}}, {}, {}});
}

std::string one_line(const std::string& severity, const std::string& rest, const std::string& frequency) {
  return fmt::format("study = \"ruin\"\nline = [{{ frequency = {{ {} }}, severity = {{ {} }} }}]\n{}\n",
                     frequency, severity, rest);
}

std::string centeno(const std::string& severity, const std::string& retention) {
  return one_line(severity,
                  fmt::format("premium.loading = 0.2\nreinsurance = {{ retention = {}, loading = 0.4 }}\n"
                              "ruin = {{ initial_surplus = 30, horizon = 200 }}",
                              retention));
}

}  // namespace cramer::test
