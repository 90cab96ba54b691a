#include "simulate/courses/compensator.hpp"

#include <algorithm>

namespace cramer {
namespace {

constexpr std::size_t cells = 256;

}  // namespace

// With M(y) the mean factor at the strength y, a fading lean adds ∫ (M(v) - 1) dt = ∫ (M(v) - 1)/v da, where
// the discount factor v is 1 - δa. Simpson's rule gives that at the knots, and Hermite's cubic between them.
Compensator::Compensator(std::span<const BinnedLaw> claims, const kernels::Bins& bins, const Leaning& leaning,
                         std::size_t lean, double interest)
    : interest_(interest) {
  const Lean& own = leaning.leans[lean];
  std::vector<double> excesses(own.fades ? 2 * cells : 1);
  for (const BinnedLaw& claim : claims) {
    const std::vector<double> more = claim.excesses(bins, lean, excesses.size());
    for (std::size_t i = 0; i < more.size(); ++i) excesses[i] += more[i] * (1 + excesses[i]);
  }
  excess_ = excesses.back();
  if (own.period) {
    from_ = static_cast<double>(*own.period) * leaning.window;
    to_ = from_ + leaning.window;
  }
  if (!own.fades) return;

  std::vector<double> slopes;
  for (std::size_t i = 2 * cells; i > 0; --i)
    slopes.push_back(excesses[i - 1] * 2 / static_cast<double>(i) / interest);
  const std::span<const double> last = std::span(slopes).last(3);
  slopes.push_back(3 * (last[2] - last[1]) + last[0]);
  faded_.push_back({0, slopes.front()});
  for (std::size_t i = 0; i < 2 * cells; i += 2)
    faded_.push_back(
        {faded_.back().value + (slopes[i] + 4 * slopes[i + 1] + slopes[i + 2]) / 6, slopes[i + 2]});
}

double Compensator::operator()(double time, double annuity) const {
  if (faded_.empty()) return excess_ * (std::clamp(time, from_, to_) - from_);
  const double place = interest_ * annuity * cells;
  const std::size_t cell = std::min(static_cast<std::size_t>(place), cells - 1);
  const double x = place - static_cast<double>(cell);
  const Knot low = faded_[cell];
  const Knot high = faded_[cell + 1];
  const double rise = high.value - low.value;
  return low.value + x * (low.slope + x * (3 * rise - 2 * low.slope - high.slope +
                                           x * (low.slope + high.slope - 2 * rise)));
}

}  // namespace cramer
