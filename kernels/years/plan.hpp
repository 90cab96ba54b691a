#pragma once

#include <cstddef>
#include <optional>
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

/// Nothing up to the franchise, and the bands above it.
struct Payout {
  Bands bands;
  double franchise = 0;
};

/// A layer's terms for the claims of some of its lines.
struct ClaimTerms {
  Payout payout;
  std::vector<double> shares;  ///< For each line; empty if it is 1 for all.
  Bands surplus{};             ///< If any: the part of each claim's sum insured that is ceded.
};

struct LayerPlan {
  std::vector<ClaimTerms> per_claim;
  std::optional<Payout>
      per_event;                ///< Of the sum over an event's claims. Only a plan with listed claims has it.
  Bands annual;                 ///< Of the year's sum,
  Bands reinstatement_premium;  ///< as is this.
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
  /// The layers whose recoveries are no function of a claim and the year's total. These alone are subtracted.
  std::vector<std::size_t> subtracted;
  std::vector<KeptBand> kept;  ///< When every stack is open as wide as it can be.
};

struct ProgrammePlan {
  std::vector<LayerPlan> layers;
  std::vector<StagePlan> stages;
  bool ground_up = true;                ///< Adds two views after the layers: gross and net.
  std::vector<double> claim_factors{};  ///< By line, on claims as they are drawn. Empty if all are 1.

  [[nodiscard]] std::size_t views() const { return layers.size() + (ground_up ? 2 : 0); }
};

}  // namespace cramer::kernels
