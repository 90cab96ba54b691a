#include "simulate/views/view_tally.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

struct ViewSums {
  kernels::PowerSums powers;
  QuantileWindows::Counts annual{};
  QuantileWindows::Counts largest_claim{};
  QuantileWindows::Counts largest_event{};
  QuantileWindows::Counts remainder{};
};

const SampleTail* remainder_in(const ViewSample* pilot) {
  return pilot != nullptr && pilot->remainder ? &*pilot->remainder : nullptr;
}

}  // namespace

std::size_t ViewTally::sums() { return sums_in<ViewSums>; }

ViewTally::ViewTally(std::size_t view, const ViewModel& model, bool has_joint_claims,
                     std::optional<std::size_t> gross)
    : view_(view),
      gross_(gross.value_or(view)),
      annual_{{model.limits.exhaustion, model.atoms}, model.limits.annual},
      largest_claim_{{model.limits.per_claim, {}}, model.limits.per_claim} {
  if (has_joint_claims) largest_event_ = {{model.limits.per_event, {}}, model.limits.per_event};
  if (gross) remainder_ = {{infinity, {}}, infinity};
}

void ViewTally::learn(const ViewSample& pilot, const WantedLevels& levels) {
  const double median = std::ceil(pilot.moments.years / 2);
  if (!centred_) shift_ = std::min(pilot.annual.order_statistic(median), 1e300);
  centred_ = true;
  const double highest = std::ranges::max(levels.quantiles);
  if (levels.whole) {
    annual_.windows.keep_whole(pilot.annual,
                               std::min(std::ranges::min(levels.quantiles), std::ranges::min(levels.tails)));
  } else {
    annual_.windows.narrow(pilot.annual, levels.quantiles, std::ranges::min(levels.tails));
  }
  largest_claim_.windows.narrow(pilot.largest_claim, levels.quantiles, highest);
  if (largest_event_) largest_event_->windows.narrow(pilot.largest_event, levels.quantiles, highest);
  if (remainder_ && pilot.remainder)
    remainder_->windows.narrow(*pilot.remainder, levels.tails, std::ranges::max(levels.tails));
}

void ViewTally::prepare(double years, const ViewSample* pilot, bool exact,
                        std::vector<Histogram>& histograms) {
  const auto append = [&](Curve& curve, const SampleTail* earlier) {
    curve.histogram = histograms.size();
    histograms.push_back(curve.windows.blank_histogram(years, earlier, exact));
  };
  append(annual_, pilot != nullptr ? &pilot->annual : nullptr);
  append(largest_claim_, pilot != nullptr ? &pilot->largest_claim : nullptr);
  if (largest_event_) append(*largest_event_, pilot != nullptr ? &pilot->largest_event : nullptr);
  if (remainder_) append(*remainder_, remainder_in(pilot));
}

void ViewTally::add(const Block& block, const kernels::YearLosses& losses) const {
  ViewSums own{kernels::power_sums(block.simd, losses.annual(view_), losses.reinstated(view_), shift_)};
  // The years that the kernel left out are zeros. There may be fewer than none, since it pads with zeros.
  const double zeros =
      static_cast<double>(block.range.count) - static_cast<double>(losses.annual(view_).size());
  if (zeros != 0)
    accumulate(own.powers, {-shift_, square(shift_), -square(shift_) * shift_, square(square(shift_))},
               zeros);
  const auto tally = [&](const Curve& curve, std::span<double> values) {
    return curve.windows.tally(block.simd, values, block.histograms[curve.histogram]);
  };
  if (remainder_) {
    const kernels::Buffer<double> left(losses.annual(view_).size());
    std::ranges::transform(losses.annual(gross_), losses.annual(view_), left.data(), remainder_of);
    own.remainder = tally(*remainder_, left.span());
  }
  own.annual = tally(annual_, losses.annual(view_));
  own.largest_claim = tally(largest_claim_, losses.largest(view_));
  if (largest_event_) own.largest_event = tally(*largest_event_, losses.largest_event(view_));
  add_record(block.sums, own, view_);
}

LossMoments ViewTally::moments(const Tally& tally) const {
  return {static_cast<double>(tally.paths), shift_, read_record<ViewSums>(tally.sums, view_).powers};
}

ViewSample ViewTally::sample(const Tally& tally) const {
  const auto own = read_record<ViewSums>(tally.sums, view_);
  const auto tail = [&](const Curve& curve, const QuantileWindows::Counts& counts) {
    return curve.windows.sample(counts, tally.histograms[curve.histogram], static_cast<double>(tally.paths),
                                curve.greatest);
  };
  const SampleTail claims = tail(largest_claim_, own.largest_claim);
  return {moments(tally),
          own.annual.positive,
          own.annual.at_top,
          tail(annual_, own.annual),
          claims,
          largest_event_ ? tail(*largest_event_, own.largest_event) : claims,
          remainder_ ? std::optional(tail(*remainder_, own.remainder)) : std::nullopt,
          {},
          {}};
}

}  // namespace cramer
