#pragma once

#include <vector>

#include "model/frequencies/frequency.hpp"

// The distribution of a year's count. No function here takes a renewal process.
namespace cramer {

/// P(N = 0), ..., P(N = size - 1).
std::vector<double> count_probabilities(const Frequency& frequency, std::size_t size);

/// From 0 up to where the rest is negligible. Empty if that is beyond about a million.
std::vector<double> all_count_probabilities(const Frequency& frequency);

/// The logarithms of `count_probabilities`, which do not underflow.
std::vector<double> log_count_probabilities(const Frequency& frequency, std::size_t size);

/// ln P(N = n) of a law that is neither mixed nor modified, before any rescaling.
double log_count_term(const Frequency& frequency, double n);

/// The counts from `first` on that hold all but 1e-20 of the probability.
struct CountWindow {
  double first = 0;
  std::vector<double> probabilities;
};

inline constexpr std::size_t max_count_window = std::size_t{1} << 22;

/// Empty if it would exceed `max_count_window`.
/// A generalised Poisson law with a negative theta is cut where its formula turns negative, and rescaled.
CountWindow count_window(const Frequency& frequency);

struct CountMoments {
  double mean;
  double variance;
};

CountMoments count_moments(const Frequency& frequency);

/// The largest possible count, or inf.
double largest_count(const Frequency& frequency);

/// The law with this P(N = 0). Empty if it has next to no other counts to scale.
std::optional<ZeroModified> with_zero_probability(const decltype(ZeroModified::base)& base, double chance);

/// The count of the claims that are kept, each with probability `keep`. Empty for a law that
/// does not stay in its family.
std::optional<Frequency> thinned(const Frequency& frequency, double keep);

}  // namespace cramer
