// Dependent counts, simulated beside exact.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "studies/common/checks.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_pairs = 45;
constexpr std::size_t max_classes = 8;
constexpr double max_tabled_count = 150;

/// A line's counts in classes of equal width. The last class is open.
struct Classes {
  std::size_t width;
  std::size_t closed;

  [[nodiscard]] std::size_t end() const { return width * closed; }
  [[nodiscard]] std::size_t of(double count) const {
    return std::min(static_cast<std::size_t>(count) / width, closed);
  }
  [[nodiscard]] double high(std::size_t index) const {
    return index == closed ? infinity : static_cast<double>((index + 1) * width - 1);
  }
};

struct TableClasses {
  Classes rows;
  Classes columns;
};

/// With dx and dy the two counts less their means.
struct PairSums {
  MeanSums deviation;  ///< Of dx.
  MeanSums product;    ///< Of dx dy.
};

/// Two lines, or one line twice for its own moments. Its `PairSums` are followed by the cells of its table.
struct Pair {
  std::size_t x;
  std::size_t y;
  std::optional<TableClasses> classes;
  std::size_t offset = 0;

  [[nodiscard]] std::size_t cells() const {
    return classes ? (classes->rows.closed + 1) * (classes->columns.closed + 1) : 0;
  }
};

std::vector<Pair> dependent_pairs(const std::vector<CountSource>& sources, const Portfolio& portfolio) {
  // No formula here allows for a copula.
  const auto joined = [&](std::size_t x, std::size_t y) {
    return portfolio.copula_of(x) != nullptr && portfolio.copula_of(x) == portfolio.copula_of(y);
  };
  std::set<std::pair<std::size_t, std::size_t>> linked;
  for (const CountSource& source : sources) {
    for (const std::size_t x : source.lines) {
      for (const std::size_t y : source.lines) {
        if (x < y && linked.size() < 3 * max_pairs && !joined(x, y)) linked.insert({{x, x}, {y, y}, {x, y}});
      }
    }
  }
  const auto reach = [&](std::size_t line) {
    return std::ceil(mean_claims(sources, line) + 3 * std::sqrt(count_covariance(sources, line, line))) + 1;
  };
  const auto classes = [&](std::size_t line) {
    const auto width = static_cast<std::size_t>(std::ceil(reach(line) / max_classes));
    return Classes{width, (static_cast<std::size_t>(reach(line)) + width - 1) / width};
  };
  std::vector<Pair> pairs;
  for (const auto& [x, y] : linked) {
    Pair pair{x, y, {}, pairs.empty() ? 0 : pairs.back().offset + sums_in<PairSums> + pairs.back().cells()};
    if (x != y && std::max(reach(x), reach(y)) <= max_tabled_count) pair.classes = {classes(x), classes(y)};
    pairs.push_back(pair);
  }
  return pairs;
}

/// The open classes get what the margins leave.
std::vector<double> exact_table(const std::vector<CountSource>& sources, const Pair& pair,
                                const TableClasses& classes) {
  const auto [rows, columns] = classes;
  const std::size_t stride = columns.closed + 1;
  std::vector<double> table(pair.cells());
  const auto spread = [&](std::size_t row, std::size_t column, double p) {
    table[row * stride + column] += p;
    if (row < rows.closed) table[rows.closed * stride + column] -= p;
    if (column < columns.closed) table[row * stride + columns.closed] -= p;
    if (row < rows.closed && column < columns.closed) table.back() += p;
  };
  table.back() = 1;
  const std::vector<double> joint = joint_probabilities(sources, pair.x, pair.y, rows.end(), columns.end());
  for (std::size_t i = 0; i < joint.size(); ++i)
    spread(i / columns.end() / rows.width, i % columns.end() / columns.width, joint[i]);
  const std::vector<double> of_x = line_probabilities(sources, pair.x, rows.end());
  for (std::size_t i = 0; i < of_x.size(); ++i) spread(i / rows.width, columns.closed, of_x[i]);
  const std::vector<double> of_y = line_probabilities(sources, pair.y, columns.end());
  for (std::size_t i = 0; i < of_y.size(); ++i) spread(rows.closed, i / columns.width, of_y[i]);
  for (double& p : table) p = std::max(p, 0.0);
  return table;
}

class CountReporter {
 public:
  CountReporter(const Pricing& pricing, const std::vector<CountSource>& sources, const Tally& tally,
                Findings& findings)
      : pricing_(pricing),
        sources_(sources),
        tally_(tally),
        years_(static_cast<double>(tally.paths)),
        findings_(findings) {}

  void moments(const Pair& pair) {
    const auto sums = read_record<PairSums>(std::span(tally_.sums).subspan(pair.offset));
    const double covariance = count_covariance(sources_, pair.x, pair.y);
    if (pair.x == pair.y) {
      const Estimate mean = sums.deviation.mean(years_);
      const double exact = mean_claims(sources_, pair.x);
      moment(pair, "mean", Estimate::normal(exact + mean.value, mean.std_error), exact,
             std::sqrt(covariance));
    }
    // The fourth moment of a count is at least about its second, which stands in while few events are seen.
    moment(pair, pair.x == pair.y ? "variance" : "covariance", sums.product.mean(years_), covariance,
           std::sqrt(covariance));
  }

  void table(const Pair& pair, const TableClasses& classes) {
    const std::vector<double> exact = exact_table(sources_, pair, classes);
    for (std::size_t cell = 0; cell < exact.size(); ++cell) {
      const std::size_t row = cell / (classes.columns.closed + 1);
      const std::size_t column = cell % (classes.columns.closed + 1);
      const double count = tally_.sums[pair.offset + sums_in<PairSums> + cell];
      const auto x = static_cast<double>(row * classes.rows.width);
      const auto y = static_cast<double>(column * classes.columns.width);
      findings_.table("joint_counts")
          .add(names(pair) +
               Row{{"x", x},
                   {"x_high", classes.rows.high(row)},
                   {"y", y},
                   {"y_high", classes.columns.high(column)}} +
               fields(proportion(count, years_)) + Row{{"exact", exact[cell]}});
      if (!pricing_.simulation.check) continue;
      findings_.check(
          check_proportion(fmt::format("counts ({}, {}) of {} and {}", x, y, name(pair.x), name(pair.y)),
                           count, years_, {exact[cell], 1e-14}));
    }
  }

 private:
  [[nodiscard]] const std::string& name(std::size_t line) const {
    return pricing_.portfolio.lines[line].name;
  }
  [[nodiscard]] Row names(const Pair& pair) const {
    return {{"line", name(pair.x)}, {"other_line", pair.x == pair.y ? "" : name(pair.y)}};
  }

  void moment(const Pair& pair, std::string_view quantity, const Estimate& estimate, double exact,
              double least_deviation) {
    findings_.table("count_moments")
        .add(names(pair) + Row{{"quantity", quantity}} + fields(estimate) + Row{{"exact", exact}});
    if (!pricing_.simulation.check || years_ < 1000) return;
    const Estimate cautious =
        Estimate::normal(estimate.value, std::max(estimate.std_error, least_deviation / std::sqrt(years_)));
    findings_.check(check_skewed(fmt::format("count {} of {}{}", quantity, name(pair.x),
                                             pair.x == pair.y ? "" : " and " + name(pair.y)),
                                 cautious, {exact, 1e-9 * exact}));
  }

  const Pricing& pricing_;
  const std::vector<CountSource>& sources_;
  const Tally& tally_;
  double years_;
  Findings& findings_;
};

}  // namespace

void report_dependence(const Pricing& pricing, std::uint64_t years, Scheduler& scheduler,
                       Findings& findings) {
  const std::vector<CountSource> sources = count_sources(pricing.portfolio);
  const std::vector<Pair> pairs = dependent_pairs(sources, pricing.portfolio);
  if (pairs.empty()) return;
  const std::size_t lines = pricing.portfolio.lines.size();
  const CountDrawer drawer(sources, std::vector<double>(lines, 1));
  std::vector<double> means(lines);
  for (std::size_t line = 0; line < lines; ++line) means[line] = mean_claims(sources, line);

  const auto simulate = [&](const Block& block) {
    const std::vector<double> counts = drawer.draw(block.simd, block.range.for_purpose(YearPurpose::counts));
    for (const Pair& pair : pairs) {
      const std::span<double> sums = block.sums.subspan(pair.offset);
      for (std::size_t year = 0; year < block.range.count; ++year) {
        const double x = counts[pair.x * block.range.count + year];
        const double y = counts[pair.y * block.range.count + year];
        const double dx = x - means[pair.x];
        const double product = dx * (y - means[pair.y]);
        add_record(sums, PairSums{MeanSums::of(dx), MeanSums::of(product)});
        if (!pair.classes) continue;
        const auto [rows, columns] = *pair.classes;
        sums[sums_in<PairSums> + rows.of(x) * (columns.closed + 1) + columns.of(y)] += 1;
      }
    }
  };
  const Batch batch{pricing.simulation.effort.key,
                    std::min<std::uint64_t>(years, 10'000'000),
                    static_cast<double>(10 * (lines + pairs.size())),
                    pairs.back().offset + sums_in<PairSums> + pairs.back().cells(),
                    simulate,
                    {}};
  const Tally tally = scheduler.run(batch);

  CountReporter reporter(pricing, sources, tally, findings);
  for (const Pair& pair : pairs) {
    reporter.moments(pair);
    if (pair.classes) reporter.table(pair, *pair.classes);
    if (!pair.classes && pair.x != pair.y)
      findings.note(
          "joint_counts",
          fmt::format("Counts that reach beyond {} are not tabled; their moments are.", max_tabled_count));
  }
  findings.show("Dependent claim counts", "count_moments",
                {"line", "other_line", "quantity", "estimate", "std_error", "exact"});
}

}  // namespace cramer
