#pragma once

#include <map>

#include "studies/common/count_hypotheses.hpp"
#include "studies/common/fitted.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// The policies observed in one period for one length of time.
struct CountGroup {
  std::string period;
  double years;
  CountTable table;
};

struct SingleCounts {
  CountTable table;
  std::vector<CountGroup> groups;  ///< Empty unless the data have several.
  std::vector<std::size_t> models;
  CountTestOptions options;
  std::vector<double> premium_years;
  std::size_t premium_claims;
  Effort effort;  ///< No paths means no simulated p-values.
};

struct PairedCounts {
  PairTable table;
  std::array<std::string, 2> names;
  std::vector<std::size_t> models;
  std::vector<PairClass> classes;
  Effort effort;
};

void analyse(const SingleCounts& counts, Scheduler& scheduler, Findings& findings);
void analyse(const PairedCounts& counts, Scheduler& scheduler, Findings& findings);

/// A model's parameters, log-likelihood and AIC, each with the fit's status.
void report_fit(Findings& findings, std::string_view model, std::vector<Parameter> parameters,
                double log_likelihood, int count, FitRemark remark);

}  // namespace cramer
