#include "input/read_design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "input/text.hpp"

namespace cramer {

namespace {

/// So that the base level does not depend on the order of the rows.
Labels sorted(Labels labels) {
  if (!labels.numbers.empty()) return labels;
  const std::vector<std::string> before = labels.names;
  std::ranges::sort(labels.names);
  for (std::size_t& row : labels.rows)
    row =
        static_cast<std::size_t>(std::ranges::lower_bound(labels.names, before[row]) - labels.names.begin());
  return labels;
}

}  // namespace

void add_regressors(Design& design, const DataFile& file) {
  constexpr std::size_t max_columns = 500;
  for (const std::string_view role : {"covariates", "factors"}) {
    if (!file.keys().has(role)) continue;
    for (const std::size_t column : file.columns(role)) {
      const std::string& name = file.csv().header()[column];
      if (role == "covariates") {
        design.add(name, file.numbers(column, Range::any()));
      } else {
        const Labels levels = sorted(file.labels(column));
        design.add_factor(name, levels.names, levels.rows);
      }
      if (design.columns() > max_columns) {
        file.keys().fail(
            role, fmt::format("with {} the model has more than {} coefficients.", quote(name), max_columns),
            "Group the levels of a factor, or list a numeric column under covariates.");
      }
    }
  }
}

void refuse_singular(const Design& design, const Section& keys, std::string_view key,
                     std::string_view remedy) {
  std::vector<std::string> names;
  for (const std::size_t column :
       dependent_columns(normal_equations(design, Vector(design.rows(), 1), {}).gram))
    names.push_back(quote(design.names()[column]));
  if (names.empty()) return;
  const std::string last = names.back();
  names.pop_back();
  keys.fail(key,
            names.empty()
                ? fmt::format("the design is singular: {} is 0 in every row used.", last)
                : fmt::format("the design is singular: {} follows from {}.", last, fmt::join(names, ", ")),
            remedy);
}

void refuse_repeats(const DataFile& file, const Labels& first, const Labels& second,
                    std::string_view second_role) {
  std::unordered_map<std::size_t, std::size_t> seen(file.rows());
  for (std::size_t row = 0; row < file.rows(); ++row) {
    const auto [earlier, is_new] =
        seen.emplace(first.rows[row] * second.names.size() + second.rows[row], row);
    if (is_new) continue;
    file.csv().fail(row, file.column(second_role),
                    fmt::format("was given for {} already, at {}.", quote(first.names[first.rows[row]]),
                                file.csv().place(earlier->second)),
                    "Merge the two rows, or remove one.");
  }
}

}  // namespace cramer
