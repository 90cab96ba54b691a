#pragma once

#include <optional>
#include <vector>

#include "model/surplus/cedant.hpp"

namespace cramer {

/// What a claim costs the cedant while the terms for the year are open, and once they are spent.
struct Harm {
  double open = 0;
  double spent = 0;
};

/// The part of a claim's harm by which it is tilted.
struct Score {
  YearTerms terms = YearTerms::spent;
  double ceiling = infinity;

  [[nodiscard]] double operator()(Harm harm) const {
    return std::min(terms == YearTerms::open ? harm.open : harm.spent, ceiling);
  }
};

/// One way to make ruin common. A course is drawn from one of several, and is weighted against their mixture.
struct Lean {
  double share = 1;  ///< Of the courses.

  double tilt = 0;  ///< A claim is exp(tilt score) times as common.
  Score score{};
  bool fades = false;                   ///< The tilt is discounted at the force of interest,
  std::optional<std::size_t> period{};  ///< or holds in this period alone.

  /// In place of a tilt: one more large claim comes in each `span`, most often of a size of which a span
  /// truly has only this many.
  double rarest = 0;

  double span = 1;            ///< The likely time of ruin.
  double horizon = infinity;  ///< Its courses end here.

  [[nodiscard]] double brownian_tilt() const { return period ? 0 : tilt; }
};

/// How the courses for one horizon are drawn and ended.
struct Leaning {
  std::vector<Lean> leans{Lean()};
  double window = 1;               ///< The length of a period.
  double safe_surplus = infinity;  ///< As in `RuinWatch`.
  double cut_at = infinity;        ///< If it is finite, ultimate ruin is followed only so far.
  double duration = infinity;      ///< Of a typical course, if the horizon is later.

  [[nodiscard]] bool is_crude() const { return leans.size() == 1; }
};

}  // namespace cramer
