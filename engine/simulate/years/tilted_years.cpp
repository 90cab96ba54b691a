#include "simulate/years/tilted_years.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/sampling/samplers.hpp"

namespace cramer {
namespace {

/// The largest claim that is paid no more than `amount`.
double last_claim_within(const BrokenRamp& ramp, double amount) {
  double last = 0;
  for (const BrokenRamp::Piece& piece : ramp.pieces()) {
    if (const double to = std::min(piece.high, piece.ramp.last_at(amount)); to >= piece.low) last = to;
  }
  return last;
}

/// A member's claims above its floor.
Proposal tilted_claims(const RareSum& sum, TiltedYears::Kind kind, const PayingEvents::Member& member) {
  const Payment& payment = sum.payments[member.payment];
  // Just beyond its end, because a franchise may make the ramp jump there.
  const double cap = std::nextafter(payment.ramp.end(), infinity);
  if (kind == TiltedYears::Kind::moderate) {
    const auto log_tilt = [&](double x) { return sum.moderate.slope * std::min(payment.ramp(x), sum.split); };
    return tabulate_above(payment.claim, member.floor, cap, log_tilt,
                          last_claim_within(payment.ramp, sum.split))
        .finish();
  }
  const auto log_tilt = [&](double x) {
    const double paid = payment.ramp(x);
    return paid > sum.split || sum.split == 0
               ? std::log(sum.large.boost * std::max(1.0, paid / sum.large.scale))
               : 0;
  };
  return tabulate_above(payment.claim, member.floor, cap, log_tilt).finish();
}

}  // namespace

TiltedYears::TiltedYears(const RareSum& sum, Kind kind) : kind_(kind), split_(sum.split) {
  for (const PayingEvents& events : sum.sources) add_source(sum, events);
}

// With g the tilt of a claim and m the mean factor of an event, counts have P(n) m^n/E m^N, and a year weighs
// E m^N/Π g(y).
void TiltedYears::add_source(const RareSum& sum, const PayingEvents& events) {
  std::vector<Member> members;
  std::vector<double> factors;
  for (const PayingEvents::Member& member : events.members) {
    Proposal proposal = tilted_claims(sum, kind_, member);
    factors.push_back(proposal.mass);
    members.push_back(
        {std::move(proposal.sampler), sum.payments[member.payment].ramp, member.chance * proposal.mass});
  }
  const double factor = events.event_factor(factors);
  const std::vector<double> counts = events.tilted_counts(factor);
  log_total_ += events.log_total(factor);
  double mean_count = events.counts.first;
  for (std::size_t i = 0; i < counts.size(); ++i) mean_count += static_cast<double>(i) * counts[i];

  double left = factor;
  for (std::size_t k = 0; k < members.size(); ++k) {
    const double mass = members[k].chance;
    const double whole = events.joint ? 1 - events.members[k].chance + mass : factor;
    claims_per_year_ += mass > 0 ? mean_count * mass / whole : 0;
    members[k].chance = mass > 0 ? mass / std::max(events.joint ? whole : left, mass) : 0;
    left -= mass;
  }
  sources_.push_back(
      {kernels::make_count_sampler(events.counts.first, counts), std::move(members), events.joint});
}

TiltedYears::Year TiltedYears::draw(Random& random, double early_share) const {
  constexpr std::size_t chunk = 256;
  std::array<double, chunk> claims;
  std::array<double, chunk> log_weights;
  Year year;
  double log_weight = log_total_;
  double largest = 0;
  for (const Source& source : sources_) {
    double events = source.counts.first + static_cast<double>(source.counts.pick(random.word()));
    for (const Member& member : source.members) {
      const double count = random.binomial(events, member.chance);
      if (!source.joint) events -= count;
      // Claims are alike, so the first ones may be taken for the early ones.
      const auto early = static_cast<std::size_t>(random.binomial(count, early_share));
      for (std::size_t first = 0; first < static_cast<std::size_t>(count); first += chunk) {
        const std::size_t size = std::min(chunk, static_cast<std::size_t>(count) - first);
        random.fill(member.claims, std::span(claims).first(size), std::span(log_weights).first(size));
        for (std::size_t i = 0; i < size; ++i) {
          const double paid = member.ramp(claims[i]);
          year.sum += paid;
          year.early_sum += first + i < early ? paid : 0;
          largest = std::max(largest, paid);
          log_weight += log_weights[i];
        }
      }
    }
  }
  if ((largest > split_) == (kind_ == Kind::large)) year.weight = std::exp(log_weight);
  return year;
}

}  // namespace cramer
