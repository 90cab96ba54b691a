#pragma once

#include <cstddef>
#include <vector>

// A programme as the kernel takes it: piecewise-linear functions, with no term known by name.
namespace cramer::kernels {

/// slope min((x - from)+, width), which stops rising at `to`.
struct Band {
  double from;
  double to;
  double width;
  double slope;
};

/// Their sum is the function.
using Bands = std::vector<Band>;

struct LayerPlan {
  Bands per_claim;
  Bands annual;                 ///< Of the year's sum of `per_claim`,
  Bands reinstatement_premium;  ///< as is this.
  std::vector<double> covers;   ///< 1 or 0 for each line; empty if it covers all.
  bool aggregate = false;       ///< If not, `annual` is one band that takes a share of everything.
  bool pro_rata_time = false;
};

/// Layers with aggregate terms that see the same losses. They stack along the year's total of those losses,
/// and `unused` is the part of their greatest joint share that is not open there.
struct AggregateStack {
  std::vector<std::size_t> layers;
  Bands unused;
};

/// The layers of one stage, and what they leave of a claim. That is added up from what is kept, band by band:
/// the claim less its recoveries would cancel, to a remainder of rounding or to 0 beside a huge claim.
struct StagePlan {
  /// A band of the claim, with the kept share for each line, or one share for all.
  struct KeptBand {
    double from;
    double to;
    std::vector<double> shares;
  };

  std::vector<std::size_t> plain;  ///< The layers without aggregate terms.
  std::vector<AggregateStack> stacks;
  std::vector<KeptBand> kept;  ///< When every stack is open as wide as it can be.
};

struct ProgrammePlan {
  std::vector<LayerPlan> layers;
  std::vector<StagePlan> stages;
  bool ground_up = true;  ///< Adds two views after the layers: gross and net.

  [[nodiscard]] std::size_t views() const { return layers.size() + (ground_up ? 2 : 0); }
};

}  // namespace cramer::kernels
