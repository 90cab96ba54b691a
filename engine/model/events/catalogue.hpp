#pragma once

#include <cstdint>
#include <vector>

namespace cramer {

/// The year-event loss tables of all lines that have one. Its years are replayed as they stand.
struct Catalogue {
  struct Claim {
    double amount;
    float time;  ///< Within the year.
    std::uint16_t line;
    bool closes;  ///< The last claim of its event.
  };

  std::vector<std::size_t> lines;
  std::size_t years = 0;
  std::size_t samples = 1;  ///< Of each year.
  /// Sample s of year y has the claims from `starts[s * years + y]` on, in order of time.
  std::vector<std::uint32_t> starts;
  std::vector<Claim> claims;
  std::vector<double> sums_insured;  ///< One for each claim, if any table gives them.
  std::size_t most_claims = 1;       ///< Of one event.

  [[nodiscard]] std::size_t size() const { return years * samples; }
  /// The least multiple of its size that is at least so many years.
  [[nodiscard]] std::uint64_t in_whole_passes(std::uint64_t paths) const {
    return (paths + size() - 1) / size() * size();
  }
};

}  // namespace cramer
