#include "model/events/event_table.hpp"

#include <algorithm>
#include <numeric>

#include "model/events/beta_mixture.hpp"
#include "monitor/monitor.hpp"

namespace cramer {

EventLoss EventLoss::from_moments(double mean, double deviation, double exposure, std::size_t line) {
  EventLoss loss{mean, exposure, infinity, static_cast<std::uint32_t>(line)};
  if (deviation > 1e-12 * mean && mean > 0 && mean < exposure)
    loss.concentration = std::max(mean / deviation * (exposure - mean) / deviation - 1, 0.0);
  // What is left below this is rounding, in a deviation that is the greatest possible.
  if (loss.concentration < 1e-9) loss.concentration = 0;
  return loss;
}

double EventTable::total_rate() const { return std::accumulate(rates.begin(), rates.end(), 0.0); }

std::size_t EventTable::most_claims() const {
  std::size_t most = 0;
  for (std::size_t event = 0; event < rates.size(); ++event) most = std::max(most, losses_of(event).size());
  return most;
}

bool EventTable::has_uncertainty() const { return !std::ranges::all_of(losses, &EventLoss::is_fixed); }

LineClaims claims_of(const EventTable& table, std::size_t line) {
  double rate = 0;
  double annual_loss = 0;
  double greatest = 0;
  double betas = 0;
  table.for_each_row(line, [&](double own, const EventLoss& loss) {
    rate += own;
    annual_loss += own * loss.mean;
    if (!loss.is_beta()) return;
    greatest = std::max(greatest, loss.exposure);
    ++betas;
  });
  if (rate == 0) return {0, constant_severity(0)};
  if (betas > 0) begin_stage("tabulating events", betas);
  BetaMixture mixture(annual_loss / rate, greatest);
  table.for_each_row(line, [&](double own, const EventLoss& loss) { mixture.add(own, loss); });
  return {rate, std::move(mixture).severity()};
}

}  // namespace cramer
