#include "input/tables/data_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cramer/input_error.hpp"
#include "input/tables/open_table.hpp"
#include "input/tables/row_filter.hpp"
#include "input/tables/totals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

/// The roles whose columns a row of totals adds up: amounts of money, and numbers of things.
const Keys money_roles{"loss", "cost", "premium", "amount"};
const Keys count_roles{"weight", "exposure", "deaths", "claims", "value"};

std::vector<std::string> names_for(const Section& data, std::string_view role) {
  if (data.is_number(role) || data.is_false(role)) return {};
  return data.has(role) ? data.texts(role) : std::vector{std::string(role)};
}

DataCells open_cells(const Section& data, const Keys& roles, const Keys& options, const Keys& hints) {
  Keys keys{"file", "sheet", "frame", "decimal", "totals", "where"};
  keys.insert(keys.end(), roles.begin(), roles.end());
  keys.insert(keys.end(), options.begin(), options.end());
  data.allow(keys);
  std::vector<std::string> wanted = filtered_columns(data);
  wanted.insert(wanted.end(), hints.begin(), hints.end());
  for (const std::string_view role : roles)
    std::ranges::copy(names_for(data, role), std::back_inserter(wanted));
  return open_table(data, wanted);
}

}  // namespace

DataFile::DataFile(const Section& data, const Keys& roles, const Keys& options, const Keys& hints)
    : data_(data), cells_(open_cells(data, roles, options, hints)) {
  for (const std::string& remark : cells_.remarks()) data.scenario().remark(remark);
  apply_where(data, cells_);
  if (!roles.empty()) leave_out_totals(roles);
}

void DataFile::leave_out(const std::vector<std::size_t>& rows) {
  if (rows.empty()) return;
  read_.clear();
  cells_.leave_out(rows);
}

void DataFile::leave_out_totals(const Keys& roles) {
  std::vector<Summed> summed;
  std::vector<std::size_t> keys;
  const auto add = [&](std::size_t column, bool telling) { summed.push_back({column, telling}); };
  for (const std::string_view role : roles) {
    for (const std::string& name : names_for(data_, role)) {
      const std::optional<std::size_t> column = cells_.find(name);
      if (!column) continue;
      const bool money = std::ranges::count(money_roles, role) > 0;
      // The claims of a frequency table are its classes.
      const bool counted =
          std::ranges::count(count_roles, role) > 0 && !(role == "claims" && *column == 0 && has("weight"));
      money || counted ? add(*column, money && role != "amount") : keys.push_back(*column);
    }
  }
  // A triangle may have a column for each period.
  const bool wide = summed.empty() && std::ranges::count(roles, "amount") > 0;
  for (std::size_t column = 1; wide && column < std::min<std::size_t>(cells_.header().size(), 4); ++column)
    add(column, false);
  leave_out_totals(summed, keys);
}

void DataFile::leave_out_totals(const std::vector<Summed>& summed, const std::vector<std::size_t>& keys) {
  if (!data_.flag("totals", true)) return;
  std::vector<Amounts> amounts;
  for (const auto [column, telling] : summed) {
    const auto [entry, is_new] = read_.try_emplace(column, cells_, column, data_);
    if (is_new) amounts.push_back({column, entry->second.guess(), telling});
  }

  const std::string escape = fmt::format("If it is an observation, set {} = false.", data_.name("totals"));
  const Totals totals = [&] {
    try {
      return find_totals(cells_, amounts, keys, escape);
    } catch (const InputError&) {
      // A formula that failed is the likelier cause of a total that does not add up.
      for (const Amounts& own : amounts) cells_.refuse_errors(own.column, true);
      throw;
    }
  }();
  if (totals.doubtful) {
    data_.scenario().caution(
        fmt::format("{}: this row is the sum of all others, perhaps by chance, and is used. If it is a "
                    "total, remove it. {}",
                    cells_.place(*totals.doubtful), escape));
  }
  if (totals.rows.empty()) return;
  data_.scenario().caution(fmt::format("{}: this row is the sum of others. Left out: {} of totals. {}",
                                       cells_.place(totals.rows.front()), count_of(totals.rows.size(), "row"),
                                       escape));
  leave_out(totals.rows);
}

bool DataFile::has(std::string_view role) const {
  return data_.has(role) ? !data_.is_false(role) : cells_.find(role).has_value();
}

bool DataFile::takes(std::string_view role) const {
  if (!data_.has(role) && has(role)) {
    data_.scenario().remark(fmt::format("{}: the column {} is used as {} in all {}, because of its name.",
                                        cells_.name(), quote(cells_.header()[column(role)]), data_.name(role),
                                        count_of(rows(), "row")));
  }
  return has(role);
}

void DataFile::doubt(std::string_view role, std::string_view cause) const {
  if (data_.has(role) || !has(role)) return;
  const std::string heading = quote(cells_.header()[column(role)]);
  data_.caution(role, fmt::format("the column {} was taken for it by name, {}.", heading, cause),
                fmt::format("Set {0} = false to leave it out, or {0} = {1} if it is meant.", data_.name(role),
                            heading));
}

std::vector<std::size_t> DataFile::columns(std::string_view role) const {
  std::vector<std::size_t> found;
  for (const std::string& name : data_.has(role) ? data_.texts(role) : names_for(data_, role)) {
    if (const std::optional<std::size_t> column = cells_.find(name)) {
      found.push_back(*column);
      continue;
    }
    data_.fail(role,
               fmt::format("there is no column {} in the header at {}.", quote(name), cells_.header_place()),
               fmt::format("Set {} to {}.", data_.name(role), list_quoted(cells_.header(), "or")));
  }
  if (rows() == 0)
    throw InputError(cells_.header_place(), "there are no rows below this header.",
                     "Add a row for each observation.");
  return found;
}

std::size_t DataFile::column(std::string_view role) const {
  const std::vector<std::size_t> found = columns(role);
  if (found.size() > 1)
    data_.fail(role, fmt::format("{} names {} columns.", data_.name(role), found.size()), "Name one.");
  return found.front();
}

std::vector<std::vector<double>> DataFile::numbers(const std::vector<std::size_t>& columns, Range range,
                                                   bool allow_empty) const {
  std::vector<std::vector<double>> values;
  BadCells bad(cells_);
  std::string remedy;
  for (const std::size_t column : columns) {
    cells_.refuse_errors(column, allow_empty);
    const auto entry = read_.extract(read_.try_emplace(column, cells_, column, data_).first);
    NumberColumn::Settled settled = std::move(entry.mapped()).settle(range, allow_empty, bad);
    values.push_back(std::move(settled.values));
    if (remedy.empty()) remedy = settled.remedy;
  }
  bad.refuse(remedy);
  return values;
}

std::vector<double> DataFile::numbers(std::size_t column, Range range, bool allow_empty) const {
  return std::move(numbers(std::vector{column}, range, allow_empty).front());
}

std::vector<double> DataFile::numbers_or_constant(std::string_view role, Range range) const {
  return data_.is_number(role) ? std::vector<double>(rows(), data_.number(role, range))
                               : numbers(role, range);
}

}  // namespace cramer
