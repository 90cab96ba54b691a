#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "kernels/courses/rules.hpp"
#include "kernels/years/years.hpp"

// Courses: surplus paths under a programme and under `SurplusRules`, followed from event to event. A course's
// loss is its net costs less its premium income, both discounted at the force of interest. Without a barrier
// it is ruined when that loss exceeds the initial surplus, so one course serves every surplus.
namespace cramer::kernels {

/// One stream of events. With importance sampling its samplers are tables that report, in place of a log
/// weight, the bin of each draw: the place of a row in `Bins::rows`.
struct CourseStream {
  enum class Clock : std::uint8_t { poisson, renewal, yearly_counts, annual_total };
  static constexpr double line_of_bin = -1;

  struct Claim {
    const Sampler* sampler;  ///< Null for an annual total.
    double line;             ///< Or `line_of_bin`, if the sampler pools several.
  };

  Clock clock = Clock::poisson;
  double intensity = 0;
  std::span<const double> path_intensities{};  ///< One a path, in place of `intensity`. May be empty.
  const Sampler* timing = nullptr;             ///< Of a wait, a year's count or a year's total.
  std::vector<Claim> claims{};                 ///< Each event brings one of each.
  /// In place of `claims`: makes the claims of a table's row from a word, and returns their bin.
  std::function<double(std::uint64_t, std::span<ListedClaim>)> draw_row{};
  bool counted = false;  ///< Its events count for the line of their first claim.
};

/// How much likelier each of several proposals, the leans, makes a draw.
struct Bins {
  static constexpr std::size_t alignment = 8;

  std::size_t leans = 0;
  /// A row has the log factor of each lean, and then a line. The first is all zeros.
  std::vector<double> rows{};
  /// If not empty, a log factor counts `steady + fading v` times, where v is the discount factor of its
  /// event. Both have a row for each period of `window` years, and the last period has no end.
  std::vector<double> steady{};
  std::vector<double> fading{};
  double window = 1;

  [[nodiscard]] std::size_t stride() const { return (leans / alignment + 1) * alignment; }
  [[nodiscard]] bool timed() const { return !steady.empty(); }
};

/// What a layer costs the cedant besides the premium that is taken evenly.
struct LayerCosts {
  double initial_premium = 0;   ///< Reinstatement premiums are in this unit.
  Bands settlement{};           ///< Paid at the year's end, as a function of the layer's loss,
  double fixed_settlement = 0;  ///< with this,
  double bonus = 0;             ///< and less this if it had none.

  [[nodiscard]] bool settles() const { return !settlement.empty() || fixed_settlement != 0 || bonus != 0; }
};

struct Courses {
  PathRange range;
  SurplusRules rules;
  double net_premium = 0;
  double horizon = 0;

  std::span<const CourseStream> streams{};
  std::size_t lines = 0;
  std::size_t claims_of_an_event = 1;  ///< At most.
  const ProgrammePlan* programme = nullptr;
  bool listed = false;  ///< As it was planned.
  std::span<const LayerCosts> layer_costs{};
  /// If not empty, by line: the net share of a claim up to the threshold, which no term for the year sees.
  std::span<const double> small_shares{};
  double small_threshold = 0;
  /// In place of streams: what each year costs at its end. Year y of path p is at y count + p.
  std::span<const double> year_costs{};

  const Bins* bins = nullptr;  ///< Needed for pooled lines, and if `weighted`.
  bool weighted = false;
  std::size_t lean = 0;                 ///< From which the samplers draw.
  std::optional<std::size_t> period{};  ///< The only one in which it holds.
  bool thinned = false;      ///< They draw it at full strength, and events are dropped where it is weaker.
  double brownian_tilt = 0;  ///< The Brownian loss has this times its variance as its mean.
};

/// The moment at which a course is ruined from some more initial surpluses.
struct Record {
  std::uint32_t path = 0;  ///< Counted from the start of the range.
  std::uint32_t first_level = 0;
  std::uint32_t end_level = 0;
  double time = 0;
  double loss = 0;
  double discount = 0;         ///< The factor at that time.
  double barrier_deficit = 0;  ///< That of a course that began at the barrier, or 0.
  double brownian_loss = 0;
  std::span<const double> log_factors{};  ///< Of all draws so far, by lean.
  std::span<const double> counts{};       ///< By line, if they were asked for.

  [[nodiscard]] double deficit(double level) const {
    return std::max((loss - level) / discount, barrier_deficit);
  }
};

struct RuinWatch {
  std::span<const double> levels;  ///< Ascending.
  /// A course ends once it has this surplus from every level that it has not passed.
  double safe_surplus = std::numeric_limits<double>::infinity();
  bool counts_claims = false;
};

/// Reports every record up to the horizon, in an order that is the same on every target. Returns the number
/// of events drawn.
std::uint64_t find_records(const Simd& simd, const Courses& courses, const RuinWatch& watch,
                           const std::function<void(const Record&)>& sink);

/// Where a course stands at one of the marked times. One that has ended in ruin stays as it was then.
struct Standing {
  std::uint32_t path;
  std::uint32_t mark;
  double surplus;
  double dividends;   ///< So far, at present value,
  double injections;  ///< as are these.
  bool ended;
};

/// Reports each course at each of the `marks`, which ascend to the horizon.
void follow_cash(const Simd& simd, const Courses& courses, double initial_surplus,
                 std::span<const double> marks, const std::function<void(const Standing&)>& sink);

struct TracedEvent {
  double time;
  std::vector<ListedClaim> claims;  ///< The positive ones, gross.
  double cost;
};

/// Each course's events up to the horizon: the very ones that `find_records` sees.
std::vector<std::vector<TracedEvent>> trace_events(const Simd& simd, const Courses& courses);

}  // namespace cramer::kernels
