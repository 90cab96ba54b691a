#include "analytic/years/view_payments.hpp"

#include <algorithm>
#include <array>

#include "analytic/years/condensed.hpp"
#include "analytic/years/event_total.hpp"
#include "model/treaties/joint_claims.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

using Lines = std::span<const std::size_t>;

std::vector<Payment> in_full(Severity amounts) {
  return {{std::move(amounts), BrokenRamp(Ramp::identity())}};
}

/// Amounts that each come at their own Poisson rate.
void add_at_rates(PaymentStreams& streams, std::vector<WeightedValue> amounts) {
  std::erase_if(amounts, [](const WeightedValue& amount) { return amount.value == 0; });
  double rate = 0;
  for (const WeightedValue& amount : amounts) rate += amount.weight;
  if (rate > 0) streams.add(Poisson{rate}, in_full(weighted_severity(std::move(amounts))));
}

/// An event's claims, once they are settled.
struct Settled {
  double total = 0;
  double largest = 0;

  Settled(EventSettler& settler, std::span<EventSettler::Claim> claims) {
    settler.settle(claims);
    for (const EventSettler::Claim& claim : claims) {
      total += claim.amount;
      largest = std::max(largest, claim.amount);
    }
  }
};

class Collector {
 public:
  Collector(const Portfolio& portfolio, const Programme& programme, const ViewFormula& formula)
      : portfolio_(portfolio), programme_(programme), formula_(formula) {
    for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
      const Severity& claim = portfolio.lines[line].severity;
      const std::optional<Severity> table = sees(line) ? condensed(claim) : std::nullopt;
      found.tabulated = found.tabulated || table.has_value();
      for (PaymentStreams* streams : all())
        streams->payments.push_back({table ? *table : claim, formula.per_claim[line]});
      const Source source = portfolio.lines[line].source;
      if (!sees(line)) continue;
      if (source == Source::annual_total)
        found.claims.payments[line].ramp = found.events.payments[line].ramp = BrokenRamp();
      if (source == Source::annual_total || source == Source::year_table) found.at_random_times = false;
      if (source == Source::event_table && !portfolio.lines[line].severity.continuous.empty())
        found.tabulated = true;
    }
  }

  void add_counts(const CountSource& source, double budget) {
    if (source.shares.empty() && source.lines.size() > 1) return add_shock(source, budget);
    for (PaymentStreams* streams : all()) streams->add(source);
  }

  void add_table(const EventTable& table) {
    const bool by_row = any_layer(
        table.lines, [](const Layer& layer, std::size_t line) { return layer.lines[line].share_by_row; });
    if (!sees_any(table.lines) || !(by_row || table.has_joint_claims())) return;
    if (!table.has_uncertainty()) return enumerate(table);
    if (!by_row && has_lone_claims(table)) return;
    found.claims.limit_to(Known::nothing);
    found.events.limit_to(Known::nothing);
    if (by_row || any_layer(table.lines,
                            [](const Layer& layer, std::size_t /*line*/) { return layer.has_event_terms(); }))
      return found.sum.limit_to(Known::nothing);
    // The lines, taken one by one, have the right mean.
    if (!std::ranges::all_of(table.lines,
                             [&](std::size_t line) { return formula_.per_claim[line].is_proportional(); }))
      return found.sum.limit_to(Known::mean);
    match_moments(table);
  }

  /// Each line keeps its own law, so only a view of two or more of them feels a copula.
  void add_copula(const Copula& copula) {
    const auto matters = [&](std::size_t line) { return sees(line) && formula_.per_claim[line].top() > 0; };
    if (std::ranges::count_if(copula.lines, matters) < 2) return;
    found.sum.limit_to(Known::mean);
    found.claims.limit_to(Known::nothing);
    found.events.limit_to(Known::nothing);
  }

  /// Each of its years is one sure event.
  void add_catalogue(const Catalogue& catalogue) {
    if (!sees_any(catalogue.lines)) return;
    silence(catalogue.lines);
    EventSettler settler(programme_, formula_, catalogue.lines);
    std::vector<double> sums(catalogue.size());
    std::vector<double> claims(catalogue.size());
    std::vector<double> events(catalogue.size());
    std::vector<EventSettler::Claim> event;
    StopMeter stop;
    for (std::size_t year = 0; year < catalogue.size(); ++year) {
      for (std::size_t at = catalogue.starts[year]; at < catalogue.starts[year + 1]; ++at) {
        const Catalogue::Claim& claim = catalogue.claims[at];
        const double sum_insured = catalogue.sums_insured.empty() ? 0 : catalogue.sums_insured[at];
        event.push_back({claim.amount, claim.line, as_sum_insured(sum_insured)});
        if (!claim.closes) continue;
        const Settled settled(settler, event);
        sums[year] += settled.total;
        claims[year] = std::max(claims[year], settled.largest);
        events[year] = std::max(events[year], settled.total);
        stop.spend(4 * event.size());
        event.clear();
      }
    }
    found.sum.add(Binomial{1, 1}, in_full(empirical_severity(std::move(sums))));
    found.claims.add(Binomial{1, 1}, in_full(empirical_severity(std::move(claims))));
    found.events.add(Binomial{1, 1}, in_full(empirical_severity(std::move(events))));
  }

  ViewPayments found;

 private:
  std::array<PaymentStreams*, 3> all() { return {&found.sum, &found.claims, &found.events}; }

  [[nodiscard]] bool sees(std::size_t line) const {
    return !formula_.own || programme_.layers[*formula_.own].covers(line);
  }
  [[nodiscard]] bool sees_any(Lines lines) const {
    return std::ranges::any_of(lines, [&](std::size_t line) { return sees(line); });
  }

  /// True if `holds` for some layer of the formula on one of the lines that it covers.
  [[nodiscard]] bool any_layer(Lines lines, bool (*holds)(const Layer&, std::size_t)) const {
    const auto on_a_line = [&](std::size_t j) {
      const Layer& layer = programme_.layers[j];
      return std::ranges::any_of(lines,
                                 [&](std::size_t line) { return layer.covers(line) && holds(layer, line); });
    };
    return (formula_.own && on_a_line(*formula_.own)) ||
           std::ranges::any_of(formula_.inuring,
                               [&](const auto& stage) { return std::ranges::any_of(stage, on_a_line); });
  }

  /// True if no event of the table brings more than one claim to the view or to a layer before it.
  [[nodiscard]] bool has_lone_claims(const EventTable& table) const {
    for (std::size_t event = 0; event < table.rates.size(); ++event) {
      const auto matters = [&](const EventLoss& loss) {
        const std::size_t line = loss.line;
        return sees(line) || any_layer({&line, 1}, [](const Layer& layer, std::size_t /*line*/) {
                 return layer.has_event_terms();
               });
      };
      if (std::ranges::count_if(table.losses_of(event), matters) > 1) return false;
    }
    return true;
  }

  void silence(Lines lines) {
    for (PaymentStreams* streams : all()) {
      for (const std::size_t line : lines) streams->payments[line].ramp = BrokenRamp();
    }
  }

  void add_shock(const CountSource& shock, double budget) {
    const std::optional<EventFormula> event = event_formula(programme_, formula_, shock.lines);
    if (!event) {
      for (PaymentStreams* streams : all()) streams->limit_to(Known::nothing);
      return;
    }
    std::vector<Payment> terms;
    for (std::size_t k = 0; k < shock.lines.size(); ++k) {
      Payment term{portfolio_.lines[shock.lines[k]].severity, event->per_claim[k]};
      if (term.survival(0) > 0) terms.push_back(std::move(term));
    }
    const BrokenRamp per_event = event->per_event.value_or(BrokenRamp(Ramp::identity()));
    if (terms.size() <= 1) {
      for (Payment& term : terms) term.ramp = term.ramp.then(per_event);
      for (PaymentStreams* streams : all()) streams->add(shock.frequency, terms);
      return;
    }
    const std::optional<std::vector<Payment>> total = paid_of_total(terms, per_event, budget);
    const auto add_total = [&](PaymentStreams& streams) {
      total ? streams.add(shock.frequency, *total) : streams.limit_to(Known::nothing);
    };
    add_total(found.events);
    if (event->per_event) {
      add_total(found.sum);
      found.claims.limit_to(Known::nothing);
      found.tabulated = true;
    } else {
      found.sum.add(shock);
      found.claims.add(shock);
    }
  }

  void enumerate(const EventTable& table) {
    silence(table.lines);
    EventSettler settler(programme_, formula_, table.lines);
    std::vector<WeightedValue> totals;
    std::vector<WeightedValue> largest;
    std::vector<EventSettler::Claim> claims;
    for (std::size_t event = 0; event < table.rates.size(); ++event, claims.clear()) {
      for (const EventLoss& loss : table.losses_of(event))
        claims.push_back({loss.mean, loss.line, as_sum_insured(loss.exposure)});
      const Settled settled(settler, claims);
      totals.push_back({settled.total, table.rates[event]});
      largest.push_back({settled.largest, table.rates[event]});
    }
    add_at_rates(found.sum, totals);
    add_at_rates(found.events, std::move(totals));
    add_at_rates(found.claims, std::move(largest));
  }

  /// Events of one size that give the year the table's mean Σ rate E Y and variance Σ rate E Y².
  void match_moments(const EventTable& table) {
    silence(table.lines);
    double first = 0;
    double second = 0;
    for (std::size_t event = 0; event < table.rates.size(); ++event) {
      double mean = 0;
      for (const EventLoss& loss : table.losses_of(event)) {
        const double share = formula_.per_claim[loss.line](1);
        mean += share * loss.mean;
        second += table.rates[event] * square(share) * loss.variance();
      }
      first += table.rates[event] * mean;
      second += table.rates[event] * square(mean);
    }
    if (first > 0) add_at_rates(found.sum, {{second / first, first * (first / second)}});
    found.sum.limit_to(Known::variance);
  }

  const Portfolio& portfolio_;
  const Programme& programme_;
  const ViewFormula& formula_;
};

}  // namespace

ViewPayments view_payments(const Portfolio& portfolio, const Programme& programme, const ViewFormula& formula,
                           double budget) {
  Collector collector(portfolio, programme, formula);
  for (const CountSource& source : count_sources(portfolio))
    collector.add_counts(source,
                         budget / static_cast<double>(std::max<std::size_t>(portfolio.shocks.size(), 1)));
  for (const auto& table : portfolio.event_tables) collector.add_table(*table);
  for (const Copula& copula : portfolio.copulas) collector.add_copula(copula);
  if (portfolio.catalogue) collector.add_catalogue(*portfolio.catalogue);
  return std::move(collector.found);
}

}  // namespace cramer
