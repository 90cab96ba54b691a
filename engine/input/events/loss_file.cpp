#include "input/events/loss_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "input/tables/row_filter.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

using Kind = LossFile::Kind;

/// One way in which a role's columns may be called. The first that a file has is taken.
struct Naming {
  std::string_view role;
  std::string_view column;
  std::string_view plus{};  ///< A second column, which is added to it.
};

constexpr auto namings = std::to_array<Naming>({
    {"event", "EventId"},

    {"rate", "EventRate"},
    {"rate", "PeriodWeight"},
    {"loss", "PERSPVALUE"},
    {"loss", "MeanLoss"},
    {"loss", "GrossLoss"},
    {"loss", "GroundUpLoss"},
    {"loss", "NetOfPreCatLoss"},
    {"loss", "mean"},
    {"sd", "STDDEVI", "STDDEVC"},
    {"sd", "SDLoss"},
    {"sd", "sdevi", "sdevc"},
    {"sd", "STDDEVI"},
    {"sd", "STDDEVC"},
    {"exposure", "EXPVALUE"},
    {"exposure", "MaxLoss"},
    {"exposure", "exp"},
    {"year", "YearID"},
    {"sample", "SampleId"},
    {"time", "Day"},
});

Keys roles_of(Kind kind) {
  if (kind == Kind::events) return {"event", "rate", "loss", "sd", "exposure"};
  return {"year", "event", "loss", "sample", "time", "exposure"};
}

Keys keys_of(Kind kind) {
  Keys keys = roles_of(kind);
  if (kind == Kind::years) keys.insert(keys.end(), {"count", "samples"});
  return keys;
}

bool names_columns(const Section& keys, std::string_view role) {
  return keys.has(role) && !keys.is_false(role) && !keys.is_number(role);
}

std::vector<std::string> header_names(const Section& keys, Kind kind) {
  std::vector<std::string> names{"Period"};
  for (const std::string_view role : roles_of(kind)) {
    names.emplace_back(role);
    if (names_columns(keys, role)) std::ranges::copy(keys.texts(role), std::back_inserter(names));
  }
  for (const Naming& naming : namings) names.emplace_back(naming.column);
  return names;
}

std::string squeezed(std::string_view name) {
  std::string letters = fold(name);
  std::erase(letters, '_');
  return letters;
}

/// FNV-1a, with the top bit set so that no number has it.
EventKey hash_on(EventKey key, std::string_view text) {
  for (const char c : text) key = (key ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return ((key ^ key >> 29) * 0x9E3779B97F4A7C15) | EventKey{1} << 63;
}

/// 7000, 07000, 7000.0 and 7,000 are one id.
EventKey key_of(std::string_view id) {
  EventKey number = 0;
  const auto [end, error] = std::from_chars(id.data(), id.data() + id.size(), number);
  const std::string_view rest = id.substr(static_cast<std::size_t>(end - id.data()));
  if (error == std::errc() && number < lone_event(0) && (rest.empty() || rest == ".0")) return number;
  // R writes 100000 as 1e+05.
  const bool grouped = error == std::errc() && rest.size() % 4 == 0;
  const double value = grouped || rest.starts_with("e+")
                           ? parse_numeral(id, rest.starts_with('.') ? ',' : '.').value_or(-1)
                           : -1;
  const bool whole = value >= 0 && value < 1e15 && value == std::floor(value) && is_digit(id.back());
  return whole ? static_cast<EventKey>(value) : hash_on(0xCBF29CE484222325, fold(id));
}

/// Such as 1.23457E+11, which a spreadsheet makes of a long id.
bool is_rounded_id(std::string_view id) { return id.find("E+") != std::string_view::npos && is_numeral(id); }

}  // namespace

LossFile::LossFile(const Section& keys, Kind kind)
    : kind_(kind),
      header_names_(header_names(keys, kind)),
      file_(keys, {}, keys_of(kind), Keys(header_names_.begin(), header_names_.end())) {
  std::vector<DataFile::Summed> summed{{need("loss"), false}};
  std::vector<std::size_t> labels;
  if (const auto event = find("event")) labels.push_back(*event);
  if (const auto year = kind == Kind::years ? find("year") : std::nullopt) labels.push_back(*year);
  if (const auto rate = kind == Kind::events ? find("rate") : std::nullopt)
    summed.push_back({*rate, labels.empty()});
  file_.leave_out_totals(summed, labels);
  keep_stochastic_catalogue();
  leave_out_statistics();
  refuse_alternatives();
  say_which_columns();
}

std::optional<std::size_t> LossFile::named(std::string_view name) const {
  if (const std::optional<std::size_t> column = cells().find(name)) return column;
  const auto found = std::ranges::find(cells().header(), squeezed(name), squeezed);
  return found == cells().header().end() ? std::nullopt : cells().find(*found);
}

std::vector<std::size_t> LossFile::columns(std::string_view role) const {
  if (keys().has(role)) {
    if (!names_columns(keys(), role)) return {};
    return role == "sd" ? file_.columns(role) : std::vector{file_.column(role)};
  }
  const auto one = [&](std::string_view name) {
    const std::optional<std::size_t> column = named(name);
    return column ? std::vector{*column} : std::vector<std::size_t>();
  };
  // In an Oasis table, Year is that within the period, and Day that within the month.
  if (role == "year" && named("Period")) return one("Period");
  if (named(role)) return one(role);
  if (role == "exposure" && kind_ == Kind::years) return {};
  if (role == "time" && named("Month")) return {};
  for (const Naming& naming : namings) {
    if (naming.role != role || !named(naming.column) || (!naming.plus.empty() && !named(naming.plus)))
      continue;
    std::vector<std::size_t> found = one(naming.column);
    if (!naming.plus.empty()) found.push_back(one(naming.plus).front());
    return found;
  }
  return role == "event" && kind_ == Kind::events ? one("id") : std::vector<std::size_t>();
}

std::optional<std::size_t> LossFile::find(std::string_view role) const {
  const std::vector<std::size_t> found = columns(role);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::size_t LossFile::need(std::string_view role) const {
  const std::optional<std::size_t> found = find(role);
  if (found && cells().rows() > 0) return *found;
  if (found)
    keys().fail("file", fmt::format("there are no rows below the header at {}.", cells().header_place()),
                "Add a row for each loss.");
  if (!keys().has(role) && role == "rate" && find("year"))
    keys().fail(role,
                fmt::format("{} has years and no rates, so it is a year-event loss table.", cells().name()),
                "Give it as years = { file = ..., count = ... }, or give one rate for all rows.");
  if (!keys().has(role) && role == "year" && find("rate"))
    keys().fail(role, fmt::format("{} has rates and no years, so it is an event loss table.", cells().name()),
                "Give it as events = { file = ... }.");
  return file_.column(role);
}

std::vector<EventKey> LossFile::events(bool by_period) const {
  const std::optional<std::size_t> column = find("event");
  if (!column) return {};
  std::vector<std::size_t> further;
  for (const std::string_view name :
       by_period ? Keys{"Period", "Year", "Month", "Day", "Hour", "Minute"} : Keys{"ModelCode"}) {
    if (const auto found = named(name)) further.push_back(*found);
  }
  std::vector<EventKey> events(cells().rows());
  BadCells bad(cells());
  for (std::size_t row = 0; row < events.size(); ++row) {
    const std::string_view id = cells().cell(row, *column);
    events[row] = key_of(id);
    if (events[row] >= lone_event(0) && is_missing(id)) bad.add(row, *column, "names no event.");
    if (events[row] >= lone_event(0) && is_rounded_id(id))
      bad.add(row, *column, "is an id that a spreadsheet has rounded.");
    for (const std::size_t other : further)
      events[row] = hash_on(events[row] * 0x9E3779B97F4A7C15, cells().cell(row, other));
  }
  bad.refuse(fmt::format("Give each row its event's full id, or set {} = false to make each row an event.",
                         keys().name("event")));
  return events;
}

void LossFile::remark(std::string_view text) const {
  keys().scenario().remark(fmt::format("{}: {}", cells().name(), text));
}

bool LossFile::is_filtered(std::string_view column) const {
  return std::ranges::any_of(filtered_columns(keys()),
                             [&](const std::string& name) { return squeezed(name) == squeezed(column); });
}

void LossFile::refuse_alternatives() const {
  struct Alternative {
    std::string_view column;
    std::string_view meaning;
    bool may_add_up;  ///< If `where` asks for several.
  };
  constexpr std::array alternatives{
      Alternative{"SampleType",
                  "1 is the analytic mean and 2 that of the samples, and each repeats every event", false},
      Alternative{"PERSPCODE", "each is another financial view of the same events", true},
      Alternative{"ANLSID", "each is another analysis, perhaps of the same risks", true}};
  for (const auto& [name, meaning, may_add_up] : alternatives) {
    const std::optional<std::size_t> column = named(name);
    if (!column || (may_add_up && is_filtered(name))) continue;
    const std::vector<std::string> values = cells().distinct(*column, 8);
    if (values.size() < 2) continue;
    const std::string& heading = cells().header()[*column];
    keys().fail(
        "where",
        fmt::format("{} has rows of {} {}: {}, so together they would count each loss more than once.",
                    cells().name(), name, list_quoted(values, "and"), meaning),
        fmt::format("Choose one, as in where = {{ {} = {} }}.",
                    heading.find(' ') == std::string::npos ? heading : quote(heading),
                    is_numeral(values.front()) ? values.front() : quote(values.front())));
  }
}

void LossFile::keep_stochastic_catalogue() {
  const std::optional<std::size_t> column = named("CatalogTypeCode");
  if (!column || is_filtered("CatalogTypeCode")) return;
  std::vector<std::size_t> others;
  for (std::size_t row = 0; row < cells().rows(); ++row) {
    if (const std::string_view code = cells().cell(row, *column); code != "STC" && fold(code) != "stc")
      others.push_back(row);
  }
  if (others.size() == cells().rows())
    cells().fail(0, *column,
                 "is not STC, and neither is any other row: the table has no stochastic catalogue.",
                 "Export the stochastic one, or ask for another with where.");
  if (!others.empty())
    remark(fmt::format("only the catalogue STC is stochastic. Left out: {} with another CatalogTypeCode.",
                       count_of(others.size(), "row")));
  file_.leave_out(others);
}

void LossFile::leave_out_statistics() {
  const std::optional<std::size_t> column = find("sample");
  if (!column) return;
  std::vector<std::size_t> statistics;
  for (std::size_t row = 0; row < cells().rows(); ++row) {
    if (cells().cell(row, *column).starts_with('-')) statistics.push_back(row);
  }
  if (statistics.empty()) return;
  const std::string& name = cells().header()[*column];
  if (statistics.size() < cells().rows()) {
    remark(fmt::format("a negative {} is a statistic, not a sample. Left out: {}.", name,
                       count_of(statistics.size(), "row")));
    return file_.leave_out(statistics);
  }
  if (cells().distinct(*column, 2) != std::vector<std::string>{"-1"})
    keys().fail(
        "where",
        fmt::format("every {} in {} is negative: these rows are statistics, not samples.", name,
                    cells().name()),
        fmt::format("Use a table with samples, or the mean losses alone: where = {{ {} = -1 }}.", name));
  remark(fmt::format("{} -1 is each event's mean loss, so the years lack the spread of the samples.", name));
}

void LossFile::say_which_columns() const {
  std::vector<std::string> taken;
  for (const std::string_view role : roles_of(kind_)) {
    std::vector<std::string> names;
    for (const std::size_t column : columns(role)) names.push_back(cells().header()[column]);
    if (!keys().has(role) && !names.empty() && fold(names.front()) != role)
      taken.push_back(fmt::format("{} as {}", fmt::join(names, " + "), role));
  }
  if (!taken.empty())
    remark(fmt::format("taken by name in {}: {}.", count_of(cells().rows(), "row"),
                       list_words(Keys(taken.begin(), taken.end()))));
  if (const auto summary = named("SummaryId");
      summary && cells().distinct(*summary, 2).size() > 1 && !is_filtered("SummaryId"))
    remark("the rows of all SummaryId, which are parts of one portfolio, are used. For one part, set where.");
}

}  // namespace cramer
