#pragma once

#include <random>
#include <set>
#include <string>
#include <vector>

#include "support/scenarios.hpp"
#include "support/wording.hpp"

namespace cramer::test {

/// Writes a random portfolio and programme, both as a scenario and as slips.
class Underwriter {
 public:
  /// A `plain` one has only lines of counts, and layers of excess of loss with terms for the year.
  Underwriter(unsigned seed, bool plain);

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11) * 0x1p-53;
  }
  std::size_t below(std::size_t bound) { return random_() % bound; }

  wording::Business business;
  std::vector<wording::Slip> slips;
  std::string scenario;
  Files files;

 private:
  bool chance(double p) { return between(0, 1) < p; }
  bool seldom(double p) { return !plain_ && chance(p); }

  std::string counts_line(bool may_be_many);
  std::string table_line(bool of_years);
  std::string write_lines();
  std::set<std::size_t> some_lines();
  void write_stage(int stage);
  wording::Slip excess(double attachment);
  wording::Slip overlapping();
  void add_index_clause(wording::Slip& slip);
  void add_account(wording::Slip& slip);

  std::mt19937_64 random_;
  bool plain_;
  bool one_pattern_ = true;            ///< Of payments.
  std::vector<std::size_t> ordinary_;  ///< The lines of counts.
};

}  // namespace cramer::test
