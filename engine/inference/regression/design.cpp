#include "inference/regression/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cramer {

std::vector<std::size_t> first_positions(std::size_t count) {
  std::vector<std::size_t> positions(count);
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

std::vector<std::size_t> positive_rows(const std::vector<double>& values) {
  std::vector<std::size_t> rows = first_positions(values.size());
  std::erase_if(rows, [&](std::size_t row) { return values[row] <= 0; });
  return rows;
}

void Design::add(std::string name, std::vector<double> values) {
  terms_.push_back({columns(), std::move(values), {}});
  names_.push_back(std::move(name));
}

void Design::add_factor(const std::string& name, const std::vector<std::string>& names,
                        const std::vector<std::size_t>& levels) {
  terms_.push_back({columns(), {}, levels});
  for (std::size_t level = 1; level < names.size(); ++level)
    names_.push_back(fmt::format("{} {}", name, names[level]));
}

void Design::fill(std::size_t first, std::size_t count, std::span<double> block) const {
  std::fill_n(block.begin(), count, 1.0);
  std::ranges::fill(block.subspan(count, count * (columns() - 1)), 0.0);
  for (const Term& term : terms_) {
    if (!term.values.empty()) std::copy_n(&term.values[first], count, &block[term.column * count]);
    for (std::size_t i = 0; !term.levels.empty() && i < count; ++i) {
      if (const std::size_t level = term.levels[first + i]; level > 0)
        block[(term.column + level - 1) * count + i] = 1;
    }
  }
}

std::vector<double> Design::row(std::size_t index) const {
  std::vector<double> values(columns());
  fill(index, 1, values);
  return values;
}

std::vector<double> Design::times(std::span<const double> coefficients) const {
  std::vector<double> sums(rows_, coefficients.front());
  for (const Term& term : terms_) {
    for (std::size_t i = 0; i < term.values.size(); ++i)
      sums[i] += coefficients[term.column] * term.values[i];
    for (std::size_t i = 0; i < term.levels.size(); ++i)
      sums[i] += term.levels[i] > 0 ? coefficients[term.column + term.levels[i] - 1] : 0;
  }
  return sums;
}

std::vector<double> Design::remote_means() const {
  std::vector<double> means;
  for (const Term& term : terms_) {
    if (term.values.empty()) continue;
    const auto [least, most] = std::ranges::minmax(term.values);
    const double mean = std::reduce(term.values.begin(), term.values.end()) / static_cast<double>(rows_);
    if (least == most || most - least > std::abs(mean) / 10) continue;
    means.resize(columns());
    means[term.column] = mean;
  }
  return means;
}

Design Design::less(std::span<const double> means) const {
  Design centred = *this;
  for (Term& term : centred.terms_) {
    for (double& value : term.values) value -= means[term.column];
  }
  return centred;
}

Design Design::select(const std::vector<std::size_t>& rows) const {
  Design chosen(rows.size());
  chosen.names_ = names_;
  for (const Term& term : terms_)
    chosen.terms_.push_back(
        {term.column, cramer::select(term.values, rows), cramer::select(term.levels, rows)});
  return chosen;
}

}  // namespace cramer
