#include "output/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "output/chart_data.hpp"
#include "output/summary.hpp"

namespace cramer {
namespace {

constexpr std::size_t most_rows = 300;

/// A report of any release is known by this, so it must not change.
constexpr std::string_view opening = R"(<!DOCTYPE html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">
<link rel=icon href="data:,">)";

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    if (std::string_view("<>&\"").find(c) == std::string_view::npos) {
      safe += c;
    } else {
      safe += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return safe;
}

std::string_view asset(std::string_view name) {
  return std::ranges::find(report_assets(), name, &EmbeddedFile::path)->bytes;
}

std::string html_table(const Table& table, const std::vector<std::string>& names = {}) {
  const std::vector<const Column*> columns = visible_columns(table, names);
  const auto cell = [](const char* tag, const Column& column, std::string_view text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, column.is_text() ? " class=text" : "", escaped(text));
  };
  std::string html = "<div class=table><table><tr>";
  for (const Column* column : columns) html += cell("th", *column, column->name);
  for (const std::size_t row : thinned_rows(table.rows(), most_rows)) {
    html += "\n<tr>";
    for (const Column* column : columns) html += cell("td", *column, display_text(*column, row));
  }
  html += "</table></div>\n";
  if (table.rows() > most_rows)
    html +=
        fmt::format("<p class=aside>{} of {} rows; the result file has all.</p>\n", most_rows, table.rows());
  return html;
}

std::string verdict(const Result& result) {
  const Table* checks = result.find("checks");
  std::string html = result.complete ? "" : "<p class=bad>Incomplete: the run was interrupted.</p>";
  if (checks == nullptr || checks->rows() == 0) return html;
  if (result.failed_checks() == 0)
    return html + fmt::format("<p class=good>All {} checks passed.</p>", checks->rows());
  return html +
         fmt::format("<p class=bad>{} of {} checks failed.</p>", result.failed_checks(), checks->rows()) +
         html_table(result.failures());
}

std::string body(const Result& result) {
  std::string html = verdict(result) + "<div id=charts></div>\n";
  for (const Excerpt& excerpt : result.excerpts) {
    if (const Table table = result.rows_of(excerpt); table.rows() > 0)
      html += fmt::format("<h2>{}</h2>{}", escaped(excerpt.caption), html_table(table, excerpt.columns));
  }
  if (const Table* notes = result.find("notes"); notes != nullptr && notes->rows() > 0)
    html += "<h2>Notes</h2>" + html_table(*notes);
  html += "<h2>All tables</h2>";
  for (const Table& table : result.tables) {
    if (table.rows() > 0)
      html +=
          fmt::format("<details><summary>{}</summary>{}</details>\n", escaped(table.name), html_table(table));
  }
  html += fmt::format("<h2>Input</h2><pre>{}</pre>", escaped(result.input.scenario));
  for (const std::string& text : result.input.overrides)
    html += fmt::format("<p>Set: <code>{}</code></p>", escaped(text));
  for (const DataFileRecord& file : result.input.data_files)
    html += fmt::format("<p class=aside>{}: SHA-256 {}</p>", escaped(file.name), escaped(file.sha256));
  return html;
}

}  // namespace

OutputKind report_kind() { return starting_with("a cramer report", std::string(opening)); }

std::string format_report(const Result& result) {
  return std::string(opening) +
         fmt::format(R"(<title>{0}</title>
<style>{1}</style>
<h1>{0}</h1>
<p class=aside>{2}; cramer {3}</p>
{4}
<script type="application/json" id=data>{5}</script>
<script>{6}</script>
<script>{7}</script>
</html>
)",
                     escaped(result.title.empty() ? result.study + " study" : result.title),
                     asset("report.css"), escaped(describe_run(result)), escaped(result.run.version),
                     body(result), chart_data(result), asset("chart.js"), asset("report.js"));
}

}  // namespace cramer
