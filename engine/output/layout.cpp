#include "output/layout.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "output/hdf5.hpp"

namespace cramer {
// A field that a stored result lacks keeps its default, so fields can be added.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Excerpt, caption, table, columns, where)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RowFilter, column, values)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Chart, title, table, x, lines, points, band, series, panels,
                                                x_label, y_label, log_x, log_y, bars, stacked, legend, only)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Exhibit::Heading, text, over_words, follows)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Exhibit, caption, headings, rows, rows_left_out)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Tower::Block, name, terms, bottom, top)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Tower::Mark, text, height)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Tower, title, marks, blocks)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(ModelChoice, model, reason)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Brief, question, assumptions, answer, exhibits, paste,
                                                remarks, towers, charts, choice)

std::string write_layout(const Result& result) {
  return nlohmann::json{{"views", result.excerpts}, {"charts", result.charts}, {"brief", result.brief}}.dump(
      -1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void read_layout(std::string_view json, Result& result) {
  try {
    const auto layout = nlohmann::json::parse(json);
    layout.at("views").get_to(result.excerpts);
    layout.at("charts").get_to(result.charts);
    result.brief = layout.value("brief", Brief());
  } catch (const nlohmann::json::exception& error) {
    throw hdf5::Hdf5Error(error.what());
  }
  for (const Exhibit& exhibit : result.brief.exhibits) {
    if (std::ranges::any_of(exhibit.rows,
                            [&](const auto& row) { return row.size() != exhibit.headings.size(); }))
      throw hdf5::Hdf5Error("an exhibit's rows differ in length");
  }
  for (const Tower& tower : result.brief.towers) {
    const auto strays = [&](const Tower::Block& block) {
      return block.bottom >= block.top || block.top >= tower.marks.size();
    };
    if (std::ranges::any_of(tower.blocks, strays)) throw hdf5::Hdf5Error("a layer lies outside its tower");
  }
}

}  // namespace cramer
