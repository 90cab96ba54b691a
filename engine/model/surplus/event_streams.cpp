#include "model/surplus/event_streams.hpp"

#include <algorithm>

namespace cramer {
double EventStream::rate() const {
  return renewal() != nullptr ? mean_count(frequency) : count_moments(frequency).mean;
}

std::vector<EventStream> event_streams(const Portfolio& portfolio, const Programme& programme) {
  std::vector<EventStream> streams;
  std::vector<bool> in_rows(portfolio.lines.size());
  for (const auto& table : portfolio.event_tables) {
    const auto goes_by_row = [&](std::size_t line) { return programme.goes_by_row(line); };
    if (table->rates.empty() ||
        (!table->has_joint_claims() && std::ranges::none_of(table->lines, goes_by_row)))
      continue;
    streams.push_back({{Poisson{table->total_rate()}, table->lines, {}}, table});
    for (const std::size_t line : table->lines) in_rows[line] = true;
  }

  CountSource pool{Poisson{0}, {}, {}};
  double& pooled = std::get<Poisson>(pool.frequency).mean;
  const std::vector<CountSource> sources = count_sources(portfolio);
  const std::size_t first_shock = sources.size() - portfolio.shocks.size();
  for (std::size_t s = 0; s < sources.size(); ++s) {
    EventStream stream{sources[s]};
    const std::size_t line = stream.lines.front();
    if (in_rows[line] || (stream.renewal() == nullptr && stream.rate() < 1e-100)) continue;
    if (s < first_shock && std::holds_alternative<Poisson>(stream.frequency)) {
      pool.lines.push_back(line);
      pooled += pool.shares.emplace_back(stream.rate());
      continue;
    }
    if (s < first_shock && stream.shares.empty()) stream.shares = {1};
    stream.is_total = portfolio.lines[line].source == Source::annual_total;
    streams.push_back(std::move(stream));
  }
  for (double& share : pool.shares) share /= pooled;
  if (pooled > 0) streams.push_back({pool});
  if (streams.empty()) streams.push_back({{Poisson{0}, {0}, {1}}});
  return streams;
}

bool has_mixing(const std::vector<EventStream>& streams) {
  return std::ranges::any_of(streams, [](const EventStream& stream) { return stream.mixed() != nullptr; });
}

double claims_a_year(const std::vector<EventStream>& streams, const Portfolio& portfolio, std::size_t line) {
  double sum = 0;
  for (const EventStream& stream : streams) {
    if (stream.weight(line) > 0)
      sum += stream.table ? mean_count(portfolio.lines[line].frequency) : stream.weight(line) * stream.rate();
  }
  return sum;
}

}  // namespace cramer
