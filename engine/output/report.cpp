#include "output/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>

#include "output/alerts.hpp"
#include "output/chart_data.hpp"
#include "output/html.hpp"
#include "output/summary.hpp"

namespace cramer {
namespace {

/// A report of any release is known by this, so it must not change.
constexpr std::string_view opening = R"(<!DOCTYPE html>
<html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">
<link rel=icon href="data:,">)";

std::string_view asset(std::string_view name) {
  return std::ranges::find(report_assets(), name, &EmbeddedFile::path)->bytes;
}

std::string folded(std::string_view title, std::string_view html, bool open = false) {
  return html.empty() ? ""
                      : fmt::format("<details{}><summary>{}</summary>{}</details>\n", open ? " open" : "",
                                    escaped(title), html);
}

std::string premises(const Brief& brief) {
  if (brief.question.empty()) return "";
  const auto rest = brief.assumptions.begin() + std::min<std::ptrdiff_t>(std::ssize(brief.assumptions), 14);
  return fmt::format("<p class=question>{}</p>\n<h2>Assumptions</h2>{}{}", escaped(brief.question),
                     html_list({brief.assumptions.begin(), rest}),
                     folded("Further assumptions", html_list({rest, brief.assumptions.end()})));
}

std::string alerts(const Result& result) {
  std::string html = html_list(warnings_of(result));
  if (!html.empty()) html.insert(0, "<h3>Warnings</h3>");
  if (const Exhibit failed = failed_checks_of(result); !failed.rows.empty()) html += html_exhibit(failed);
  return html.empty() ? "" : fmt::format("<div class=alert>{}</div>\n", html);
}

std::string answer(const Result& result) {
  const Brief& brief = result.brief;
  std::string html = result.complete ? "" : "<p class=bad>Incomplete: the run was interrupted.</p>";
  if (!brief.answer.empty())
    html += fmt::format("<h2>Answer</h2><p class=answer>{}</p>\n",
                        escaped(fmt::format("{}", fmt::join(brief.answer, " "))));
  html += alerts(result);
  if (!brief.exhibits.empty()) html += html_exhibit(brief.exhibits.front());
  if (!brief.paste.empty())
    html += fmt::format("<h3>To paste into a scenario</h3><pre>{}</pre>\n",
                        escaped(fmt::format("{}", fmt::join(brief.paste, "\n"))));
  html += "<div class=charts id=leading>";
  for (const Tower& tower : brief.towers) html += html_tower(tower);
  html += "</div>\n";
  for (std::size_t k = 1; k < brief.exhibits.size(); ++k) html += html_exhibit(brief.exhibits[k]);
  return html + fmt::format(
                    "<div class=aside>{}<p>± is one standard error, and a band is a 95% interval unless its "
                    "chart says otherwise. {}</p></div>\n",
                    html_list(brief.remarks), count_checks(result));
}

std::string input(const InputRecord& record) {
  std::string html = fmt::format("<pre>{}</pre>", escaped(record.scenario));
  for (const std::string& text : record.overrides)
    html += fmt::format("<p>Set: <code>{}</code></p>", escaped(text));
  for (const std::string& text : record.sweeps)
    html += fmt::format("<p>Swept: <code>{}</code></p>", escaped(text));
  for (const DataFileRecord& file : record.data_files)
    html += fmt::format("<p class=aside>{}: SHA-256 {}</p>", escaped(file.name), escaped(file.sha256));
  return html;
}

/// Without a brief, the detail is all there is.
std::string detail(const Result& result) {
  const bool open = result.brief.answer.empty();
  std::string figures;
  for (const Excerpt& excerpt : result.excerpts) {
    if (const Table table = result.rows_of(excerpt); table.rows() > 0)
      figures += fmt::format("<h3>{}</h3>{}", escaped(excerpt.caption), html_table(table, excerpt.columns));
  }
  std::string tables;
  for (const Table& table : result.tables) {
    if (table.rows() > 0) tables += folded(table.name, html_table(table));
  }
  const Table* notes = result.find("notes");
  return fmt::format("<div class=detail><h2>Detail</h2>{}{}{}{}{}</div>",
                     folded("More charts", "<div class=charts id=others></div>", open),
                     folded("All figures", figures, open),
                     folded("Notes", notes != nullptr && notes->rows() > 0 ? html_table(*notes) : "", open),
                     folded("All tables", tables), folded("The scenario", input(result.input)));
}

}  // namespace

OutputKind report_kind() { return starting_with("a cramer report", std::string(opening)); }

std::string format_report(const Result& result) {
  return std::string(opening) +
         fmt::format(R"(<title>{0}</title>
<style>{1}</style>
<h1>{0}</h1>
{2}{3}{4}
<p class=aside>{5}; cramer {6}</p>
<script type="application/json" id=data>{7}</script>
<script>{8}</script>
<script>{9}</script>
</html>
)",
                     escaped(result.title.empty() ? result.study + " study" : result.title),
                     asset("report.css"), premises(result.brief), answer(result), detail(result),
                     escaped(describe_run(result)), escaped(result.run.version), chart_data(result),
                     asset("chart.js"), asset("report.js"));
}

}  // namespace cramer
