#include "studies/layers/influence.hpp"

namespace cramer {
namespace {

/// The expected reinstatements, in initial premiums.
double mean_reinstated(const ViewFigures& figures) {
  const double premium = figures[Quantity::premium].estimate.value;
  return premium > 0 && premium < infinity ? figures[Quantity::mean].estimate.value / premium - 1 : 0;
}

}  // namespace

std::vector<std::vector<ViewYear>> view_years(const PricedVariant& variant, const kernels::Simd& simd,
                                              PathRange range) {
  const YearModel& model = variant.sampled.model;
  const YearBlock drawn = model.draw(simd, range);
  const std::vector<kernels::YearLosses> dates = model.losses_by_date(simd, drawn);
  const kernels::YearLosses& losses = dates.back();
  std::vector<std::vector<ViewYear>> views;
  std::vector<LossToDate> to_date(dates.size());
  for (std::size_t view = 0; view < variant.figures.size(); ++view) {
    // The kernel leaves out years without claims.
    std::vector<ViewYear>& years = views.emplace_back(range.count, year_with_loss(variant, view, 0));
    const std::optional<Bookkeeper> books = variant.pricing.books(view);
    for (std::size_t i = 0; i < losses.years().size(); ++i) {
      ViewYear& year = years[losses.years()[i]];
      year = {losses.annual(view)[i], losses.reinstated(view)[i], losses.largest_event(view)[i], year.result};
      if (!books || year.loss + year.reinstated == 0) continue;
      for (std::size_t date = 0; date < dates.size(); ++date)
        to_date[date] = {dates[date].annual(view)[i], dates[date].reinstated(view)[i]};
      year.result = (*books)(to_date).result;
    }
  }
  return views;
}

ViewYear year_with_loss(const PricedVariant& variant, std::size_t view, double loss) {
  const Layer* layer = variant.pricing.paid_layer(view);
  const LossToDate year = layer != nullptr ? layer->year_with(loss) : LossToDate{loss, 0};
  const std::optional<Bookkeeper> books = variant.pricing.books(view);
  return {loss, year.reinstated, loss, books ? books->paid_at_once(year).result : 0};
}

Influence influence_of(const PricedVariant& variant, std::size_t view, const Figure& figure) {
  const ViewFigures& figures = variant.figures[view];
  const double mean = figures[Quantity::mean].estimate.value;
  const double sd = figures[Quantity::sd].estimate.value;
  const double on_variance = sd > 0 ? 1 / (2 * sd) : 0;
  // P (1 + E r) = E X + loading, so that dP = (dX + d loading - P dr)/(1 + E r).
  const double part = 1 / (1 + mean_reinstated(figures));
  const auto premium = [&](double slope) {
    return Influence{.on_loss = part,
                     .on_square = part * slope,
                     .on_reinstated = -part * figure.estimate.value,
                     .centre = mean};
  };
  switch (figure.quantity) {
    case Quantity::sd:
      return {.on_square = on_variance, .centre = mean};
    case Quantity::p_positive:
      return {.on_passing = 1};
    case Quantity::p_exhaust:
      return {.on_passing = 1,
              .centre = variant.sampled.views[view].limits.exhaustion * (1 - Histogram::rounding)};
    case Quantity::premium:
      return premium(0);
    case Quantity::variance_premium:
      return premium(variant.pricing.variance_loading.value_or(0));
    case Quantity::deviation_premium:
      return premium(variant.pricing.deviation_loading.value_or(0) * on_variance);
    case Quantity::reinstatement_premium:
      return {.on_loss = 1 - part, .on_reinstated = part * figures[Quantity::premium].estimate.value};
    case Quantity::tail_value_at_risk:
      return {.on_excess = 1 / (1 - figure.level),
              .centre = figures.at(Quantity::value_at_risk, figure.level).estimate.value};
    default:
      return {.on_loss = 1};
  }
}

}  // namespace cramer
