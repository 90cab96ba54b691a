#include "model/treaties/ramp.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace cramer {

void Ramp::append(double from, double to, double width, double slope) {
  if (!rises_.empty() && rises_.back().to == from && rises_.back().slope == slope) {
    rises_.back().to = to;
    rises_.back().width += width;
  } else {
    rises_.push_back({from, to, width, slope, top()});
  }
}

Ramp Ramp::plus(double attachment, double limit, double share) && {
  if (attachment < infinity && limit > 0 && share > 0) append(attachment, attachment + limit, limit, share);
  return std::move(*this);
}

Ramp Ramp::then(const Ramp& outer) const {
  Ramp result;
  for (const Rise& inner : rises_) {
    const auto place = [&](double value) {
      return value == inner.end_value() ? inner.to : inner.from + (value - inner.value) / inner.slope;
    };
    for (const Rise& rise : outer.rises_) {
      const double low = std::max(inner.value, rise.from);
      const double high = std::min(inner.end_value(), rise.to);
      const bool all_of_outer =
          inner.value <= rise.from && rise.to <= inner.end_value() && rise.from < inner.end_value();
      if (!all_of_outer && high <= low * (1 + sliver)) continue;
      double width = (all_of_outer ? rise.width : high - low) / inner.slope;
      if (!all_of_outer && low == inner.value && high == inner.end_value()) width = inner.width;
      result.append(place(low), place(high), width, inner.slope * rise.slope);
    }
  }
  return result;
}

std::vector<double> Ramp::edges_of(std::span<const Ramp> ramps) {
  std::vector<double> edges{0, infinity};
  for (const Ramp& ramp : ramps) {
    for (const Rise& rise : ramp.rises_) edges.insert(edges.end(), {rise.from, rise.to});
  }
  std::ranges::sort(edges);
  // Each edge is compared with the last one kept.
  std::vector<double> kept;
  for (const double edge : edges) {
    if (kept.empty() || edge > kept.back() * (1 + sliver)) kept.push_back(edge);
  }
  return kept;
}

std::vector<double> Ramp::slopes_between(std::span<const double> edges) const {
  const auto at_edge = [&](double x) { return std::ranges::upper_bound(edges, x) - edges.begin() - 1; };
  std::vector<double> slopes(edges.size() - 1);
  for (const Rise& rise : rises_)
    std::fill(slopes.begin() + at_edge(rise.from), slopes.begin() + at_edge(rise.to), rise.slope);
  return slopes;
}

std::vector<double> Ramp::joint_slopes(std::span<const Ramp> ramps, std::span<const double> edges) {
  std::vector<double> slopes(edges.size() - 1);
  for (const Ramp& ramp : ramps)
    std::ranges::transform(slopes, ramp.slopes_between(edges), slopes.begin(), std::plus());
  return slopes;
}

Ramp Ramp::sum_of(std::span<const Ramp> ramps) {
  const std::vector<double> edges = edges_of(ramps);
  const std::vector<double> slopes = joint_slopes(ramps, edges);
  Ramp sum;
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    if (slopes[i] > 0) sum.append(edges[i], edges[i + 1], edges[i + 1] - edges[i], slopes[i]);
  }
  return sum;
}

Ramp Ramp::left_by(std::span<const Ramp> takers, double whole) {
  const std::vector<double> edges = edges_of(takers);
  const std::vector<double> taken = joint_slopes(takers, edges);
  Ramp left;
  for (std::size_t i = 0; i < taken.size(); ++i) {
    if (whole - taken[i] > least_share)
      left.append(edges[i], edges[i + 1], edges[i + 1] - edges[i], whole - taken[i]);
  }
  return left;
}

double Ramp::joint_share(std::span<const Ramp> takers) {
  double greatest = 0;
  for (const Ramp& taker : takers) {
    for (const Rise& rise : taker.rises_) {
      double share = rise.slope;
      for (const Ramp& other : takers) share += &other == &taker ? 0 : other.slope_at(rise.from);
      greatest = std::max(greatest, share);
    }
  }
  return greatest;
}

Ramp Ramp::stretched(double factor) const {
  Ramp result;
  for (const Rise& rise : rises_)
    result.append(factor * rise.from, factor * rise.to, factor * rise.width, rise.slope);
  return result;
}

double Ramp::greatest_share() const {
  double greatest = 0;
  for (const Rise& rise : rises_)
    greatest = std::max(greatest, rise.to == infinity ? rise.slope : rise.end_value() / rise.to);
  return greatest;
}

double Ramp::operator()(double x) const {
  const auto after = std::ranges::upper_bound(rises_, x, {}, &Rise::from);
  if (after == rises_.begin()) return 0;
  const Rise& rise = after[-1];
  return x >= rise.to ? rise.end_value() : rise.value + rise.slope * (x - rise.from);
}

double Ramp::slope_at(double x) const {
  const auto after = std::ranges::upper_bound(rises_, x, {}, &Rise::from);
  return after != rises_.begin() && x < after[-1].to * (1 - least_share) ? after[-1].slope : 0;
}

double Ramp::proportional_up_to() const {
  if (rises_.empty()) return infinity;
  return rises_.front().from > 0 ? rises_.front().from : rises_.front().to;
}

double Ramp::last_at(double value) const {
  const auto rise = std::ranges::upper_bound(rises_, value, {}, &Rise::end_value);
  return rise == rises_.end() ? infinity : rise->from + (value - rise->value) / rise->slope;
}

double Ramp::first_at(double value) const {
  if (value <= 0) return 0;
  const auto rise = std::ranges::lower_bound(rises_, value, {}, &Rise::end_value);
  return rise == rises_.end() ? infinity : rise->from + (value - rise->value) / rise->slope;
}

}  // namespace cramer
