// Year-event loss tables, joined into one catalogue.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "input/events/read_events.hpp"
#include "input/events/year_rows.hpp"
#include "input/text/text.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

constexpr double max_claims = 2e8;

/// A table's rows that have a loss, in order of sample and year.
struct SortedTable {
  std::size_t line;
  YearRows rows;
  std::vector<std::uint32_t> starts{};
  std::vector<std::uint32_t> order{};
  std::size_t copies = 0;  ///< Rows that repeat the event and loss of another,
  std::size_t parts = 0;   ///< and that repeat the event alone.

  void sort(std::int32_t first_year) {
    const auto slot = [&](std::size_t row) {
      return (rows.sample.empty() ? 0 : rows.sample[row] * rows.count) +
             static_cast<std::size_t>(rows.years[row] - first_year);
    };
    starts.assign(rows.count * rows.samples + 2, 0);
    for (std::size_t row = 0; row < rows.losses.size(); ++row)
      starts[slot(row) + 2] += rows.losses[row] > 0 ? 1U : 0U;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    order.resize(starts.back());
    for (std::uint32_t row = 0; row < rows.losses.size(); ++row) {
      if (rows.losses[row] > 0) order[starts[slot(row) + 1]++] = row;
    }
    rows.years = std::vector<std::int32_t>();
    rows.sample = std::vector<std::uint32_t>();
  }

  /// A table without samples has the same rows in each.
  [[nodiscard]] std::span<const std::uint32_t> rows_in(std::size_t slot) const {
    slot %= rows.count * rows.samples;
    return std::span(order).subspan(starts[slot], starts[slot + 1] - starts[slot]);
  }
};

/// Makes the events of one year at a time out of the rows of all tables.
class YearJoiner {
 public:
  YearJoiner(std::span<SortedTable> tables, Catalogue& catalogue)
      : tables_(tables),
        catalogue_(catalogue),
        has_exposures_(std::ranges::any_of(
            tables, [](const SortedTable& table) { return !table.rows.exposures.empty(); })) {}

  void add(std::size_t slot) {
    gather(slot);
    group();
    for (const Event& event : events_) write(event);
    catalogue_.starts.push_back(static_cast<std::uint32_t>(catalogue_.claims.size()));
  }

 private:
  static constexpr float untimed = -1;

  struct Entry {
    EventKey event;
    float time;
    float place;  ///< Among its table's rows of the year, from 0 to 1.
    std::uint32_t table;
    std::uint32_t row;
  };

  struct Event {
    float time;
    float place;
    std::size_t first;
    std::size_t end;
  };

  void gather(std::size_t slot) {
    entries_.clear();
    for (std::uint32_t t = 0; t < tables_.size(); ++t) {
      const YearRows& rows = tables_[t].rows;
      const std::span<const std::uint32_t> own = tables_[t].rows_in(slot);
      for (std::size_t k = 0; k < own.size(); ++k) {
        entries_.push_back({rows.events.empty() ? lone_event(entries_.size()) : rows.events[own[k]],
                            rows.times.empty() ? untimed : rows.times[own[k]],
                            (static_cast<float>(k) + 0.5F) / static_cast<float>(own.size()), t, own[k]});
      }
    }
    std::ranges::sort(entries_, {}, [](const Entry& entry) {
      return std::tuple(entry.event, entry.time, entry.table, entry.row);
    });
  }

  /// An id at two times is two occurrences, though two tables' calendars may be a leap day apart. Events
  /// without a time are spaced evenly, in the order of their rows.
  void group() {
    events_.clear();
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const Entry& entry = entries_[i];
      const auto comes_later = [&](const Entry& before) {
        return before.time != untimed &&
               entry.time - before.time > (entry.table == before.table ? 0 : 2.0F / 366);
      };
      if (i == 0 || entry.event != entries_[i - 1].event || comes_later(entries_[i - 1]))
        events_.push_back({entry.time, entry.place, i, i});
      events_.back().time = entry.time;
      events_.back().end = i + 1;
    }
    const auto sort = [&] {
      std::ranges::sort(events_, {},
                        [](const Event& event) { return std::tuple(event.time, event.place, event.first); });
    };
    sort();
    const auto without = static_cast<std::size_t>(std::ranges::count(events_, untimed, &Event::time));
    for (std::size_t k = 0; k < without; ++k)
      events_[k].time = (static_cast<float>(k) + 0.5F) / static_cast<float>(without);
    if (without > 0 && without < events_.size()) sort();
  }

  void write(const Event& event) {
    std::vector<Catalogue::Claim>& claims = catalogue_.claims;
    const std::size_t before = claims.size();
    for (std::size_t i = event.first; i < event.end; ++i) {
      SortedTable& table = tables_[entries_[i].table];
      const double loss = table.rows.losses[entries_[i].row];
      const double exposure = table.rows.exposures.empty() ? 0 : table.rows.exposures[entries_[i].row];
      const bool again = i > event.first && entries_[i].table == entries_[i - 1].table;
      if (again) ++(loss == table.rows.losses[entries_[i - 1].row] ? table.copies : table.parts);
      if (!again || !table.rows.adds_up) {
        claims.push_back({0, event.time, static_cast<std::uint16_t>(table.line), false});
        if (has_exposures_) catalogue_.sums_insured.push_back(0);
      }
      claims.back().amount += loss;
      if (has_exposures_) catalogue_.sums_insured.back() += exposure;
    }
    claims.back().closes = true;
    catalogue_.most_claims = std::max(catalogue_.most_claims, claims.size() - before);
  }

  std::span<SortedTable> tables_;
  Catalogue& catalogue_;
  bool has_exposures_;
  std::vector<Entry> entries_;
  std::vector<Event> events_;
};

/// The label of the catalogue's first year: 1, unless the tables count from elsewhere.
std::int32_t first_year(std::span<const SortedTable> tables, const Section& keys) {
  auto [least, most] = std::ranges::minmax(tables.front().rows.years);
  for (const SortedTable& table : tables) {
    least = std::min(least, std::ranges::min(table.rows.years));
    most = std::max(most, std::ranges::max(table.rows.years));
  }
  const auto count = static_cast<std::int64_t>(tables.front().rows.count);
  const std::int64_t span = std::int64_t{most} - least + 1;
  if (span > count)
    keys.fail("count", fmt::format("the years run from {} to {}, which is more than {}.", least, most, count),
              "Give the number of all years in the catalogue, with or without a loss.");
  // With so many rows, chance leaves no long stretch of years empty.
  if (2 * span <= count && std::min(tables.front().rows.years.size() / tables.front().rows.samples,
                                    static_cast<std::size_t>(span)) >= 50)
    keys.caution(
        "count",
        fmt::format("the years only run from {} to {}, so most of the {} count as years without a loss.",
                    least, most, count),
        "Check the number of years.");
  return least >= 1 && most <= count ? 1 : least;
}

void refuse_other_size(const YearRows& rows, const Section& keys, const Catalogue& catalogue) {
  if (rows.count != catalogue.years)
    keys.fail("count",
              fmt::format(
                  "this table has {} years and an earlier one {}, but their years are replayed side by side.",
                  rows.count, catalogue.years),
              "Use tables with the same number of years.");
  if (rows.samples > 1 && catalogue.samples > 1 && rows.samples != catalogue.samples)
    keys.fail(
        "samples",
        fmt::format("this table has {} samples and an earlier one {}.", rows.samples, catalogue.samples),
        "Use the same number, and drop the surplus samples with where.");
}

void say_if_unshared(const YearRows& rows, const Section& keys, const YearRows& first) {
  if (rows.events.empty() || first.events.empty()) {
    if (!keys.is_false("event"))
      keys.scenario().caution(
          fmt::format("{}: without a column of events in each year table, the lines share years but no "
                      "events. If they should, name it in {}.",
                      (rows.events.empty() ? rows : first).file, keys.name("event")));
  } else if (rows.has_models != first.has_models) {
    keys.caution(
        "event",
        "only one of two year tables has a ModelCode, within which its ids count, so they share no events.",
        "If they should, give both tables that column, or neither.");
  }
}

void join(std::vector<SortedTable> tables, const Section& keys, Catalogue& catalogue) {
  const std::int32_t first = first_year(tables, keys);
  std::size_t claims = 0;
  for (SortedTable& table : tables) {
    table.sort(first);
    claims += table.order.size() * (catalogue.samples / table.rows.samples);
  }
  if (static_cast<double>(claims) > max_claims)
    keys.fail(
        "file",
        fmt::format("over all samples the tables have {} losses, and the limit is {:g}.", claims, max_claims),
        "Use fewer samples.");
  catalogue.claims.reserve(claims);
  catalogue.starts = {0};
  constexpr std::size_t years_per_report = 1024;
  begin_stage("sorting years", static_cast<double>(catalogue.size()));
  YearJoiner joiner(tables, catalogue);
  for (std::size_t slot = 0; slot < catalogue.size(); ++slot) {
    joiner.add(slot);
    if ((slot + 1) % years_per_report == 0) advance_stage(years_per_report);
  }
  begin_stage("reading");
  for (const SortedTable& table : tables) {
    const std::size_t repeats = catalogue.samples / table.rows.samples;
    if (table.copies > 0)
      keys.scenario().caution(
          fmt::format("{}: the year, event and loss of one row stand again in {}. All count towards that one "
                      "event. Remove copies, and give "
                      "a second occurrence its own time or id.",
                      table.rows.file, count_of(table.copies / repeats, "row")));
    if (table.parts > 0)
      keys.scenario().remark(fmt::format(
          "{}: a year's event stands again in {}. Its rows are {}.", table.rows.file,
          count_of(table.parts / repeats, "row"),
          table.rows.adds_up ? "added up"
                             : "claims of one event; with event = false each row would be an event"));
  }
}

}  // namespace

void read_year_tables(std::span<const TableOfLine> tables, Portfolio& portfolio) {
  if (tables.empty()) return;
  Catalogue catalogue;
  std::vector<SortedTable> read;
  for (const auto& [line, keys] : tables) {
    const YearRows& rows = read.emplace_back(SortedTable{line, read_year_rows(keys)}).rows;
    if (catalogue.lines.empty()) catalogue.years = rows.count;
    refuse_other_size(rows, keys, catalogue);
    if (read.size() > 1) say_if_unshared(rows, keys, read.front().rows);
    catalogue.samples = std::max(catalogue.samples, rows.samples);
    catalogue.lines.push_back(line);
    portfolio.lines[line].sums_insured_by_row = !rows.exposures.empty();
  }
  join(std::move(read), tables.front().keys, catalogue);

  std::vector<std::vector<double>> amounts(portfolio.lines.size());
  for (const Catalogue::Claim& claim : catalogue.claims) amounts[claim.line].push_back(claim.amount);
  for (const std::size_t line : catalogue.lines) {
    portfolio.lines[line].frequency =
        Poisson{static_cast<double>(amounts[line].size()) / static_cast<double>(catalogue.size())};
    portfolio.lines[line].severity =
        amounts[line].empty() ? constant_severity(0) : empirical_severity(std::move(amounts[line]));
  }
  portfolio.catalogue = std::make_shared<const Catalogue>(std::move(catalogue));
}

}  // namespace cramer
