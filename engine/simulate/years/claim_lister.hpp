#pragma once

#include <map>
#include <span>
#include <vector>

#include "kernels/years/years.hpp"
#include "model/treaties/programme.hpp"
#include "simulate/years/count_drawer.hpp"

namespace cramer {

/// The sources whose claims cannot be drawn line by line, and so are listed: events with several claims, rows
/// whose sums insured matter, a catalogue, and annual totals that must pass through aggregate terms.
struct ListedSources {
  std::vector<CommonShock> shocks;
  std::vector<std::shared_ptr<const EventTable>> tables;
  std::shared_ptr<const Catalogue> catalogue;
  std::vector<std::size_t> flows;  ///< Lines.
  Portfolio rest;                  ///< With all lines, but without the claims of these sources.

  bool resampled = false;  ///< As in `YearOptions`.

  /// With `crude`, so are all tables of beta laws, which are then drawn from those laws.
  ListedSources(const Portfolio& portfolio, std::span<const Programme* const> programmes, bool crude);

  [[nodiscard]] bool empty() const { return shocks.empty() && tables.empty() && !catalogue && flows.empty(); }
};

/// A shock with more events a year than this is attritional, and its claims are summed like any small claims.
/// It is listed only if a term needs its events.
inline constexpr double most_listed_shocks = 1000;

/// True if the portfolio has a shock whose events are not kept together for that reason.
bool has_unlisted_shock(const Portfolio& portfolio, const Programme& programme);

/// Lists those claims for a block of years.
class ClaimLister {
 public:
  /// Each line's severity is the one to draw from.
  explicit ClaimLister(ListedSources sources);

  /// A flow takes its totals from `given`, by line, unless that is empty.
  [[nodiscard]] kernels::ListedClaims list(const kernels::Simd& simd, kernels::PathRange years,
                                           std::span<const std::span<const double>> given) const;
  [[nodiscard]] const Catalogue* catalogue() const { return sources_.catalogue.get(); }
  [[nodiscard]] bool has_joint_claims() const { return most_of_an_event_ > 1; }
  [[nodiscard]] double claims_per_year() const { return claims_per_year_; }

 private:
  class Block;

  ListedSources sources_;
  CountDrawer counts_;                                ///< Of the shocks, then of the tables.
  std::vector<kernels::CountSampler> rows_;           ///< For each table.
  std::map<std::size_t, kernels::Sampler> samplers_;  ///< For the lines of shocks and flows.
  std::size_t most_of_an_event_ = 1;
  double claims_per_year_ = 0;
};

}  // namespace cramer
