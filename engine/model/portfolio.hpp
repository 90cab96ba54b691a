#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/dependence/copula.hpp"
#include "model/events/catalogue.hpp"
#include "model/events/event_table.hpp"
#include "model/frequencies/frequency.hpp"

namespace cramer {

/// Where a line's losses come from.
enum class Source : std::uint8_t { counts, event_table, year_table, annual_total };

/// Whatever the source, `frequency` and `severity` describe the line's claims taken by themselves. An annual
/// total is one sure amount a year.
struct Line {
  std::string name;
  Frequency frequency;
  Severity severity;
  Source source = Source::counts;
  /// The shares of a claim at base prices that are paid at the ends of years 1, 2, ...
  std::vector<double> payments{1};
  std::optional<double> sum_insured{};  ///< Of every risk in the line.
  bool sums_insured_by_row = false;     ///< Its table gives one for each claim.

  /// A catalogue is a sample, so its largest claim is no bound.
  [[nodiscard]] double largest_claim() const {
    return source == Source::year_table ? infinity : extent(severity).high;
  }
};

/// Events that each bring one more claim to every one of several lines.
struct CommonShock {
  std::vector<std::size_t> lines;
  Frequency frequency;
};

/// One factor of mean 1 that multiplies the Poisson means of several lines.
struct CommonMixing {
  std::vector<std::size_t> lines;
  bool inverse_gaussian = false;  ///< Otherwise gamma.
  double variance = 0;

  /// The law of a count whose Poisson mean is multiplied by the factor.
  [[nodiscard]] MixedPoisson mixed(double mean) const {
    return inverse_gaussian ? poisson_inverse_gaussian(mean, variance)
                            : negative_binomial(mean, 1 / variance);
  }
};

/// A line is in at most one common mixing, and is then Poisson.
struct Portfolio {
  std::vector<Line> lines;
  std::vector<CommonShock> shocks;
  std::vector<CommonMixing> mixings;
  /// Those with exposures, or with events of several claims.
  std::vector<std::shared_ptr<const EventTable>> event_tables{};
  std::shared_ptr<const Catalogue> catalogue{};
  std::vector<Copula> copulas{};  ///< A line is in at most one, and then in no mixing.

  /// Null if the line is in none.
  [[nodiscard]] const Copula* copula_of(std::size_t line) const;
  [[nodiscard]] bool is_joined(std::size_t line, Joins joins) const {
    const Copula* copula = copula_of(line);
    return copula != nullptr && copula->joins == joins;
  }

  /// True if the line is in a common mixing.
  [[nodiscard]] bool is_mixed(std::size_t line) const;

  /// The most claims that one event can have.
  [[nodiscard]] std::size_t most_claims_of_an_event() const;
  [[nodiscard]] bool has_joint_claims() const { return most_claims_of_an_event() > 1; }
  /// True if nothing is left to chance: every line comes from the catalogue.
  [[nodiscard]] bool is_replay() const { return catalogue && catalogue->lines.size() == lines.size(); }
};

}  // namespace cramer
