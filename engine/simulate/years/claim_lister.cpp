#include "simulate/years/claim_lister.hpp"

#include <algorithm>
#include <tuple>

#include "model/sampling/samplers.hpp"
#include "monitor/monitor.hpp"
#include "simulate/years/event_words.hpp"

namespace cramer {
namespace {

using kernels::parts_of_a_flow;

bool is_listed(const CommonShock& shock, const Programme& programme) {
  return shock.lines.size() > 1 && (mean_count(shock.frequency) <= most_listed_shocks ||
                                    std::ranges::any_of(programme.layers, &Layer::has_event_terms));
}

bool is_listed(const EventTable& table, const Portfolio& portfolio, const Programme& programme, bool crude) {
  if (table.rates.empty()) return false;
  const auto has_own_line = [&](const auto& holds) { return std::ranges::any_of(table.lines, holds); };
  const bool by_row = has_own_line([&](std::size_t line) { return programme.goes_by_row(line); });
  const bool mixed = has_own_line([&](std::size_t line) { return portfolio.is_mixed(line); });
  const bool joined = has_own_line([&](std::size_t line) { return portfolio.copula_of(line) != nullptr; });
  return table.has_joint_claims() || by_row || (crude && !mixed && !joined && table.has_uncertainty());
}

CountDrawer event_counts(const ListedSources& sources) {
  std::vector<CountSource> counts;
  for (const CommonShock& shock : sources.shocks) counts.push_back({shock.frequency, {counts.size()}, {}});
  for (const auto& table : sources.tables)
    counts.push_back({Poisson{table->total_rate()}, {counts.size()}, {}});
  return {counts, std::vector<double>(counts.size(), 1)};
}

}  // namespace

ListedSources::ListedSources(const Portfolio& portfolio, std::span<const Programme* const> programmes,
                             bool crude)
    : catalogue(portfolio.catalogue),
      rest{portfolio.lines, {}, portfolio.mixings, {}, {}, portfolio.copulas} {
  const auto any_lists = [&](const auto& lists) {
    return std::ranges::any_of(programmes, [&](const Programme* programme) { return lists(*programme); });
  };
  const auto silence = [&](std::span<const std::size_t> lines) {
    for (const std::size_t line : lines) rest.lines[line].frequency = Poisson{0};
  };
  for (const CommonShock& shock : portfolio.shocks)
    (any_lists([&](const Programme& terms) { return is_listed(shock, terms); }) ? shocks : rest.shocks)
        .push_back(shock);
  for (const auto& table : portfolio.event_tables) {
    if (any_lists([&](const Programme& terms) { return is_listed(*table, portfolio, terms, crude); }))
      silence(tables.emplace_back(table)->lines);
  }
  if (catalogue) silence(catalogue->lines);
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    const auto orders_it = [&](const Programme& terms) { return claim_reach(terms, line).threshold == 0; };
    if (portfolio.lines[line].source == Source::annual_total && any_lists(orders_it)) flows.push_back(line);
  }
  silence(flows);
}

bool has_unlisted_shock(const Portfolio& portfolio, const Programme& programme) {
  return std::ranges::any_of(portfolio.shocks, [&](const CommonShock& shock) {
    return shock.lines.size() > 1 && !is_listed(shock, programme);
  });
}

ClaimLister::ClaimLister(ListedSources sources)
    : sources_(std::move(sources)), counts_(event_counts(sources_)) {
  const auto draws = [&](std::size_t line) {
    if (!samplers_.contains(line)) samplers_.emplace(line, make_sampler(sources_.rest.lines[line].severity));
  };
  const auto expect = [&](double claims, std::size_t most_of_an_event) {
    claims_per_year_ += claims;
    most_of_an_event_ = std::max(most_of_an_event_, most_of_an_event);
  };
  for (const CommonShock& shock : sources_.shocks) {
    std::ranges::for_each(shock.lines, draws);
    expect(mean_count(shock.frequency) * static_cast<double>(shock.lines.size()), shock.lines.size());
  }
  for (const auto& table : sources_.tables) {
    rows_.push_back(kernels::make_count_sampler(0, table->rates));
    expect(table->total_rate() * static_cast<double>(table->losses.size()) /
               static_cast<double>(table->rates.size()),
           table->most_claims());
  }
  if (const auto& catalogue = sources_.catalogue)
    expect(static_cast<double>(catalogue->claims.size()) / static_cast<double>(catalogue->size()),
           catalogue->most_claims);
  std::ranges::for_each(sources_.flows, draws);
  expect(static_cast<double>(parts_of_a_flow * sources_.flows.size()), 1);
}

/// The list of one block, as it is made.
class ClaimLister::Block {
 public:
  Block(const ClaimLister& lister, const kernels::Simd& simd, kernels::PathRange years,
        std::span<const std::span<const double>> given)
      : lister_(lister),
        sources_(lister.sources_),
        simd_(simd),
        years_(years),
        counts_(lister.counts_.draw(simd, years.for_purpose(0))) {
    for (const std::size_t line : sources_.flows) {
      std::vector<double>& totals = totals_.emplace_back(given[line].begin(), given[line].end());
      if (!totals.empty()) continue;
      totals.resize(years.count);
      kernels::draw_values(simd, lister.samplers_.at(line), years.for_purpose(1, line), totals);
    }
    if (!sources_.shocks.empty()) wanted_.resize(sources_.rest.lines.size());
  }

  kernels::ListedClaims list() && {
    listed_.most_of_an_event = lister_.most_of_an_event_;
    listed_.claims.reserve(
        static_cast<std::size_t>(1.1 * lister_.claims_per_year_ * static_cast<double>(years_.count)));
    const kernels::StreamKey key = years_.for_purpose(2).key;
    StopMeter stop;
    for (std::size_t year = 0; year < years_.count; ++year) {
      listed_.starts.push_back(listed_.claims.size());
      EventWords words(key, years_.first + year);
      schedule(year, words);
      for (const Occurrence& event : events_) expand(event, year, words);
      stop.spend(events_.size());
    }
    listed_.starts.push_back(listed_.claims.size());
    draw_shock_claims();
    return std::move(listed_);
  }

 private:
  enum class Kind : std::uint8_t { shock, table, catalogue, flow };

  struct Occurrence {
    double time;
    std::uint32_t index;  ///< Of the shock, table or flow, or of the event's first claim in the catalogue.
    Kind kind;
  };

  /// The claims of one line that wait for their amounts, which are drawn in vectors.
  struct Wanted {
    std::vector<std::uint64_t> words;
    std::vector<std::size_t> places;
  };

  void schedule(std::size_t year, EventWords& words) {
    events_.clear();
    const std::size_t shocks = sources_.shocks.size();
    for (std::size_t s = 0; s < shocks + sources_.tables.size(); ++s) {
      const auto index = static_cast<std::uint32_t>(s < shocks ? s : s - shocks);
      for (auto n = static_cast<std::size_t>(counts_[s * years_.count + year]); n > 0; --n)
        events_.push_back({words.uniform(), index, s < shocks ? Kind::shock : Kind::table});
    }
    if (const Catalogue* catalogue = sources_.catalogue.get()) {
      const std::size_t row = (sources_.resampled ? words() : years_.first + year) % catalogue->size();
      for (std::uint32_t first = catalogue->starts[row], at = first; at < catalogue->starts[row + 1]; ++at) {
        if (at == first || catalogue->claims[at - 1].closes)
          events_.push_back({catalogue->claims[at].time, at, Kind::catalogue});
      }
    }
    for (std::size_t part = 0; part < parts_of_a_flow && !sources_.flows.empty(); ++part) {
      for (std::uint32_t flow = 0; flow < sources_.flows.size(); ++flow)
        events_.push_back({(static_cast<double>(part) + 0.5) / parts_of_a_flow, flow, Kind::flow});
    }
    const auto earlier = [](const Occurrence& a, const Occurrence& b) {
      return std::tie(a.time, a.index, a.kind) < std::tie(b.time, b.index, b.kind);
    };
    if (!std::ranges::is_sorted(events_, earlier)) std::ranges::sort(events_, earlier);
  }

  void add(double amount, double time, std::size_t line, double sum_insured = 0) {
    listed_.claims.push_back({std::min(amount, 1e300), time, as_sum_insured(sum_insured),
                              static_cast<std::uint32_t>(line), false});
  }

  void expand(const Occurrence& event, std::size_t year, EventWords& words) {
    switch (event.kind) {
      case Kind::shock:
        for (const std::size_t line : sources_.shocks[event.index].lines) {
          wanted_[line].words.push_back(words());
          wanted_[line].places.push_back(listed_.claims.size());
          add(0, event.time, line);
        }
        break;
      case Kind::table:
        for (const EventLoss& loss :
             sources_.tables[event.index]->losses_of(lister_.rows_[event.index].pick(words())))
          add(words.draw(loss), event.time, loss.line, loss.exposure);
        break;
      case Kind::catalogue:
        replay(*sources_.catalogue, event);
        break;
      case Kind::flow:
        add(totals_[event.index][year] / parts_of_a_flow, event.time, sources_.flows[event.index]);
        listed_.claims.back().is_flow = true;
        break;
    }
    listed_.claims.back().closes = true;
  }

  void replay(const Catalogue& catalogue, const Occurrence& event) {
    for (std::size_t at = event.index; at == event.index || !catalogue.claims[at - 1].closes; ++at) {
      add(catalogue.claims[at].amount, event.time, catalogue.claims[at].line,
          catalogue.sums_insured.empty() ? 0 : catalogue.sums_insured[at]);
    }
  }

  void draw_shock_claims() {
    for (std::size_t line = 0; line < wanted_.size(); ++line) {
      const auto& [words, places] = wanted_[line];
      if (words.empty()) continue;
      std::vector<double> amounts(words.size());
      kernels::sample_words(simd_, lister_.samplers_.at(line), words, amounts);
      for (std::size_t i = 0; i < places.size(); ++i)
        listed_.claims[places[i]].amount = std::min(amounts[i], 1e300);
    }
  }

  const ClaimLister& lister_;
  const ListedSources& sources_;
  const kernels::Simd& simd_;
  kernels::PathRange years_;
  std::vector<double> counts_;
  std::vector<std::vector<double>> totals_;  ///< By flow and year.
  std::vector<Wanted> wanted_;               ///< By line.
  std::vector<Occurrence> events_;           ///< Of one year.
  kernels::ListedClaims listed_;
};

kernels::ListedClaims ClaimLister::list(const kernels::Simd& simd, kernels::PathRange years,
                                        std::span<const std::span<const double>> given) const {
  return Block(*this, simd, years, given).list();
}

}  // namespace cramer
