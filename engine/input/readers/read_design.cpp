#include "input/readers/read_design.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "input/text/text.hpp"

namespace cramer {

namespace {

/// So that the base level does not depend on the order of the rows.
Labels sorted(const Labels& labels) {
  if (!labels.numbers.empty()) return labels;
  std::vector<std::size_t> order = first_positions(labels.names.size());
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::string_view(labels.names[i]); });
  return labels.reordered(order);
}

}  // namespace

void add_regressors(Design& design, const DataFile& file) {
  constexpr std::size_t max_columns = 500;
  for (const std::string_view role : {"covariates", "factors"}) {
    if (!file.keys().has(role)) continue;
    for (const std::size_t column : file.columns(role)) {
      const std::string& name = file.cells().header()[column];
      if (role == "covariates") {
        design.add(name, file.numbers(column, Range::any()));
      } else {
        const Labels levels = sorted(read_labels(file, column));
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
  const auto gram = [](const Design& own) { return normal_equations(own, Vector(own.rows(), 1), {}).gram; };
  const Vector means = design.remote_means();
  for (const std::size_t column : dependent_columns(means.empty() ? gram(design) : gram(design.less(means))))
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

}  // namespace cramer
