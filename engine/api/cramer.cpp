#include "cramer/cramer.hpp"

#include <algorithm>
#include <chrono>
#include <future>
#include <optional>
#include <span>

#include "execution/parallel.hpp"
#include "input/text/text.hpp"
#include "output/atomic_file.hpp"
#include "output/report.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "output/workbook_file.hpp"
#include "studies/run.hpp"
#include "studies/studies.hpp"

namespace cramer {
namespace {

/// Gives `work` a monitor. With a callback it runs on a thread of its own, so that the caller's is free for
/// that.
template <class Work>
auto watched(const Watch& watch, Work work) {
  Monitor monitor;
  const std::stop_callback on_stop(watch.stop, [&] { monitor.request_stop(); });
  const auto monitored = [&] {
    const MonitorScope scope(&monitor);
    try {
      return work(monitor);
    } catch (const Interrupted&) {
      throw Stopped();
    }
  };
  if (!watch.progress) return monitored();
  auto running = std::async(std::launch::async, monitored);
  try {
    while (running.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
      const Progress now = monitor.progress();
      watch.progress({now.stage, now.share, now.seconds});
    }
  } catch (...) {
    monitor.request_stop();
    running.wait();
    throw;
  }
  return running.get();
}

Result run(Scenario scenario, const RunOptions& options, const RunContext& context) {
  scenario.offer(context.frames);
  if (context.places_by_key) scenario.name_places_by_key();
  return watched(context.watch, [&](Monitor& monitor) {
    const int threads = options.threads > 0 ? options.threads : default_threads();
    begin_stage("reading");
    std::optional<PreparedScenario> prepared;
    with_threads(threads, [&] { prepared.emplace(std::move(scenario), context.sweeps); });
    Scheduler scheduler(kernels::runnable_simd().front(), {.monitor = &monitor});
    return prepared.value().run(scheduler, threads);
  });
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
  return run_file(scenario, options, {});
}

Results Results::run_string(std::string_view scenario, const RunOptions& options,
                            const std::filesystem::path& folder) {
  return run_string(scenario, options, folder, {});
}

Results Results::run_file(const std::filesystem::path& scenario, const RunOptions& options,
                          const RunContext& context) {
  return Results(run(Scenario::load(scenario, options.overrides), options, context));
}

Results Results::run_string(std::string_view scenario, const RunOptions& options,
                            const std::filesystem::path& folder, const RunContext& context) {
  return Results(
      run(Scenario(std::string(scenario), folder / "scenario", options.overrides), options, context));
}

Results Results::load(const std::filesystem::path& path) { return Results(with_brief(load_result(path))); }
void Results::save(const std::filesystem::path& path) const { save(path, {}); }

void Results::save(const std::filesystem::path& path, const Watch& watch) const {
  require_replaceable(path, result_kind(), {});
  watched(watch, [&](Monitor& /*monitor*/) { save_result(*result_, path); });
}

void Results::save_report(const std::filesystem::path& path) const {
  require_replaceable(path, report_kind(), {});
  write_file(path, report());
}

void Results::save_workbook(const std::filesystem::path& path) const {
  require_replaceable(path, workbook_kind(), {});
  cramer::save_workbook(*result_, path);
}

std::string Results::report() const { return format_report(*result_); }

ColumnKind Results::kind(std::string_view table, std::string_view column) const {
  const Column& found = column_of(*result_, table, column);
  if (found.is_text()) return ColumnKind::text;
  return std::holds_alternative<std::vector<double>>(found.values) ? ColumnKind::real : ColumnKind::whole;
}

std::vector<std::string> Results::year_columns() const { return result_->years.columns; }

std::vector<double> Results::years(const Watch& watch) const {
  const YearStream& stream = result_->years;
  return watched(watch, [&](Monitor& /*monitor*/) {
    begin_stage("fetching years", static_cast<double>(stream.years));
    constexpr std::uint64_t stretch = std::uint64_t{1} << 18U;
    const std::size_t width = stream.columns.size();
    std::vector<double> values;
    values.reserve(stream.years * width);
    for (std::uint64_t first = 0; first < stream.years; first += stretch) {
      heed_stop();
      values.resize(std::min(first + stretch, stream.years) * width);
      stream.read(first, std::span(values).subspan(first * width));
    }
    return values;
  });
}

std::string Results::study() const { return result_->study; }
bool Results::complete() const { return result_->complete; }
std::size_t Results::failed_checks() const { return result_->failed_checks(); }
std::string Results::summary() const { return format_summary(*result_); }
std::string Results::full_summary() const { return format_full_summary(*result_); }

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
