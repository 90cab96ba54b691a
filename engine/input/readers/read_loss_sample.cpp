#include "input/readers/read_loss_sample.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "cramer/input_error.hpp"
#include "input/readers/read_losses.hpp"
#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

using PerLoss = std::vector<double>;

/// An empty cell, a word such as "unlimited", and a code of 0 or less all mean that there is none.
PerLoss read_limits(const DataFile& file) {
  if (file.keys().is_number("limit")) return file.numbers_or_constant("limit", Range::positive().or_inf());
  const std::size_t column = file.column("limit");
  const Keys words{"unlimited", "unltd", "none", "no_limit", "inf", "infinity"};
  const auto says_none = [&](std::size_t row) {
    return std::ranges::count(words, fold(file.cells().cell(row, column))) > 0;
  };
  PerLoss limits = NumberColumn(file.cells(), column, file.keys()).guess();
  BadCells bad(file.cells());
  bool worded = false;
  for (std::size_t row = 0; row < limits.size(); ++row) {
    const std::string_view cell = file.cells().cell(row, column);
    if (!std::isnan(limits[row]) || is_missing(cell) || is_dash(cell)) continue;
    worded = true;
    if (!says_none(row)) bad.add(row, column, "is not a limit.");
  }
  bad.refuse("Give an amount, or leave the cell empty if there is no limit.");
  if (!worded) limits = file.numbers(column, Range::any().or_inf(), true);
  std::ranges::replace_if(limits, [](double limit) { return !(limit > 0); }, infinity);
  return limits;
}

/// An empty cell is NaN, and leaves it to the limit.
PerLoss read_flags(const DataFile& file) {
  const std::size_t column = file.column("censored");
  const Keys yes{"1", "1.0", "1,0", "true", "yes", "y"};
  const Keys no{"0", "0.0", "0,0", "false", "no", "n"};
  PerLoss flags(file.rows());
  BadCells bad(file.cells());
  for (std::size_t row = 0; row < flags.size(); ++row) {
    const std::string cell = fold(file.cells().cell(row, column));
    flags[row] = cell.empty() ? not_a_number : static_cast<double>(std::ranges::count(yes, cell));
    if (flags[row] == 0 && std::ranges::count(no, cell) == 0) bad.add(row, column, "must be 1 or 0.");
  }
  bad.refuse("Write 1 for a loss that was cut at its limit, and 0 for any other.");
  return flags;
}

/// An empty cell is no threshold.
PerLoss read_thresholds(const DataFile& file) {
  if (file.keys().is_number("threshold")) return file.numbers_or_constant("threshold", Range::non_negative());
  PerLoss thresholds = file.numbers(file.column("threshold"), Range::non_negative(), true);
  std::ranges::replace_if(thresholds, [](double threshold) { return std::isnan(threshold); }, 0.0);
  return thresholds;
}

/// A column that has only its name to speak for it is left aside unless it reads, and `fits` the losses.
template <class Fits>
PerLoss read_role(const DataFile& file, std::string_view role, PerLoss (*read)(const DataFile&), Fits fits) {
  if (file.keys().has(role)) return file.has(role) ? read(file) : PerLoss();
  std::optional<PerLoss> values;
  try {
    if (!file.has(role)) return {};
    values = read(file);
  } catch (const InputError&) {
    values.reset();
  }
  if (values && fits(*values) && file.takes(role)) return *std::move(values);
  file.keys().caution(
      role,
      fmt::format("the column of this name does not read as the {} of these losses, and is not used.",
                  role == "censored" ? "censoring" : role),
      fmt::format("Set {0} = \"{1}\" if it is meant, or {0} = false.", file.keys().name(role), role));
  return {};
}

/// The roles beside the losses. Each is empty if the data have none.
struct Windows {
  PerLoss thresholds;
  PerLoss flags;
  PerLoss limits;

  Windows(const DataFile& file, const PerLoss& losses) {
    const Section& data = file.keys();
    const auto all_above = [](const PerLoss& upper, const PerLoss& lower) {
      return std::ranges::equal(upper, lower, std::ranges::greater_equal());
    };
    thresholds = read_role(file, "threshold", read_thresholds,
                           [&](const PerLoss& own) { return all_above(losses, own); });
    // What the scenario names comes before what the file happens to have.
    const bool by_limit = data.has("limit") && !data.is_false("limit");
    if (data.has("censored") || !by_limit)
      flags = read_role(file, "censored", read_flags,
                        [](const PerLoss& own) { return std::ranges::count(own, 1.0) < std::ssize(own); });
    if (data.has("limit") || !data.has("censored"))
      limits =
          read_role(file, "limit", read_limits, [&](const PerLoss& own) { return all_above(own, losses); });
  }

  [[nodiscard]] bool empty() const { return thresholds.empty() && flags.empty() && limits.empty(); }

  [[nodiscard]] RecordedLoss record(std::size_t row, double loss) const {
    const double threshold = thresholds.empty() ? 0 : thresholds[row];
    const double limit = limits.empty() ? infinity : limits[row];
    if (flags.empty() || (std::isnan(flags[row]) && !limits.empty()))
      return {std::min(loss, limit), threshold, limit, loss >= limit};
    if (flags[row] > 0) return {loss, threshold, loss, true};
    return {loss, threshold, limits.empty() || loss >= limit ? not_a_number : limit};
  }
};

/// Some large amount occurs far more often than its neighbours do.
void warn_of_caps(const PerLoss& sorted, const Section& data) {
  struct Tie {
    double amount;
    std::ptrdiff_t count;
  };
  std::vector<Tie> ties;
  const auto last = sorted.end() - std::ssize(sorted) / 10;
  for (auto end = sorted.end();
       end != sorted.begin() && (end > last || ties.size() < 6) && ties.size() < 10'000;) {
    const auto first = std::lower_bound(sorted.begin(), end, end[-1]);
    ties.push_back({*first, end - first});
    end = first;
  }
  if (ties.size() < 6) return;
  const Tie* cap = nullptr;
  std::ptrdiff_t greater = 0;
  for (std::size_t i = 0; i + 5 < ties.size() && cap == nullptr; ++i) {
    const std::ptrdiff_t below = std::ranges::max(std::span(ties).subspan(i + 1, 5), {}, &Tie::count).count;
    // Round figures are tied too, but are few among the losses that reach them.
    if (i == 0 ? ties[i].count > below : ties[i].count >= std::max(5 * below, greater / 10)) cap = &ties[i];
    greater += ties[i].count;
  }
  if (cap == nullptr) return;
  data.caution(
      "file",
      fmt::format(
          "{} of the largest losses are tied at {:.9g}, as under a policy limit. Taken as exact, they "
          "make the tail too light.",
          cap->count, cap->amount),
      fmt::format("If they were capped, say where with {0}, or which with {1}. If not, set {0} = false.",
                  data.name("limit"), data.name("censored")));
}

/// Losses from the ground up thin out towards the least, so that on a scale of logarithms the first few take
/// up much of the range of the lowest quarter.
void warn_of_threshold(const PerLoss& sorted, const Section& data) {
  const std::size_t rank = std::min<std::size_t>(sorted.size() / 4, 200);
  if (rank < 12 || sorted.front() <= 0) return;
  if (std::log(sorted[3] / sorted.front()) > 0.07 * std::log(sorted[rank] / sorted.front())) return;
  data.caution(
      "file",
      fmt::format(
          "the smallest losses pile up at {:.9g}, as if smaller ones were not recorded. A law fitted to "
          "all of them is then wrong.",
          sorted.front()),
      fmt::format("Give the amount from which losses were recorded as {}, or 0 if all were.",
                  data.name("threshold")));
}

/// Why rows are left out, or changed.
struct SetAside {
  std::size_t not_above = 0;
  std::size_t zeros = 0;
  std::vector<std::size_t> below_threshold;
  std::vector<std::size_t> above_limit;

  void report(const DataFile& file, double above) const {
    const Section& data = file.keys();
    remark_on_threshold(file, file.rows() - not_above, above);
    if (zeros > 0)
      data.scenario().remark(fmt::format("Left out: {} with a loss of 0, which no continuous law gives.",
                                         count_of(zeros, "row")));
    if (!below_threshold.empty()) {
      const std::string cause =
          fmt::format("left out: {} with a loss below the threshold, the first at {}.",
                      count_of(below_threshold.size(), "row"), file.cells().place(below_threshold.front()));
      if (data.is_number("threshold")) {
        data.scenario().remark(fmt::format("{}: {}", data.name("threshold"), cause));
      } else {
        data.caution("threshold", cause,
                     "Losses are from the ground up: if these are payments, add their deductibles.");
      }
    }
    if (!above_limit.empty())
      data.caution(
          "limit",
          fmt::format(
              "the loss is above the limit in {}, the first at {}. Such a loss is taken as capped there.",
              count_of(above_limit.size(), "row"), file.cells().place(above_limit.front())),
          "A limit is from the ground up, like the loss: add any deductible to it.");
  }
};

}  // namespace

LossData read_loss_sample(const Section& data, bool positive) {
  const DataFile file(data, {"loss", "threshold", "limit", "censored"}, {"above"});
  const bool cut = data.has("above");
  const double above = data.number("above", Range::non_negative(), 0);
  const PerLoss losses = file.numbers("loss", cut ? Range::any() : Range::non_negative());
  const Windows windows(file, losses);
  LossData found;
  std::vector<RecordedLoss> rows;
  SetAside tally;
  for (std::size_t row = 0; row < losses.size(); ++row) {
    RecordedLoss own = windows.record(row, losses[row]);
    if (cut && own.amount <= above) {
      ++tally.not_above;
    } else if (own.amount < own.threshold) {
      tally.below_threshold.push_back(row);
    } else if (positive && own.amount == 0) {
      ++tally.zeros;
    } else {
      if (own.amount < losses[row]) tally.above_limit.push_back(row);
      own.threshold = std::max(own.threshold, above);
      found.series.push_back(own.amount);
      if (!windows.empty()) rows.push_back(own);
    }
  }
  if (found.series.empty()) {
    const std::string_view key = tally.below_threshold.empty() && cut ? "above" : "threshold";
    data.fail(
        key,
        fmt::format("no loss is above {}; the largest is {}.",
                    key == "above" ? fmt::format("{}", above) : "its threshold", std::ranges::max(losses)),
        fmt::format("Lower {}.", data.name(key)));
  }
  tally.report(file, above);
  if (windows.empty()) {
    found.sample = {found.series, above};
    sort_values(found.sample.exact);
  } else {
    found.sample = LossSample::of(std::move(rows));
  }
  const LossSample& sample = found.sample;
  if (!sample.censored.empty())
    data.scenario().remark(
        fmt::format("{} of the {} losses are censored: each is taken as at least its amount.",
                    sample.censored.size(), found.series.size()));
  if (sample.censored.empty() && !data.is_false("limit")) warn_of_caps(sample.exact, data);
  if (!cut && windows.thresholds.empty() && !data.has("threshold")) warn_of_threshold(sample.exact, data);
  return found;
}

}  // namespace cramer
