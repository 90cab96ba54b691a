#pragma once

#include <optional>
#include <vector>

#include "kernels/surplus/surplus.hpp"
#include "model/claim_process.hpp"
#include "model/tilt.hpp"
#include "numerics/solvers.hpp"

namespace cramer {

/// The purposes for which a surplus path has streams besides its main one.
enum class Purpose : std::uint8_t { horizon, split_time, added_claim, pilot, mixing, small_claims };

/// The samplers from which surplus paths are drawn: a claim process as it is, or a proposal near it.
///
/// A ladder law stands for an infinite horizon. By the Pollaczek-Khinchine formula the largest loss ever is a
/// geometric sum of ladder heights. That is a compound Poisson process with no premium, whose intensity is
/// the ratio ρ of expected claims to premium, stopped at an exponential time of rate 1 - ρ.
struct PathLaw {
  struct Source {
    std::vector<kernels::Sampler> claims;
    std::optional<kernels::Sampler> waits;
    std::optional<kernels::YearlyCounts> yearly;
    std::optional<kernels::Sampler> mixing;
    double background = 0;
    double ladder_factor = 1;    ///< Turns the model's intensity into that of ladder heights.
    double intensity_ratio = 1;  ///< The proposal's intensity over the true one.
    double dropped = 0;          ///< The probability of the claims that the proposal leaves out.
  };

  std::vector<Source> sources;
  double claim_cap = infinity;
  bool weighted = false;
  bool ladder_tilted = false;     ///< The stopping time then follows the proposal's intensity.
  double stopping = 1;            ///< As in `Tilt`.
  std::size_t ladder_stages = 0;  ///< Exponential stages in the stopping time; 0 if this is no ladder law.
};

PathLaw plain_law(const ClaimProcess& process);

/// Paths have no claim, or no ladder height, above `ceiling`. With `ladder` it is a ladder law.
PathLaw tilted_law(const ClaimProcess& process, Cover cover, const Tilt& tilt, bool ladder,
                   double ceiling = infinity);

/// These two need single Poisson claims. Without `log_tilt` they draw the true law.
PathLaw importance_law(const ClaimProcess& process, double retention, const RealFunction& log_tilt);
PathLaw ladder_law(const ClaimProcess& process, Cover cover, std::size_t stages,
                   const RealFunction& log_tilt = {});

/// A block of paths, with everything that is drawn once a path.
class PathBlock {
 public:
  PathBlock(const kernels::Simd& simd, const PathLaw& law, kernels::PathRange range, double horizon);
  PathBlock(const PathBlock&) = delete;
  PathBlock& operator=(const PathBlock&) = delete;

  [[nodiscard]] const kernels::SurplusPaths& paths() const { return paths_; }

  /// The true intensity of a source on a path, and of all sources.
  [[nodiscard]] double intensity(std::size_t source, std::size_t path) const;
  [[nodiscard]] double intensity(std::size_t path) const;

  [[nodiscard]] double horizon(std::size_t path) const {
    return horizons_.empty() ? paths_.horizon : horizons_[path];
  }

  /// A ladder path whose intensity leaves no net profit. It has no claims, and is ruined for sure.
  [[nodiscard]] bool ruin_is_certain(std::size_t path) const {
    return law_.ladder_stages > 0 && !(intensity(path) < 1);
  }

  /// The part of the log likelihood ratio up to `time` that the claims and waits do not carry
  /// (docs/methods.md,
  /// "Tilting"). If the law drops large claims, it includes the chance that none follows.
  [[nodiscard]] double log_weight(std::size_t path, double time) const;

 private:
  void draw_intensities(const kernels::Simd& simd, std::size_t source);
  [[nodiscard]] double stopping_rate(std::size_t path) const;
  void draw_horizons(const kernels::Simd& simd);

  const PathLaw& law_;
  kernels::SurplusPaths paths_;
  std::vector<kernels::ClaimSource> sources_;
  std::vector<std::vector<double>> intensities_;  ///< As simulated; empty for a source without mixing.
  std::vector<double> log_weights_;
  std::vector<double> horizons_;
};

}  // namespace cramer
