// Event loss tables.
#include "input/events/read_events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "input/events/loss_file.hpp"
#include "input/tables/open_table.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

constexpr Range rate_range{0, 1e9};
/// Two exports may round one rate differently.
constexpr double rate_tolerance = 1e-3;

struct EventRow {
  EventKey event;
  double rate;
  EventLoss loss;
  std::uint32_t file_line;
};

/// Counts the rows with some fault, and keeps the first.
struct OddRows {
  std::size_t count = 0;
  std::uint32_t first_line = 0;

  void add(std::uint32_t line) { first_line = count++ == 0 ? line : std::min(first_line, line); }
  [[nodiscard]] std::string text() const {
    return fmt::format("{}, the first on line {}", count_of(count, "row"), first_line);
  }
};

std::vector<double> read_rates(const LossFile& table) {
  if (table.keys().is_number("rate")) return table.file().numbers_or_constant("rate", rate_range);
  const std::size_t column = table.need("rate");
  if (const std::vector<std::string> cells = table.cells().distinct(column, 2);
      cells.size() == 1 && is_missing(cells.front()))
    table.cells().fail(
        0, column,
        "is no rate, and no row has one. Oasis writes nan unless the model has a file of event rates.",
        "Use the model's period table (MPLT), whose PeriodWeight is the rate, or give rate as one number for "
        "all rows.");
  std::vector<double> rates = table.file().numbers(column, rate_range);
  if (const double weight = std::ranges::max(rates); column == table.named("PeriodWeight") && weight < 1e-5)
    table.keys().caution(
        "rate",
        fmt::format("Oasis rounds PeriodWeight to six decimals, which may leave {} far from the true weight.",
                    weight),
        "Give rate as one number: 1 over the number of periods.");
  return rates;
}

std::vector<double> read_deviations(const LossFile& table) {
  if (table.keys().is_number("sd")) return table.file().numbers_or_constant("sd", Range::non_negative());
  std::vector<double> sum;
  for (const std::vector<double>& part :
       table.file().numbers(table.columns("sd"), Range::non_negative(), false)) {
    sum.resize(part.size());
    std::ranges::transform(sum, part, sum.begin(), std::plus());
  }
  return sum;
}

std::vector<double> read_exposures(const LossFile& table) {
  if (table.keys().is_number("exposure"))
    return table.file().numbers_or_constant("exposure", Range::positive());
  const std::optional<std::size_t> column = table.find("exposure");
  return column ? table.file().numbers(*column, Range::non_negative()) : std::vector<double>();
}

void refuse_samples(const LossFile& table) {
  const std::optional<std::size_t> column = table.find("sample");
  if (!column || table.cells().distinct(*column, 2).size() < 2) return;
  table.keys().fail("file",
                    fmt::format("{} has a row for each {}, so as events it would count each loss many times.",
                                table.cells().name(), table.cells().header()[*column]),
                    "Give a period table as years, with count and samples, or use the table of moments.");
}

/// A table's columns, so that its text need not be kept. Those that it lacks are empty.
struct EventColumns {
  std::vector<double> rates;
  std::vector<double> means;
  std::vector<double> deviations;
  std::vector<double> exposures;
  std::vector<EventKey> events;
  std::vector<std::uint32_t> file_lines;
};

EventColumns read_columns(const Section& keys, bool has_others) {
  const LossFile table(keys, LossFile::Kind::events);
  refuse_samples(table);
  EventColumns columns;
  columns.rates = read_rates(table);
  columns.means = table.file().numbers(table.need("loss"), Range::non_negative());
  columns.deviations = read_deviations(table);
  columns.exposures = read_exposures(table);
  if (columns.exposures.empty() && std::ranges::any_of(columns.deviations, [](double sd) { return sd > 0; }))
    keys.fail(
        "exposure", "a loss with a deviation is beta up to its exposure, and the table has none.",
        fmt::format("Name its column, give one amount for all rows, or set {} = false for fixed losses.",
                    keys.name("sd")));
  columns.events = table.events(table.named("Period").has_value());
  if (columns.events.empty() && has_others && !keys.is_false("event"))
    table.remark(fmt::format(
        "it has no column of events, so it shares none with other lines. If it should, name one in {}.",
        keys.name("event")));
  columns.file_lines.resize(columns.means.size());
  for (std::size_t row = 0; row < columns.means.size(); ++row)
    columns.file_lines[row] = table.cells().line(row);
  return columns;
}

/// Appends the rows that can cause a loss. Returns true if they have exposures.
bool read_rows(const TableOfLine& source, bool has_others, std::vector<EventRow>& rows) {
  const auto [rates, means, deviations, exposures, events, file_lines] =
      read_columns(source.keys, has_others);
  OddRows idle;
  OddRows no_beta;
  OddRows above;
  rows.reserve(rows.size() + means.size());
  for (std::size_t row = 0; row < means.size(); ++row) {
    const std::uint32_t line = file_lines[row];
    if (rates[row] == 0 || means[row] == 0) {
      idle.add(line);
      continue;
    }
    const double deviation = deviations.empty() ? 0 : deviations[row];
    const EventLoss loss =
        EventLoss::from_moments(means[row], deviation, exposures.empty() ? 0 : exposures[row], source.line);
    if (!exposures.empty() && loss.mean > loss.exposure) {
      above.add(line);
    } else if (!loss.is_beta() && deviation > 1e-12 * loss.mean) {
      no_beta.add(line);
    }
    rows.push_back({events.empty() ? lone_event(rows.size()) : events[row], rates[row], loss, line});
  }
  Scenario& scenario = source.keys.scenario();
  const std::string file = source_name(source.keys);
  if (idle.count == means.size())
    scenario.caution(file +
                     ": no row has both a rate and a loss, so the line has no claims. Check the columns.");
  if (idle.count > 0)
    scenario.remark(fmt::format("{}: a rate or a loss of 0 adds nothing. Left out: {}.", file, idle.text()));
  if (no_beta.count > 0)
    scenario.caution(
        fmt::format("{}: no beta law has the mean, deviation and exposure of {}. There the loss is the "
                    "exposure or 0, with the same mean.",
                    file, no_beta.text()));
  if (above.count > 0)
    scenario.caution(
        fmt::format("{}: the mean loss exceeds the exposure in {}. There the loss is fixed at its mean; "
                    "check the columns.",
                    file, above.text()));
  return !exposures.empty();
}

/// Finds out which lines share events, and refuses rows that disagree about one.
class Sharing {
 public:
  Sharing(std::span<const TableOfLine> tables, std::size_t lines) : keys_(lines), leaders_(lines) {
    for (const TableOfLine& table : tables) keys_[table.line] = &table.keys;
    std::iota(leaders_.begin(), leaders_.end(), std::size_t{0});
  }

  /// Two neighbouring rows of one event.
  void link(const EventRow& first, const EventRow& second) {
    if (std::abs(first.rate - second.rate) > rate_tolerance * first.rate) {
      const Section& keys = *keys_[second.loss.line];
      keys.fail(
          "event",
          fmt::format("{} and {} name the same event, at the rates {} and {}.", place(first), place(second),
                      first.rate, second.rate),
          fmt::format("Give it one rate. If they are different events, set {} = false.", keys.name("event")));
    }
    leaders_[leader(second.loss.line)] = leader(first.loss.line);
    if (first.loss.line != second.loss.line) return;
    (first.loss.mean == second.loss.mean ? copies_ : parts_)[first.loss.line].add(second.file_line);
  }

  [[nodiscard]] std::size_t leader(std::size_t line) const {
    while (leaders_[line] != line) line = leaders_[line];
    return line;
  }

  void report() const {
    for (const auto& [line, rows] : copies_)
      keys_[line]->scenario().caution(
          fmt::format("{}: the event and loss of an earlier row stand again in {}. All are used; if they are "
                      "copies, remove them.",
                      file(line), rows.text()));
    for (const auto& [line, rows] : parts_)
      keys_[line]->scenario().remark(
          fmt::format("{}: an event stands again in {}. Its rows are claims that occur together.", file(line),
                      rows.text()));
  }

 private:
  [[nodiscard]] std::string file(std::size_t line) const { return source_name(*keys_[line]); }
  [[nodiscard]] std::string place(const EventRow& row) const {
    return fmt::format("{}:{}", file(row.loss.line), row.file_line);
  }

  std::vector<const Section*> keys_;  ///< By line.
  std::vector<std::size_t> leaders_;
  std::map<std::size_t, OddRows> copies_;
  std::map<std::size_t, OddRows> parts_;
};

}  // namespace

void read_event_tables(std::span<const TableOfLine> tables, Portfolio& portfolio) {
  if (tables.empty()) return;
  std::vector<EventRow> rows;
  for (const TableOfLine& table : tables)
    portfolio.lines[table.line].sums_insured_by_row = read_rows(table, tables.size() > 1, rows);
  std::ranges::sort(rows, {}, [](const EventRow& row) {
    return std::tuple(row.event, row.loss.line, row.loss.mean, row.file_line);
  });
  Sharing sharing(tables, portfolio.lines.size());
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].event == rows[i - 1].event) sharing.link(rows[i - 1], rows[i]);
  }
  sharing.report();

  std::map<std::size_t, EventTable> joined;
  for (const TableOfLine& table : tables) joined[sharing.leader(table.line)].lines.push_back(table.line);
  // Room that stays unused costs no memory, and growing would.
  if (EventTable& table = joined.begin()->second; joined.size() == 1) {
    table.losses.reserve(rows.size());
    table.rates.reserve(rows.size());
    table.starts.reserve(rows.size() + 1);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    EventTable& table = joined[sharing.leader(rows[i].loss.line)];
    table.losses.push_back(rows[i].loss);
    if (i + 1 < rows.size() && rows[i + 1].event == rows[i].event) continue;
    table.rates.push_back(rows[i].rate);
    table.starts.push_back(static_cast<std::uint32_t>(table.losses.size()));
  }
  rows = std::vector<EventRow>();
  for (auto& [leader, table] : joined) {
    for (const std::size_t line : table.lines) {
      LineClaims claims = claims_of(table, line);
      portfolio.lines[line].frequency = Poisson{claims.rate};
      portfolio.lines[line].severity = std::move(claims.severity);
    }
    if (table.lines.size() > 1) {
      Keys names;
      for (const std::size_t line : table.lines) names.emplace_back(portfolio.lines[line].name);
      tables.front().keys.scenario().remark(
          fmt::format("The lines {} share the events with the same id.", list_words(names)));
    }
    // A line of lone, fixed losses says all that its table does.
    if (table.has_joint_claims() || portfolio.lines[table.lines.front()].sums_insured_by_row)
      portfolio.event_tables.push_back(std::make_shared<const EventTable>(std::move(table)));
  }
}

}  // namespace cramer
