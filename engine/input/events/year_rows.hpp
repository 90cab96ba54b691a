#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "input/events/loss_file.hpp"

namespace cramer {

/// The columns of one year-event loss table. Those that it lacks are empty.
struct YearRows {
  std::string file;
  std::size_t count = 0;    ///< Of years in the catalogue,
  std::size_t samples = 1;  ///< and of samples of each.
  bool adds_up = false;     ///< The rows of one event are one claim.
  bool has_models = false;  ///< Its ids count within a model.

  std::vector<std::int32_t> years;    ///< As the file labels them.
  std::vector<std::uint32_t> sample;  ///< From 0.
  std::vector<EventKey> events;
  std::vector<float> times;
  std::vector<double> losses;
  std::vector<double> exposures;
};

/// The most years, times samples, of a catalogue.
inline constexpr double max_catalogue_size = 1e8;

/// Reads the key `years` of a line.
YearRows read_year_rows(const Section& keys);

}  // namespace cramer
