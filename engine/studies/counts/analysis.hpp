#pragma once

#include "studies/common/count_hypotheses.hpp"
#include "studies/common/fitted.hpp"
#include "studies/common/simulated_p.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// The policies observed in one period for one length of time.
struct CountGroup {
  std::string period;
  double years;
  CountTable table;
};

struct SingleCounts {
  CountExperience experience;
  std::vector<CountGroup> groups;  ///< Empty unless the data have several, and at most 1,000.
  std::vector<std::size_t> models;
  CountTestOptions options;
  std::vector<double> premium_years;
  std::size_t premium_claims;
  Effort effort;  ///< No paths means no simulated p-values.
};

struct PairedCounts {
  PairExperience experience;
  std::array<std::string, 2> names;
  std::vector<std::size_t> models;
  std::vector<PairClass> classes;
  Effort effort;
  std::uint64_t vernic_paths;  ///< Each needs a search in six dimensions.
};

void analyse(const SingleCounts& counts, Scheduler& scheduler, Findings& findings);
void analyse(const PairedCounts& counts, Scheduler& scheduler, Findings& findings);

/// Pearson's test of a fitted model, and the tests that need none.
SimulatedP test_model(const SingleCounts& counts, const CountModel& model, const CountFit& fit,
                      Scheduler& scheduler, Findings& findings);
void report_tests(const SingleCounts& counts, Scheduler& scheduler, Findings& findings);

}  // namespace cramer
