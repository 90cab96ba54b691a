#include "simulate/years/year_model.hpp"

#include <algorithm>

#include "model/sampling/samplers.hpp"
#include "model/treaties/stages.hpp"

namespace cramer {
namespace {

/// Shapes, then scales. The shape is normal, cut at `shape_reach`; the scale is lognormal, to stay positive.
/// Their covariance is that of the maximum likelihood estimates: -scale (1 + shape)/excesses.
std::vector<double> draw_tails(const kernels::Simd& simd, kernels::PathRange years, const Gpd& tail,
                               double excesses) {
  std::vector<double> values(2 * years.count);
  kernels::draw_normals(simd, years, values);
  const double shape = std::max(tail.shape, -0.5);
  for (std::size_t y = 0; y < years.count; ++y) {
    const double z = std::clamp(values[y], -shape_reach, shape_reach);
    const double drawn = tail.shape + z * (1 + shape) / std::sqrt(excesses);
    values[y] = drawn == 0 ? 1e-100 : drawn;
    values[years.count + y] =
        std::log(tail.scale) + (std::sqrt(1 + 2 * shape) * values[years.count + y] - z) / std::sqrt(excesses);
  }
  kernels::apply(simd, kernels::Function::exp, std::span(values).subspan(years.count));
  return values;
}

}  // namespace

double shape_std_error(const Severity& spliced) {
  return (1 + std::max(std::get<Gpd>(spliced.continuous.front().law).shape, -0.5)) /
         std::sqrt(spliced.fitted_excesses);
}

std::vector<YearModel::LineLaw> YearModel::line_laws(const Portfolio& portfolio, const Programme& programme,
                                                     bool ground_up, bool redraw_tails) {
  std::vector<LineLaw> laws;
  for (std::size_t line = 0; line < portfolio.lines.size(); ++line) {
    Severity claim = portfolio.lines[line].severity;
    LineLaw& law = laws.emplace_back();
    // A claim below `floor` reaches no layer, and one above `cap` fills them all, whatever inures.
    double floor = infinity;
    double highest = 0;
    double widths = 0;
    for (const LayerTerms& layer : programme.layers) {
      if (layer.covers[line] == 0) continue;
      floor = std::min(floor, layer.attachment);
      highest = std::max(highest, layer.attachment);
      widths += layer.limit;
    }
    double cap = (highest + widths) * (1 + 1e-9);
    if (redraw_tails && claim.fitted_excesses > 0) {
      law.tail = std::get<Gpd>(claim.continuous.front().law);
      law.excesses = claim.fitted_excesses;
      claim.continuous.front().law = Gpd{0, 1, law.tail->location};
      floor = std::isinf(floor) ? floor : std::min(floor, law.tail->location);
      cap = infinity;
    }
    law.keep = ground_up ? 1 : survival(claim, floor);
    if (law.keep < 1e-200) {
      law = {make_sampler(constant_severity(0)), 0, {}, 0};
    } else {
      law.sampler = law.keep == 1 ? make_sampler(claim) : make_sampler_above(claim, floor, cap);
    }
  }
  return laws;
}

std::vector<double> YearModel::keeps() const {
  std::vector<double> keep(lines_.size());
  std::ranges::transform(lines_, keep.begin(), &LineLaw::keep);
  return keep;
}

YearModel::YearModel(const Portfolio& portfolio, const Programme& programme, bool ground_up,
                     bool redraw_tails)
    : layers_(programme.layers),
      stages_(plan_stages(layers_, portfolio.lines.size())),
      ground_up_(ground_up),
      lines_(line_laws(portfolio, programme, ground_up, redraw_tails)),
      counts_(count_sources(portfolio), keeps()),
      work_per_year_(static_cast<double>(8 * (views() + lines()))) {
  const std::vector<CountSource> sources = count_sources(portfolio);
  for (std::size_t line = 0; line < lines(); ++line) {
    work_per_year_ +=
        lines_[line].keep * mean_claims(sources, line) * (2 + static_cast<double>(views() + lines()) / 4);
  }
}

kernels::YearLosses YearModel::simulate(const kernels::Simd& simd, kernels::PathRange years,
                                        bool by_line) const {
  const std::vector<double> counts = counts_.draw(simd, years.for_purpose(YearPurpose::counts));
  std::vector<std::vector<double>> tails(lines());
  std::vector<kernels::LineClaims> claims(lines());
  for (std::size_t line = 0; line < lines(); ++line) {
    claims[line].sampler = &lines_[line].sampler;
    claims[line].counts = std::span(counts).subspan(line * years.count, years.count);
    if (const std::optional<Gpd>& tail = lines_[line].tail) {
      tails[line] =
          draw_tails(simd, years.for_purpose(YearPurpose::tails, line), *tail, lines_[line].excesses);
      claims[line].threshold = tail->location;
      claims[line].shapes = std::span(tails[line]).first(years.count);
      claims[line].scales = std::span(tails[line]).last(years.count);
    }
  }
  return kernels::simulate_years(simd, {years, claims, layers_, stages_, ground_up_, by_line});
}

}  // namespace cramer
