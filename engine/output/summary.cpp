#include "output/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <span>

#include "output/alerts.hpp"
#include "output/exhibit_text.hpp"
#include "output/table_text.hpp"
#include "result/printable.hpp"
#include "result/selection.hpp"

namespace cramer {
namespace {

constexpr std::size_t most_remarks = 3;

/// The lines after the first are indented as far as `lead` reaches.
std::string paragraph(std::string_view lead, std::string_view text, std::size_t width = screen_width) {
  return fmt::format(
      "{}{}\n", lead,
      fmt::join(wrapped(printable(text), width - lead.size()), '\n' + std::string(lead.size(), ' ')));
}

std::string format_alerts(const Result& result) {
  std::string text;
  for (const std::string& warning : warnings_of(result)) text += paragraph("WARNING, ", warning);
  if (const Exhibit failed = failed_checks_of(result); !failed.rows.empty()) text += format_exhibit(failed);
  return text.empty() ? "" : '\n' + text;
}

std::string format_remarks(const Brief& brief) {
  std::string text;
  for (const std::string& remark :
       std::span(brief.remarks).first(std::min(brief.remarks.size(), most_remarks)))
    text += paragraph("- ", remark);
  if (brief.remarks.size() > most_remarks)
    text += fmt::format("- And {} more; see --full.\n", brief.remarks.size() - most_remarks);
  return text;
}

std::string format_notes(const Result& result) {
  std::string text;
  for (const Selection& note : Selection(result.find("notes")).each()) {
    text += paragraph(
        "  - ", fmt::format("{}{}", note.text("kind") == "warning" ? "WARNING, " : "", note_words(note)),
        108);
  }
  return text.empty() ? "" : "\nNotes\n" + text;
}

}  // namespace

std::string describe_run(const Result& result) {
  const RunRecord& run = result.run;
  return fmt::format("{} study, seed {}; {:.2f} s on {}{} thread{} with {}", result.study, result.seed,
                     run.seconds, run.ranks > 1 ? fmt::format("{} ranks of ", run.ranks) : "", run.threads,
                     run.threads == 1 ? "" : "s", run.simd);
}

std::string format_summary(const Result& result) {
  const Brief& brief = result.brief;
  if (brief.answer.empty()) return format_full_summary(result);
  std::string text = result.title.empty() ? "" : paragraph("", result.title);
  if (!result.complete) text += "INCOMPLETE: the run was interrupted.\n";
  text += paragraph("", fmt::format("{}", fmt::join(brief.answer, " ")));
  text += format_alerts(result);
  if (!brief.exhibits.empty()) text += '\n' + format_exhibit(brief.exhibits.front());
  if (!brief.paste.empty()) text += "\nTo paste into a scenario\n";
  for (const std::string& line : brief.paste) text += fmt::format("  {}\n", printable(line));

  for (std::size_t k = 1; k < brief.exhibits.size(); ++k) text += '\n' + format_exhibit(brief.exhibits[k]);
  const std::string checks = count_checks(result);
  return fmt::format("{}\n{}{}{}± is one standard error. --full prints every figure and note.\n{}\n", text,
                     format_remarks(brief), checks, checks.empty() ? "" : " ",
                     printable(describe_run(result)));
}

std::string format_full_summary(const Result& result) {
  std::string text = result.title.empty() ? "" : printable(result.title) + '\n';
  text += printable(describe_run(result)) + '\n';
  if (!result.complete) text += "INCOMPLETE: the run was interrupted.\n";
  for (const Excerpt& excerpt : result.excerpts) {
    const Table table = result.rows_of(excerpt);
    if (table.rows() > 0)
      text += fmt::format("\n{}\n{}", printable(excerpt.caption), format_table(table, excerpt.columns));
  }
  if (const std::string checks = count_checks(result); !checks.empty()) text += fmt::format("\n{}\n", checks);
  if (result.failed_checks() > 0)
    text += format_table(result.failures(), {"variant", "name", "estimate", "reference", "std_error", "z"});
  return text + format_notes(result);
}

}  // namespace cramer
