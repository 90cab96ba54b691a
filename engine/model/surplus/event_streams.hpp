#pragma once

#include <memory>
#include <vector>

#include "model/dependence/count_sources.hpp"
#include "model/treaties/programme.hpp"

namespace cramer {

/// One of the independent streams of events that make up a portfolio in continuous time.
struct EventStream : CountSource {
  /// If set, an event is a row of this table, whose claims belong together or have their own sums insured.
  std::shared_ptr<const EventTable> table{};
  bool is_total = false;  ///< An annual total.

  /// Events in one unit of time, on average.
  [[nodiscard]] double rate() const;
  [[nodiscard]] const MixedPoisson* mixed() const { return std::get_if<MixedPoisson>(&frequency); }
  [[nodiscard]] const Renewal* renewal() const { return std::get_if<Renewal>(&frequency); }
  /// Given its intensity, if that is mixed.
  [[nodiscard]] bool is_poisson() const {
    return std::holds_alternative<Poisson>(frequency) || mixed() != nullptr;
  }
  /// The part of a Poisson intensity that is not drawn.
  [[nodiscard]] double fixed_intensity() const { return mixed() != nullptr ? mixed()->background : rate(); }
  /// Whether each event is a single claim, of one of its lines.
  [[nodiscard]] bool is_of_lines() const { return table == nullptr && !shares.empty(); }
};

/// Poisson lines share one stream. There is always at least one.
std::vector<EventStream> event_streams(const Portfolio& portfolio, const Programme& programme);

/// True if the intensity of any of them is mixed.
bool has_mixing(const std::vector<EventStream>& streams);

/// The expected claims of a line in one unit of time.
double claims_a_year(const std::vector<EventStream>& streams, const Portfolio& portfolio, std::size_t line);

}  // namespace cramer
