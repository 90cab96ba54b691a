#include "output/exports.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "result/printable.hpp"

namespace cramer {
namespace {

using OrderedJson = nlohmann::ordered_json;

OrderedJson column_json(const Column& column) {
  OrderedJson values = std::visit([](const auto& all) { return OrderedJson(all); }, column.values);
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (std::isinf(column.number(row))) values[row] = column.text(row);
  }
  return values;
}

std::string csv_text(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  const bool formula = first != std::string::npos &&
                       std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos;
  std::string cell = formula ? "'" + text : text;
  if (cell.find_first_of(",;\t\"\r\n") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::string to_json(const Result& result) {
  OrderedJson tables = OrderedJson::object();
  for (const Table& table : result.tables) {
    OrderedJson& columns = tables[table.name] = OrderedJson::object();
    for (const Column& column : table.columns) columns[column.name] = column_json(column);
  }
  return printable_json(OrderedJson{{"study", result.study}, {"tables", tables}}.dump(
      -1, ' ', false, OrderedJson::error_handler_t::replace));
}

std::string to_csv(const Table& table) {
  std::string text;
  const auto end_cell = [&](const Column& column) { text += &column == &table.columns.back() ? '\n' : ','; };
  for (const Column& column : table.columns) {
    text += csv_text(column.name);
    end_cell(column);
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (const Column& column : table.columns) {
      text += column.is_text() ? csv_text(column.text(row)) : column.text(row);
      end_cell(column);
    }
  }
  return text;
}

}  // namespace cramer
