#include "model/treaties/programme.hpp"

#include <algorithm>
#include <map>

#include "model/treaties/stages.hpp"

namespace cramer {
namespace {

using Stages = std::map<std::uint64_t, std::vector<std::size_t>>;

/// The layers on a line, by stage.
Stages stages_on(const Programme& programme, std::size_t line) {
  Stages stages;
  for (std::size_t j = 0; j < programme.layers.size(); ++j) {
    if (programme.layers[j].covers[line] > 0) stages[programme.layers[j].stage].push_back(j);
  }
  return stages;
}

Ramp::Slice per_claim_slice(const LayerTerms& layer) { return {layer.attachment, layer.limit, layer.share}; }
Ramp::Slice annual_slice(const LayerTerms& layer) {
  return {layer.aggregate_deductible, layer.aggregate_limit, layer.share};
}

bool holds(Ramp::Slice slice, double x) {
  return slice.attachment <= x && x < (slice.attachment + slice.limit) * (1 - 1e-12);
}

/// The most of one unit of loss that these layers can take together. Those with the same claims stack along
/// the year's total, like a tower of stop losses; any others may all be open at once.
double largest_share(const Programme& programme, std::vector<std::size_t> layers) {
  double sum = 0;
  while (!layers.empty()) {
    const LayerTerms& first = programme.layers[layers.front()];
    const auto group = std::ranges::partition(
        layers, [&](std::size_t j) { return !same_subject(programme.layers[j], first); });
    double most = 0;
    for (const std::size_t at : group) {
      double open = 0;
      for (const std::size_t j : group)
        open += holds(annual_slice(programme.layers[j]), programme.layers[at].aggregate_deductible)
                    ? programme.layers[j].share
                    : 0;
      most = std::max(most, open);
    }
    sum += most;
    layers.erase(group.begin(), group.end());
  }
  return sum;
}

/// What is left of a line's claim after the stages below `stage`, leaving out layers that `skip` picks.
template <class Skip>
Ramp subject_of(const Programme& programme, std::size_t line, std::uint64_t stage, Skip skip) {
  Ramp subject = Ramp::identity();
  for (const auto& [number, layers] : stages_on(programme, line)) {
    std::vector<Ramp::Slice> slices;
    for (const std::size_t j : layers) {
      if (number < stage && !skip(programme.layers[j]))
        slices.push_back(per_claim_slice(programme.layers[j]));
    }
    subject = subject.retained(slices);
  }
  return subject;
}

std::uint64_t stage_of(const Programme& programme, std::size_t view) {
  if (view < programme.gross()) return programme.layers[view].stage;
  return view == programme.gross() ? 0 : ~std::uint64_t{0};
}

template <class Skip>
Ramp per_claim_ramp(const Programme& programme, std::size_t view, std::size_t line, Skip skip) {
  if (view >= programme.gross()) return subject_of(programme, line, stage_of(programme, view), skip);
  const LayerTerms& layer = programme.layers[view];
  return layer.covers[line] > 0
             ? subject_of(programme, line, layer.stage, skip).ceded({layer.attachment, layer.limit, 1})
             : Ramp();
}

bool is_stop_loss(const LayerTerms& layer) {
  return layer.attachment == 0 && std::isinf(layer.limit) && std::ranges::count(layer.covers, 0.0) == 0;
}

}  // namespace

std::string Programme::view_name(std::size_t view) const {
  if (view < gross()) return names[view];
  return view == gross() ? "gross" : "net";
}

std::vector<Alternatives> find_alternatives(const Programme& programme, std::size_t lines) {
  const auto on_line = [&](std::size_t line) -> std::vector<std::size_t> {
    for (const auto& [stage, layers] : stages_on(programme, line)) {
      for (const std::size_t at : layers) {
        std::vector<std::size_t> open;
        std::ranges::copy_if(layers, std::back_inserter(open), [&](std::size_t j) {
          return holds(per_claim_slice(programme.layers[j]), programme.layers[at].attachment);
        });
        if (largest_share(programme, open) > 1 + 1e-9) return open;
      }
    }
    return {};
  };
  std::vector<Alternatives> found;
  for (std::size_t line = 0; line < lines; ++line) {
    if (std::vector<std::size_t> layers = on_line(line); !layers.empty())
      found.push_back({std::move(layers), line});
  }
  return found;
}

std::optional<ViewFormula> view_formula(const Programme& programme, std::size_t view, std::size_t lines) {
  // Stages made of stop losses alone, on top of all others, act on the year's total.
  std::uint64_t first_annual = stage_of(programme, view);
  for (const LayerTerms& layer : programme.layers) {
    const bool shared =
        view >= programme.gross() ||
        std::ranges::mismatch(layer.covers, programme.layers[view].covers, [](double a, double b) {
          return a * b == 0;
        }).in1 != layer.covers.end();
    if (shared && layer.has_aggregate_terms()) first_annual = std::min(first_annual, layer.stage);
  }
  std::map<std::uint64_t, std::vector<Ramp::Slice>> annual_stages;
  for (const LayerTerms& layer : programme.layers) {
    if (layer.stage < first_annual || layer.stage >= stage_of(programme, view)) continue;
    if (!is_stop_loss(layer) || (view < programme.gross() && !is_stop_loss(programme.layers[view])))
      return std::nullopt;
    annual_stages[layer.stage].push_back(annual_slice(layer));
  }
  ViewFormula formula{{}, Ramp::identity()};
  for (const auto& entry : annual_stages) formula.annual = formula.annual.retained(entry.second);
  if (view < programme.gross()) formula.annual = formula.annual.ceded(annual_slice(programme.layers[view]));
  for (std::size_t line = 0; line < lines; ++line) {
    formula.per_claim.push_back(per_claim_ramp(
        programme, view, line, [&](const LayerTerms& layer) { return layer.stage >= first_annual; }));
  }
  return formula;
}

std::vector<Ramp> lone_claim_ramps(const Programme& whole, std::size_t view, std::size_t lines) {
  Programme programme{{}, whole.layers};
  for (LayerTerms& layer : programme.layers) {
    layer.attachment += layer.aggregate_deductible;
    layer.limit = std::clamp(layer.limit - layer.aggregate_deductible, 0.0, layer.aggregate_limit);
  }
  const double share = view < programme.gross() ? programme.layers[view].share : 1;
  std::vector<Ramp> ramps;
  for (std::size_t line = 0; line < lines; ++line) {
    ramps.push_back(per_claim_ramp(programme, view, line, [](const LayerTerms&) {
                      return false;
                    }).ceded({0, infinity, share}));
  }
  return ramps;
}

std::vector<double> total_loss_atoms(const Programme& programme, std::size_t view) {
  constexpr int most_total_losses = 500;
  std::vector<double> atoms;
  if (view >= programme.gross()) return atoms;
  const LayerTerms& layer = programme.layers[view];
  for (int losses = 1; losses <= most_total_losses; ++losses) {
    const double used = losses * layer.limit - layer.aggregate_deductible;
    if (used > 0 && used < layer.aggregate_limit) atoms.push_back(used * layer.share);
  }
  return atoms;
}

ViewLimits view_limits(const Programme& programme, std::size_t view, const Portfolio& portfolio) {
  const std::vector<CountSource> sources = count_sources(portfolio);
  const bool is_layer = view < programme.gross();
  const double share = is_layer ? programme.layers[view].share : 1;
  ViewLimits limits{.annual = 0, .per_claim = 0};
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    double most_claims = 0;
    for (const CountSource& source : sources)
      most_claims += source.weight(line) > 0 ? largest_count(source.frequency) : 0;
    if (most_claims == 0) continue;
    // A layer with aggregate terms may take nothing, but one without an aggregate limit does cut off the
    // tail.
    const Extent claim = extent(portfolio.lines[line].severity);
    const double largest = share * per_claim_ramp(programme, view, line, [](const LayerTerms& layer) {
                             return layer.has_aggregate_terms();
                           })(claim.high);
    const Ramp far = per_claim_ramp(
        programme, view, line, [](const LayerTerms& layer) { return std::isfinite(layer.aggregate_limit); });
    limits.per_claim = std::max(limits.per_claim, largest);
    if (largest > 0) limits.annual += most_claims * largest;
    if (std::isinf(far.top())) limits.moment_limit = std::min(limits.moment_limit, claim.moment_limit);
  }
  if (!is_layer) return limits;
  const LayerTerms& layer = programme.layers[view];
  limits.exhaustion = share * layer.aggregate_limit;
  limits.annual = std::clamp(limits.annual - share * layer.aggregate_deductible, 0.0, limits.exhaustion);
  limits.per_claim = std::min(limits.per_claim, limits.annual);
  if (std::isfinite(limits.exhaustion)) limits.moment_limit = infinity;
  return limits;
}

}  // namespace cramer
