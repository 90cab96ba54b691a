#include "model/treaties/ramp.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {

Ramp Ramp::plus(Rise rise) && {
  if (!rises_.empty() && rises_.back().to == rise.from && rises_.back().slope == rise.slope) {
    rises_.back().to = rise.to;
  } else {
    rise.value = top();
    rises_.push_back(rise);
  }
  return std::move(*this);
}

Ramp Ramp::reshaped(double base, double sign, const std::vector<Slice>& slices) const {
  Ramp result;
  for (const Rise& rise : rises_) {
    std::vector<double> cuts{rise.value, rise.end_value()};
    for (const Slice& slice : slices) {
      for (const double edge : {slice.attachment, slice.attachment + slice.limit})
        cuts.push_back(std::clamp(edge, cuts[0], cuts[1]));
    }
    std::ranges::sort(cuts);
    const auto place = [&](double value) {
      return value == cuts.back() ? rise.to : rise.from + (value - rise.value) / rise.slope;
    };
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      if (cuts[i] <= cuts[i - 1] * (1 + sliver)) continue;
      double factor = base;
      for (const Slice& slice : slices) {
        if (slice.attachment <= cuts[i - 1] && cuts[i] <= slice.attachment + slice.limit)
          factor += sign * slice.share;
      }
      if (factor > 1e-12)
        result = std::move(result).plus({place(cuts[i - 1]), place(cuts[i]), 0, factor * rise.slope});
    }
  }
  return result;
}

Ramp Ramp::ceded(Slice slice) const { return reshaped(0, 1, {slice}); }
Ramp Ramp::retained(const std::vector<Slice>& slices) const { return reshaped(1, -1, slices); }

double Ramp::operator()(double x) const {
  const auto after = std::ranges::upper_bound(rises_, x, {}, &Rise::from);
  return after == rises_.begin()
             ? 0
             : after[-1].value + after[-1].slope * (std::min(x, after[-1].to) - after[-1].from);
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
