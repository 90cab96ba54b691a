#pragma once

#include <vector>

#include "analytic/courses/coarse_law.hpp"
#include "analytic/courses/lean.hpp"
#include "model/surplus/event_streams.hpp"

namespace cramer {

/// Chernoff's bound on ruin, for claims that cost their scores.
struct Chernoff {
  double tilt = 0;
  double log_bound = 0;
  double time = 0;  ///< At which ruin is likeliest.
};

/// A cedant's risks on a coarse grid: good enough to choose leans, which are unbiased whatever they are.
class RiskSketch {
 public:
  /// It refers to the cedant.
  explicit RiskSketch(const Cedant& cedant);

  [[nodiscard]] const Cedant& cedant() const { return cedant_; }
  [[nodiscard]] const std::vector<EventStream>& streams() const { return streams_; }
  /// Only then can a lean fade or keep to a period, since events are thinned for that.
  [[nodiscard]] bool is_poisson() const;
  [[nodiscard]] double events_a_year() const;

  [[nodiscard]] Harm harm(std::size_t line, double claim) const;
  [[nodiscard]] Harm harm(const EventTable& table, std::size_t row) const;
  /// The logarithm of the factor by which a lean, at its full strength, makes a claim more common.
  [[nodiscard]] double log_factor(const Lean& lean, Harm harm) const;
  /// The matching tilt of a stream's waits, yearly counts or mixed intensity.
  [[nodiscard]] double timing_tilt(const Lean& lean, std::size_t stream) const;

  /// A harm that brings ruin from this surplus by itself, or nearly.
  [[nodiscard]] double ruinous(double level) const;
  /// The claims in a year whose harm can reach an amount, and their expected excess over it.
  [[nodiscard]] double rate_from(double amount) const;
  [[nodiscard]] double excess_over(double amount) const;
  /// Premium less expected scores in a year, and the variance of that.
  [[nodiscard]] double drift(Score score) const;
  [[nodiscard]] double variance(Score score) const;

  [[nodiscard]] Chernoff chernoff(double level, double horizon, Score score) const;
  /// With the terms for the year spent, and claims cut at what is ruinous: roughly an upper bound.
  [[nodiscard]] double rough_log_ruin(double level, double horizon) const;
  /// Its inverse.
  [[nodiscard]] double rough_level(double log_probability, double horizon) const;
  /// The tilt under which so long a course is typically exp(-entropy) times as likely in truth.
  [[nodiscard]] double tilt_for_entropy(double entropy, double duration, Score score) const;

 private:
  struct Stream {
    std::vector<std::vector<Mass<Harm>>> claims;  ///< An event brings one of each.
    std::vector<Mass<double>> timing;             ///< Its wait, yearly count or mixed intensity.
  };

  /// ln E exp(r loss) up to some times: at the last, and at its greatest.
  struct Cumulant {
    double last = 0;
    double peak = -infinity;
    double peak_time = 0;
  };

  [[nodiscard]] std::vector<Mass<Harm>> harms_of(const EventStream& stream, std::size_t first,
                                                 std::size_t count) const;
  void rank_harms();
  template <class LogFactor>
  [[nodiscard]] double growth(std::size_t stream, LogFactor log_factor) const;
  [[nodiscard]] double yearly_cumulant(std::size_t stream, double growth) const;
  [[nodiscard]] Cumulant cumulant(double tilt, double horizon, Score score,
                                  std::vector<double>& exposures) const;
  [[nodiscard]] double greatest_tilt(Score score) const;

  const Cedant& cedant_;
  std::vector<EventStream> streams_;
  std::vector<BrokenRamp> open_;
  std::vector<BrokenRamp> spent_;
  std::vector<Stream> sketches_;
  std::vector<Mass<double>> ranked_;  ///< Ascending harms, each with the yearly rate of those from it on.
  double largest_ = infinity;         ///< Of the harms on the grid.
  double typical_ = 1;
};

}  // namespace cramer
