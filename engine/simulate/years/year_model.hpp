#pragma once

#include "model/treaties/programme.hpp"
#include "simulate/years/count_drawer.hpp"

namespace cramer {

/// The purposes for which a year has streams. The kernel takes 0 and 1.
enum class YearPurpose : std::uint8_t { counts = 2, tails };

/// How far, in standard errors, a redrawn tail shape may lie from its estimate.
inline constexpr double shape_reach = 3;

/// The asymptotic standard error of a fitted tail shape (McNeil 1997, section 3.6).
double shape_std_error(const Severity& spliced);

/// Simulates years of a portfolio under a programme.
class YearModel {
 public:
  /// Without `ground_up`, only claims that can reach a layer are drawn. With `redraw_tails`, each year gives
  /// each spliced tail new parameters from their sampling distribution.
  YearModel(const Portfolio& portfolio, const Programme& programme, bool ground_up,
            bool redraw_tails = false);

  [[nodiscard]] kernels::YearLosses simulate(const kernels::Simd& simd, kernels::PathRange years,
                                             bool by_line = false) const;

  [[nodiscard]] std::size_t lines() const { return lines_.size(); }
  [[nodiscard]] std::size_t views() const { return layers_.size() + (ground_up_ ? 2 : 0); }
  [[nodiscard]] double work_per_year() const { return work_per_year_; }

 private:
  struct LineLaw {
    kernels::Sampler sampler;
    double keep = 1;
    std::optional<Gpd> tail;  ///< Set if it is redrawn.
    double excesses = 0;
  };

  static std::vector<LineLaw> line_laws(const Portfolio& portfolio, const Programme& programme,
                                        bool ground_up, bool redraw_tails);
  [[nodiscard]] std::vector<double> keeps() const;

  std::vector<LayerTerms> layers_;
  std::vector<kernels::StageTerms> stages_;
  bool ground_up_;
  std::vector<LineLaw> lines_;
  CountDrawer counts_;
  double work_per_year_;
};

}  // namespace cramer
