#pragma once

#include <span>
#include <vector>

#include "inference/counts/bivariate.hpp"
#include "inference/summit.hpp"

namespace cramer {

// Two counts of policies that were observed for any lengths of time. A law is that of one year.

Portfolio over_years(Portfolio law, double years);
double log_likelihood(const Portfolio& law, const PairExperience& experience);

/// The chances of a table's cells, for a policy taken at random.
std::vector<double> cell_probabilities(const Portfolio& law, const PairExperience& experience,
                                       std::size_t rows, std::size_t columns);

PairFit fit_experience(const PairModel& model, const PairExperience& experience);

/// The same for a sample from a known law, at which a long search may start instead.
PairFit refit_experience(const PairModel& model, const PairExperience& experience, const Portfolio& near);

std::vector<Parameter> describe_fit(const PairModel& model, const PairFit& fit,
                                    const PairExperience& experience);
std::vector<Interval> intervals_of(const PairModel& model, std::span<const Parameter> parameters,
                                   const PairExperience& experience);

}  // namespace cramer
