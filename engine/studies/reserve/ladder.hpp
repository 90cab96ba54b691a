#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "input/readers/read_triangle.hpp"
#include "studies/reserve/distribution.hpp"

namespace cramer {

// The chain ladder, with the errors of Mack's model and of the over-dispersed Poisson.

/// Rows of `estimates` for each origin and, after the last, for their total.
class OriginRows {
 public:
  OriginRows(const RunOff& run_off, double tail_factor, Findings& findings);

  [[nodiscard]] Row field(std::size_t origin) const;
  [[nodiscard]] TailFactor tail(std::size_t origin) const { return {tail_factor_, latest_[origin]}; }

  /// The tail factor is applied to both figures.
  void add_reserve(std::string_view model, std::size_t origin, double reserve, double error) const;

 private:
  const RunOff& run_off_;
  double tail_factor_;
  std::vector<double> latest_;
  Findings& findings_;
};

void report_chain_ladder(const RunOff& run_off, const OriginRows& rows, Findings& findings);
void report_bootstrap(const Triangle& triangle, const ReserveQuestions& questions, Scheduler& scheduler,
                      Findings& findings);

}  // namespace cramer
