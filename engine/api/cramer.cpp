#include "cramer/cramer.hpp"

#include <algorithm>

#include "execution/parallel.hpp"
#include "input/text/text.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "studies/run.hpp"

namespace cramer {
namespace {

Result run(Scenario scenario, const RunOptions& options) {
  Scheduler scheduler(kernels::runnable_simd().front());
  return PreparedScenario(std::move(scenario))
      .run(scheduler, options.threads > 0 ? options.threads : default_threads());
}

std::vector<std::string> owned(const Keys& names) { return {names.begin(), names.end()}; }

template <class Items>
const typename Items::value_type& named(const Items& items, std::string_view name, std::string_view cause) {
  const auto found = std::ranges::find(items, name, &Items::value_type::name);
  if (found != items.end()) return *found;
  throw InputError(name, cause, suggest(name, names_of(items)));
}

const Table& table_of(const Result& result, std::string_view name) {
  return named(result.tables, name, "the result has no such table.");
}

const Column& column_of(const Result& result, std::string_view table, std::string_view name) {
  return named(table_of(result, table).columns, name, "the table has no such column.");
}

}  // namespace

Results::Results(Result result) : result_(std::make_shared<const Result>(std::move(result))) {}

Results Results::run_file(const std::filesystem::path& scenario, const RunOptions& options) {
  return Results(run(Scenario::load(scenario, options.overrides), options));
}

Results Results::run_string(std::string_view scenario, const RunOptions& options,
                            const std::filesystem::path& folder) {
  return Results(run(Scenario(std::string(scenario), folder / "scenario", options.overrides), options));
}

Results Results::load(const std::filesystem::path& path) { return Results(load_result(path)); }
void Results::save(const std::filesystem::path& path) const {
  require_replaceable(path, result_kind(), {});
  save_result(*result_, path);
}
std::string Results::study() const { return result_->study; }
bool Results::complete() const { return result_->complete; }
std::size_t Results::failed_checks() const { return result_->failed_checks(); }
std::string Results::summary() const { return format_summary(*result_); }
std::vector<std::string> Results::tables() const { return owned(names_of(result_->tables)); }
std::vector<std::string> Results::columns(std::string_view table) const {
  return owned(names_of(table_of(*result_, table).columns));
}

std::vector<double> Results::numbers(std::string_view table, std::string_view column) const {
  const Column& found = column_of(*result_, table, column);
  if (found.is_text()) throw InputError(column, "this column holds text.", "Read it with texts().");
  std::vector<double> values(found.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = found.number(row);
  return values;
}

std::vector<std::string> Results::texts(std::string_view table, std::string_view column) const {
  const Column& found = column_of(*result_, table, column);
  std::vector<std::string> values(found.size());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = found.text(row);
  return values;
}

}  // namespace cramer
