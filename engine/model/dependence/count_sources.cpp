#include "model/dependence/count_sources.hpp"

#include <algorithm>

namespace cramer {
namespace {

/// What one source adds to the pair of counts, as the cells with any probability.
struct Step {
  std::size_t x;
  std::size_t y;
  double probability;
};

std::vector<Step> steps_of(const CountSource& source, double to_x, double to_y, std::size_t rows,
                           std::size_t columns) {
  std::vector<Step> steps;
  if (source.shares.empty()) {
    const std::vector<double> counts = count_probabilities(source.frequency, std::max(rows, columns));
    for (std::size_t n = 0; n < counts.size(); ++n)
      steps.push_back({to_x > 0 ? n : 0, to_y > 0 ? n : 0, counts[n]});
    return steps;
  }
  // The events that fall to either line are mixed Poisson again, and are split binomially.
  const std::vector<double> totals =
      count_probabilities(thinned(source.frequency, to_x + to_y).value_or(Poisson{0}), rows + columns);
  for (std::size_t n = 0; n < totals.size(); ++n) {
    const std::vector<double> split =
        count_probabilities(Binomial{static_cast<double>(n), to_x / (to_x + to_y)}, std::min(n + 1, rows));
    for (std::size_t x = 0; x < split.size(); ++x) steps.push_back({x, n - x, totals[n] * split[x]});
  }
  return steps;
}

}  // namespace

double CountSource::weight(std::size_t line) const {
  const auto found = std::ranges::find(lines, line);
  if (found == lines.end()) return 0;
  return shares.empty() ? 1 : shares[static_cast<std::size_t>(found - lines.begin())];
}

std::vector<CountSource> count_sources(const Portfolio& portfolio) {
  std::vector<CountSource> sources;
  std::vector<bool> mixed(portfolio.lines.size());
  for (const CommonMixing& mixing : portfolio.mixings) {
    std::vector<double> shares;
    double total = 0;
    for (const std::size_t line : mixing.lines) {
      mixed[line] = true;
      total += shares.emplace_back(mean_count(portfolio.lines[line].frequency));
    }
    for (double& share : shares) share /= total;
    if (total > 0) sources.push_back({mixing.mixed(total), mixing.lines, shares});
  }
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    if (!mixed[line]) sources.push_back({portfolio.lines[line].frequency, {line}, {}});
  }
  for (const CommonShock& shock : portfolio.shocks) sources.push_back({shock.frequency, shock.lines, {}});
  return sources;
}

double mean_claims(const std::vector<CountSource>& sources, std::size_t line) {
  double sum = 0;
  for (const CountSource& source : sources) {
    if (source.weight(line) > 0) sum += source.weight(line) * count_moments(source.frequency).mean;
  }
  return sum;
}

double count_covariance(const std::vector<CountSource>& sources, std::size_t first, std::size_t second) {
  double sum = 0;
  for (const CountSource& source : sources) {
    const double product = source.weight(first) * source.weight(second);
    if (product == 0) continue;
    const auto [mean, variance] = count_moments(source.frequency);
    sum += product * variance;
    if (!source.shares.empty()) sum += mean * ((first == second ? source.weight(first) : 0) - product);
  }
  return sum;
}

std::vector<double> joint_probabilities(const std::vector<CountSource>& sources, std::size_t first,
                                        std::optional<std::size_t> second, std::size_t rows,
                                        std::size_t columns) {
  std::vector<double> joint(rows * columns);
  joint[0] = 1;
  for (const CountSource& source : sources) {
    const double to_second = second ? source.weight(*second) : 0;
    if (source.weight(first) + to_second == 0) continue;
    std::vector<double> next(joint.size());
    for (const Step& step : steps_of(source, source.weight(first), to_second, rows, columns)) {
      if (step.probability == 0) continue;
      for (std::size_t x = step.x; x < rows; ++x) {
        for (std::size_t y = step.y; y < columns; ++y)
          next[x * columns + y] += step.probability * joint[(x - step.x) * columns + y - step.y];
      }
    }
    joint = std::move(next);
  }
  return joint;
}

std::vector<double> line_probabilities(const std::vector<CountSource>& sources, std::size_t line,
                                       std::size_t size) {
  return joint_probabilities(sources, line, std::nullopt, size, 1);
}

}  // namespace cramer
