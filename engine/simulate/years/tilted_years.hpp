#pragma once

#include <vector>

#include "analytic/years/rare_sum.hpp"
#include "execution/random.hpp"

namespace cramer {

/// Draws years of one kind of a `RareSum`, under that kind's tilt.
class TiltedYears {
 public:
  enum class Kind : std::uint8_t { moderate, large };

  struct Year {
    double weight = 0;     ///< The likelihood ratio; 0 if the year turned out to be of the other kind.
    double sum = 0;        ///< Of the payments,
    double early_sum = 0;  ///< and of those that fall within the given share of the year.
  };

  TiltedYears(const RareSum& sum, Kind kind);

  [[nodiscard]] double claims_per_year() const { return claims_per_year_; }

  /// The claims of one event get times of their own.
  [[nodiscard]] Year draw(Random& random, double early_share) const;

 private:
  struct Member {
    kernels::Sampler claims;
    BrokenRamp ramp;
    double chance;  ///< That an event brings it: if events are not joint, one that brings no earlier member.
  };

  struct Source {
    kernels::CountSampler counts;
    std::vector<Member> members;
    bool joint;
  };

  void add_source(const RareSum& sum, const PayingEvents& events);

  std::vector<Source> sources_;
  Kind kind_;
  double split_;
  double log_total_ = 0;  ///< Σ ln E m^N: the part of the log likelihood ratio that the claims do not carry.
  double claims_per_year_ = 0;
};

}  // namespace cramer
