#pragma once

#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "inference/counts/count_fits.hpp"

namespace cramer {

// Policies that were observed for different lengths of time. Each keeps its hidden risk throughout, and a
// fitted law is that of one year.

template <class Table>
struct Exposed {
  double years;
  Table table;
};

/// One table for each length of time, in ascending order.
using CountExperience = std::vector<Exposed<CountTable>>;

inline std::span<double> cells_of(CountTable& table) { return table; }
double policies_in(const CountTable& table);
void absorb(CountTable& table, const CountTable& other);

/// All policies, whatever their years.
template <class Table>
Table merged(const std::vector<Exposed<Table>>& experience) {
  Table all{};
  for (const auto& group : experience) absorb(all, group.table);
  return all;
}

/// With like lengths merged at their mean, into at most so many. Even 16 hardly change how a statistic
/// varies, and make a replication cheap.
template <class Table>
std::vector<Exposed<Table>> pooled(const std::vector<Exposed<Table>>& experience, std::size_t most = 16) {
  if (experience.size() <= most) return experience;
  const double width =
      1.001 * std::log(experience.back().years / experience.front().years) / static_cast<double>(most);
  std::map<int, Exposed<Table>> bins;
  for (const auto& [years, table] : experience) {
    Exposed<Table>& bin = bins[static_cast<int>(std::log(experience.back().years / years) / -width)];
    bin.years += years * policies_in(table);
    absorb(bin.table, table);
  }
  std::vector<Exposed<Table>> found;
  found.reserve(bins.size());
  for (const auto& entry : bins)
    found.push_back({entry.second.years / policies_in(entry.second.table), entry.second.table});
  return found;
}

/// True for Poisson's law, mixed or generalised. Others say nothing of a part of a year.
bool scales_with_time(const Frequency& law);

/// The count of so many years, for a law that scales with time. Any other stays as it is.
Frequency over_years(const Frequency& law, double years);

/// For one year. The variance is unbiased where all policies have one length of time.
struct YearlyMoments {
  double policies = 0;
  double years = 0;
  double squared_years = 0;
  double mean = 0;
  double squared_residuals = 0;  ///< Σ (claims - mean years)².

  explicit YearlyMoments(const CountExperience& experience);

  [[nodiscard]] double mean_error() const {
    return std::sqrt(squared_residuals * policies / (policies - 1)) / years;
  }
  [[nodiscard]] double variance() const {
    return mean + (square(mean_error() * years) - mean * years) / squared_years;
  }
};

double log_likelihood(const Frequency& law, const CountExperience& experience);

/// The chances that a policy taken at random has 0 to size - 1 claims.
std::vector<double> class_probabilities(const Frequency& law, const CountExperience& experience,
                                        std::size_t size);

/// The model's own estimator where there is one length of time, and its extension otherwise.
CountFit fit_experience(const CountModel& model, const CountExperience& experience);

}  // namespace cramer
