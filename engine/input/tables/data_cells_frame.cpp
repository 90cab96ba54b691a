// The cells of a frame in memory.

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "cramer/input_error.hpp"
#include "input/tables/data_cells.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

using Numbers = std::vector<double>;
using Texts = std::vector<std::string>;

std::size_t length_of(const FrameColumn& column) {
  return std::visit([](const auto& values) { return values.size(); }, column.values);
}

bool is_blank(const FrameColumn& column, std::size_t row) {
  const auto* numbers = std::get_if<Numbers>(&column.values);
  return numbers != nullptr ? std::isnan((*numbers)[row]) : trim(std::get<Texts>(column.values)[row]).empty();
}

}  // namespace

DataCells::DataCells(const Frame& frame, std::string name)
    : name_(std::move(name)), frame_(&frame), delimiter_(',') {
  if (frame.empty())
    throw InputError(name_, "it has no columns.",
                     "Give a column for each role, with a row for each observation.");
  const std::size_t length = length_of(frame.front());
  for (const FrameColumn& column : frame) {
    header_.emplace_back(trim(column.name));
    if (length_of(column) != length)
      throw InputError(name_,
                       fmt::format("the column {} has {}, but {} has {}.", quote(column.name),
                                   count_of(length_of(column), "row"), quote(frame.front().name), length),
                       "Give all columns one length.");
  }
  if (length >= std::numeric_limits<std::uint32_t>::max())
    throw InputError(name_, "it has more than 4e9 rows.", "Keep only those in use.");
  rows_.reserve(length);
  for (std::uint32_t row = 0; row < length; ++row) {
    // In a single column, a missing value is more likely a fault than a gap between rows.
    if (frame.size() == 1 ||
        !std::ranges::all_of(frame, [row](const FrameColumn& column) { return is_blank(column, row); }))
      rows_.push_back({0, static_cast<std::uint32_t>(frame.size()), row});
  }
  if (rows() < length)
    remarks_.push_back(
        fmt::format("{}: left out: {} with no value at all.", name_, count_of(length - rows(), "row")));
}

std::string_view DataCells::frame_cell(std::size_t row, std::size_t column) const {
  const std::size_t at = rows_[row].line;
  if (!holds_numbers(column)) return trim(std::get<Texts>((*frame_)[column].values)[at]);
  constexpr std::size_t stretch = 1024;
  const auto& numbers = std::get<Numbers>((*frame_)[column].values);
  std::vector<std::string>& texts = spelt_[{column, at / stretch}];
  if (texts.empty()) {
    const std::size_t first = at - at % stretch;
    for (std::size_t i = first; i < std::min(first + stretch, numbers.size()); ++i)
      texts.push_back(std::isnan(numbers[i]) ? "" : fmt::format("{}", numbers[i]));
  }
  return texts[at % stretch];
}

}  // namespace cramer
