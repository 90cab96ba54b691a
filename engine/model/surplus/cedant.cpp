#include "model/surplus/cedant.hpp"

#include <algorithm>

#include "model/surplus/event_streams.hpp"
#include "model/surplus/kept_claims.hpp"
#include "model/treaties/views.hpp"

namespace cramer {
namespace {

/// Whether `make_claim_process` can follow the sources.
bool has_plain_sources(const Cedant& cedant) {
  const auto is_plain = [](const EventStream& stream) {
    return !stream.table && !stream.is_total &&
           (stream.is_of_lines() || std::holds_alternative<Poisson>(stream.frequency));
  };
  const auto is_poisson = [](const CommonShock& shock) {
    return std::holds_alternative<Poisson>(shock.frequency);
  };
  return !cedant.needs_whole_years() && std::ranges::all_of(cedant.portfolio.shocks, is_poisson) &&
         std::ranges::all_of(event_streams(cedant.portfolio, cedant.programme), is_plain);
}

/// What is kept of each line's claims once a year has had very many. A surplus by row takes nothing, or all.
std::vector<BrokenRamp> kept_far_out(const Cedant& cedant, bool keeps_rows) {
  Programme programme = cedant.programme;
  for (Layer& layer : programme.layers) {
    layer.annual = layer.annual.final_slope() > 0 ? Ramp::proportion(layer.annual.final_slope()) : Ramp();
    for (CoveredLine& line : layer.lines) line.share_by_row = line.share_by_row && keeps_rows;
  }
  return lone_claim_ramps(programme, programme.net(), cedant.portfolio.lines.size());
}

/// The M for which every line keeps min(x, M), if there is one.
std::optional<double> common_retention(const std::vector<BrokenRamp>& kept) {
  const double retention = kept.front().top();
  const auto is_capped = [&](const BrokenRamp& ramp) {
    return ramp.pieces().size() == 1 && ramp.pieces().front().ramp == Ramp::layer(0, retention);
  };
  return std::ranges::all_of(kept, is_capped) ? std::optional(retention) : std::nullopt;
}

}  // namespace

double even_premium(const Layer& layer) {
  if (!layer.account) return 0;
  const Account& account = *layer.account;
  return account.premium(0) - (account.swings() ? account.commission(0) : account.commission.least());
}

kernels::LayerCosts further_costs(const Layer& layer) {
  if (!layer.account) return {};
  const Account& account = *layer.account;
  const Polyline due = account.premium - account.commission - account.profit_commission;
  kernels::LayerCosts costs{.initial_premium = account.initial_premium, .bonus = account.no_claims_bonus};
  if (const double fixed = due(0) - even_premium(layer);
      std::abs(fixed) > Ramp::least_share * account.premium(0))
    costs.fixed_settlement = fixed;
  for (const Ramp::Rise& stretch : due.stretches())
    costs.settlement.push_back({stretch.from, stretch.to, stretch.width, stretch.slope});
  return costs;
}

bool remembers_the_year(const Layer& layer) {
  return layer.has_aggregate_terms() || layer.has_paid_reinstatements() || further_costs(layer).settles();
}

std::vector<BrokenRamp> kept_ramps(const Cedant& cedant, YearTerms state) {
  Programme programme = cedant.programme;
  for (Layer& layer : programme.layers) {
    const double charged =
        layer.account ? layer.account->initial_premium * layer.reinstatement_premium.steepest() : 0;
    const double open = std::max(layer.annual.steepest() - charged, 0.0);
    if (remembers_the_year(layer))
      layer.annual = state == YearTerms::open && open > 0 ? Ramp::proportion(open) : Ramp();
  }
  return lone_claim_ramps(programme, programme.net(), cedant.portfolio.lines.size());
}

double mean_claims_of_view(const Portfolio& portfolio, const Programme& programme, std::size_t view) {
  const std::vector<EventStream> streams = event_streams(portfolio, programme);
  const std::vector<BrokenRamp> ramps = lone_claim_ramps(programme, view, portfolio.lines.size());
  double sum = 0;
  for (std::size_t line = 0; line < ramps.size(); ++line) {
    if (const double claims = claims_a_year(streams, portfolio, line); claims > 0)
      sum += claims * mean(kept_claims(portfolio.lines[line].severity, ramps[line]));
  }
  return sum;
}

bool Cedant::pays_by_claim() const {
  return std::ranges::none_of(programme.layers, [&](const Layer& layer) {
    return remembers_the_year(layer) || std::ranges::any_of(layer.lines, &CoveredLine::share_by_row) ||
           (layer.has_event_terms() && portfolio.has_joint_claims());
  });
}

double Cedant::drift() const {
  return cover.net_premium - mean_claims_of_view(portfolio, programme, programme.net());
}

double Cedant::moment_limit() const {
  const std::vector<BrokenRamp> kept = kept_far_out(*this, true);
  const std::vector<EventStream> streams = event_streams(portfolio, programme);
  double limit = infinity;
  for (std::size_t line = 0; line < kept.size(); ++line) {
    if (std::isinf(kept[line].top()) && claims_a_year(streams, portfolio, line) > 0)
      limit = std::min(limit, extent(portfolio.lines[line].severity).moment_limit);
  }
  return limit;
}

bool Cedant::can_lose_anything() const {
  if (rules.volatility > 0) return true;
  const std::vector<BrokenRamp> kept = kept_far_out(*this, false);
  return std::ranges::any_of(event_streams(portfolio, programme), [&](const EventStream& stream) {
    return stream.rate() > 0 && std::ranges::any_of(stream.lines, [&](std::size_t line) {
             const Line& own = portfolio.lines[line];
             const double largest = kept[line].top(extent(own.severity).high);
             return own.source != Source::year_table &&
                    (stream.is_poisson() ? largest > 0 : std::isinf(largest));
           });
  });
}

Cedant make_cedant(Portfolio portfolio, Programme programme, const SurplusRules& rules, double premium) {
  for (const Layer& layer : programme.layers) premium -= even_premium(layer);
  Cedant cedant{std::move(portfolio), std::move(programme), rules, {infinity, premium}, {}};
  if (!cedant.pays_by_claim() || !has_plain_sources(cedant)) return cedant;

  Portfolio net = cedant.portfolio;
  const std::vector<BrokenRamp> kept = kept_ramps(cedant, YearTerms::open);
  const std::optional<double> retention = common_retention(kept);
  for (std::size_t line = 0; !retention && line < kept.size(); ++line)
    net.lines[line].severity = kept_claims(net.lines[line].severity, kept[line]);
  cedant.cover.retention = retention.value_or(infinity);
  cedant.process = make_claim_process(net);
  return cedant;
}

Cedant under_cover(Cedant gross, Cover cover) {
  gross.cover = cover;
  if (std::isinf(cover.retention)) return gross;
  Layer& layer = gross.programme.layers.emplace_back(excess_of_loss(cover.retention));
  layer.lines.clear();
  for (const Line& line : gross.portfolio.lines)
    layer.lines.push_back({.annual_total = line.source == Source::annual_total});
  return gross;
}

}  // namespace cramer
