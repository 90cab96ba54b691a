#include "input/tables/open_table.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "input/tables/csv_header.hpp"
#include "input/text/encoding.hpp"
#include "input/text/text.hpp"
#include "input/workbooks/workbook.hpp"

namespace cramer {
namespace {

using Sheet = Workbook::Sheet;

std::string list_sheets(const std::vector<Sheet>& sheets, std::string_view last) {
  std::vector<std::string> names(sheets.size());
  std::ranges::transform(sheets, names.begin(), &Sheet::name);
  return list_quoted(names, last);
}

Sheet named_sheet(const Workbook& book, const Section& data) {
  const std::string name =
      data.is_number("sheet") ? fmt::format("{}", data.number("sheet", Range::any())) : data.text("sheet");
  auto found = std::ranges::find(book.sheets(), name, &Sheet::name);
  if (found == book.sheets().end())
    found = std::ranges::find(book.sheets(), fold(name), [](const Sheet& sheet) { return fold(sheet.name); });
  if (found == book.sheets().end())
    data.fail("sheet", fmt::format("{} has no sheet called {}.", source_name(data), quote(name)),
              fmt::format("Set {} to {}.", data.name("sheet"), list_sheets(book.sheets(), "or")));
  return *found;
}

/// How many of the wanted columns a header has. A triangle with a column for each period need name none of
/// its three roles, so where `development` is wanted, headings that count periods stand for all three.
std::size_t columns_found(const std::vector<std::string>& header, const std::vector<std::string>& wanted) {
  constexpr std::size_t triangle_roles = 3;
  const bool wide_triangle = std::ranges::count(wanted, "development") > 0 && counts_periods(header);
  return matches_of(header, wanted) + (wide_triangle ? triangle_roles : 0);
}

/// The one whose header has the wanted columns, if no other has half as many of them. A hidden sheet counts
/// only if no other has any.
Sheet find_sheet(const Workbook& book, const Section& data, const std::vector<std::string>& wanted) {
  if (book.sheets().size() == 1) return book.sheets().front();
  struct Candidate {
    Sheet sheet;
    std::size_t matches;
  };
  std::vector<Candidate> candidates;
  for (const Sheet& sheet : book.sheets()) {
    const std::vector<std::string> header = find_header(book.text_of(sheet, 100), wanted).names;
    if (!header.empty()) candidates.push_back({sheet, columns_found(header, wanted)});
  }
  if (candidates.empty()) return book.sheets().front();
  if (std::ranges::any_of(candidates,
                          [](const Candidate& own) { return own.matches > 0 && !own.sheet.hidden; }))
    std::erase_if(candidates, [](const Candidate& own) { return own.sheet.hidden; });
  const std::size_t most = std::ranges::max(candidates, {}, &Candidate::matches).matches;
  std::vector<Sheet> rivals;
  for (const Candidate& own : candidates) {
    if (2 * own.matches >= most) rivals.push_back(own.sheet);
  }
  if (rivals.size() > 1)
    data.fail("file",
              fmt::format("{} sheet of {} has the columns that are wanted.",
                          most > 0 ? "more than one" : "no", source_name(data)),
              fmt::format("Set {} to {}.", data.name("sheet"), list_sheets(rivals, "or")));
  data.scenario().remark(fmt::format("{}: the sheet {} is used, of {}. {} names another.", source_name(data),
                                     quote(rivals.front().name), book.sheets().size(), data.name("sheet")));
  return rivals.front();
}

}  // namespace

std::string source_name(const Section& data) {
  return data.has("frame") ? "frame " + data.text("frame")
                           : data.scenario().locate(data.text("file")).string();
}

DataCells open_table(const Section& data, const std::vector<std::string>& wanted) {
  Scenario& scenario = data.scenario();
  const std::string name = source_name(data);
  if (data.has("frame")) {
    if (data.has("file"))
      scenario.remark(fmt::format("The {} is used in place of {}.", name, data.name("file")));
    return {scenario.read_frame(data.text("frame"), data.place("frame")), name};
  }
  std::string bytes = scenario.read_data(data.text("file"), data.place("file"));
  if (is_workbook(bytes)) {
    const Workbook book(bytes, name, max_data_bytes);
    const Sheet sheet = data.has("sheet") ? named_sheet(book, data) : find_sheet(book, data, wanted);
    return {book.text_of(sheet), fmt::format("{}[{}]", name, sheet.name), wanted, DataCells::Origin::sheet};
  }
  if (data.has("sheet"))
    data.fail("sheet", fmt::format("{} is not a workbook, so it has no sheets.", name),
              fmt::format("Remove {}.", data.name("sheet")));
  DecodedText decoded = decode_text(std::move(bytes), name);
  if (decoded.guessed_lines > 0)
    scenario.remark(
        fmt::format("{}: this is not UTF-8, so the special characters in {} were read as Windows-1252.", name,
                    count_of(decoded.guessed_lines, "row")));
  return {std::move(decoded.text), name, wanted};
}

}  // namespace cramer
