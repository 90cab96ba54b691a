#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "analytic/courses/leaning.hpp"
#include "simulate/courses/compensator.hpp"
#include "simulate/courses/year_costs.hpp"

namespace cramer {

/// The samplers from which a cedant's courses are drawn, under each lean.
class CourseLaw {
 public:
  /// It refers to the sketch. With `years`, which need a crude leaning, courses go from one year's end to the
  /// next.
  CourseLaw(const RiskSketch& sketch, Leaning leaning, std::shared_ptr<const YearCosts> years = {});

  [[nodiscard]] const RiskSketch& sketch() const { return *sketch_; }
  [[nodiscard]] const Leaning& leaning() const { return leaning_; }
  [[nodiscard]] bool is_weighted() const { return !leaning_.is_crude(); }
  void set_shares(std::span<const double> shares);

  [[nodiscard]] double work_per_path(double horizon) const;
  /// Of courses up to a horizon, in blocks that give each lean enough of them to fill the lanes.
  [[nodiscard]] Batch batch(const Effort& effort, double horizon, std::size_t sums,
                            std::function<void(const Block&)> simulate) const;

 private:
  friend class CourseBlock;

  struct Stream {
    std::vector<BinnedLaw> claims;
    std::optional<BinnedLaw> timing;
    std::vector<Compensator> compensators;  ///< By lean, if it is Poisson.
  };

  [[nodiscard]] Stream make_stream(std::size_t index, Binner& binner) const;
  [[nodiscard]] BinnedLaw draw_of(std::span<const Binner::Share> parts, const LogFactor& log_factor,
                                  Rows rows, Binner& binner) const;
  [[nodiscard]] std::optional<BinnedLaw> timing_of(std::size_t index, Binner& binner) const;
  void set_strengths();
  void find_small_claims();

  const RiskSketch* sketch_;
  Leaning leaning_;
  std::shared_ptr<const YearCosts> years_;
  std::vector<Stream> streams_;
  kernels::Bins bins_;
  std::size_t claims_of_an_event_ = 1;
  bool listed_ = false;
  std::optional<kernels::ProgrammePlan> plan_;
  std::vector<kernels::LayerCosts> layer_costs_;
  std::vector<double> small_shares_;  ///< As in `Courses`,
  double small_threshold_ = 0;        ///< as is this.
};

}  // namespace cramer
