#include "output/html.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "output/exhibit_text.hpp"
#include "output/table_text.hpp"

namespace cramer {
namespace {

std::string html_stretch(const Exhibit& exhibit) {
  constexpr std::size_t most_on_a_phone = 4;
  constexpr std::size_t most_cards = 6;
  const auto kind = [](const Exhibit::Heading& heading) { return heading.over_words ? " class=text" : ""; };
  const bool cards = exhibit.headings.size() > most_on_a_phone && exhibit.rows.size() <= most_cards;
  std::string html = fmt::format("<div class='table {}'><table><thead><tr>", cards ? "wide" : "long");
  for (const Exhibit::Heading& heading : exhibit.headings)
    html += fmt::format("<th{}>{}</th>", kind(heading), escaped(heading.text));
  html += "</tr></thead>";
  for (const std::vector<std::string>& row : exhibit.rows) {
    html += "\n<tr>";
    for (std::size_t c = 0; c < row.size(); ++c)
      html += fmt::format(R"(<td{} data-heading="{}">{}</td>)", kind(exhibit.headings[c]),
                          escaped(exhibit.headings[c].text), escaped(row[c]));
  }
  return html + "</table></div>";
}

}  // namespace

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

std::string html_list(const std::vector<std::string>& items) {
  std::string html;
  for (const std::string& item : items) html += fmt::format("<li>{}</li>", escaped(item));
  return html.empty() ? "" : fmt::format("<ul>{}</ul>\n", html);
}

std::string html_table(const Table& table, const std::vector<std::string>& names) {
  constexpr std::size_t most_rows = Exhibit::most_rows;
  const std::vector<const Column*> columns = visible_columns(table, names);
  const auto cell = [](const char* tag, const Column& column, std::string_view text) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, column.is_text() ? " class=text" : "", escaped(text));
  };
  std::string html = "<div class=table><table><tr>";
  for (const Column* column : columns) html += cell("th", *column, column->name);
  for (const std::size_t row : evenly_spread(table.rows(), most_rows)) {
    html += "\n<tr>";
    for (const Column* column : columns) html += cell("td", *column, display_text(*column, row));
  }
  html += "</table></div>\n";
  if (table.rows() > most_rows)
    html +=
        fmt::format("<p class=aside>{} of {} rows; the result file has all.</p>\n", most_rows, table.rows());
  return html;
}

std::string html_exhibit(const Exhibit& exhibit) {
  std::string html = fmt::format("<div class=exhibit><h3>{}</h3>", escaped(exhibit.caption));
  for (const Exhibit& stretch : in_stretches(exhibit, screen_width)) html += html_stretch(stretch);
  if (exhibit.rows_left_out > 0)
    html += fmt::format("<p class=aside>The result file has {} more rows.</p>", exhibit.rows_left_out);
  return html + "</div>\n";
}

// A grid, with a row between each two marks and the highest first. Its first column has the marks.
std::string html_tower(const Tower& tower) {
  const std::size_t marks = tower.marks.size();
  std::string rows;
  std::string parts;
  for (std::size_t mark = marks; mark-- > 0;) {
    const double share = mark + 1 < marks ? tower.marks[mark + 1].height - tower.marks[mark].height : 0;
    rows += fmt::format(" minmax({:.0f}px, auto)", std::max(280 * share, 20.0));
    parts += fmt::format("<div class=mark style='grid-row: {}'>{}</div>", marks - mark,
                         escaped(tower.marks[mark].text));
  }
  std::vector<Tower::Block> blocks = tower.blocks;
  std::ranges::stable_sort(blocks, {}, &Tower::Block::bottom);
  std::vector<std::size_t> tops;  // Of each column so far.
  const auto place = [&](const Tower::Block& block, std::string_view kind, std::size_t first,
                         std::size_t end) {
    parts += fmt::format("<div class='{}' style='grid-area: {} / {} / {} / {}'><strong>{}</strong> {}</div>",
                         kind, marks + 1 - block.top, 2 + first, marks + 1 - block.bottom, 2 + end,
                         escaped(block.name), escaped(block.terms));
  };
  for (const Tower::Block& block : blocks) {
    if (block.terms.empty()) continue;
    const auto column = static_cast<std::size_t>(
        std::ranges::find_if(tops, [&](std::size_t top) { return top <= block.bottom; }) - tops.begin());
    tops.resize(std::max(tops.size(), column + 1));
    tops[column] = block.top;
    place(block, "block", column, column + 1);
  }
  for (const Tower::Block& block : blocks) {
    if (block.terms.empty()) place(block, "block kept", 0, tops.size());
  }
  return fmt::format(
      "<section class=tower><h3>{}</h3><div style='grid-template-rows:{}'>{}</div></section>\n",
      escaped(tower.title), rows, parts);
}

}  // namespace cramer
