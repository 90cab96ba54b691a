#include "studies/layers/differences.hpp"

#include <algorithm>

#include "model/treaties/layer_gap.hpp"
#include "simulate/tallies/quantile_pair.hpp"
#include "studies/layers/influence.hpp"

namespace cramer {
namespace {

/// How far the change of terms can move a view's loss in a year.
struct Reach {
  double rare =
      infinity;  ///< In a rare year. It is 0 if the view is untouched, and infinite if there is no telling.
  double moment_limit = 0;
};

/// A view that both variants have.
struct ViewPair {
  std::size_t first;
  std::size_t other;
  Reach reach;
  bool sees_catalogue;
};

struct DifferenceSums {
  SkewedSums differences;
  // With a catalogue, each year has a partner: the next path that replays the same year of it.
  MeanSums partners;
  MeanSums products;
};

/// A figure with an influence function.
struct SmoothFigure {
  FigureName name;
  ViewPair views;
  Estimate first;
  Estimate other;
  Influence on_first;
  Influence on_other;

  [[nodiscard]] double difference(const ViewYear& of_first, const ViewYear& of_other) const {
    return on_other(of_other) - on_first(of_first);
  }
};

struct QuantileFigure {
  FigureName name;
  ViewPair views;
  double ViewYear::* loss;
  QuantilePair pair;  ///< The other variant's, then the first's.
};

/// The gross loss is untouched by any terms, a layer by those of its own stage and above, and the net moves
/// as far as the changed layers do.
Reach reach_of(const PricedVariant& first, const PricedVariant& other, std::size_t view) {
  const Programme& a = first.pricing.programme;
  const Programme& b = other.pricing.programme;
  if (first.pricing.alongside != other.pricing.alongside || a.claim_factors != b.claim_factors) return {};
  Reach reach{0, infinity};
  if (view == a.gross()) return reach;
  if (!std::ranges::equal(a.layers, b.layers, {}, &Layer::name, &Layer::name)) return {};
  for (std::size_t layer = 0; layer < a.layers.size(); ++layer) {
    const bool matters =
        layer == view || a.inures_to(a.layers[layer], view) || b.inures_to(b.layers[layer], view);
    if (!matters || pay_alike(a.layers[layer], b.layers[layer])) continue;
    double rare = 0;
    for (const Sampled* sampled : {&first.sampled, &other.sampled}) {
      const ViewLimits& limits = sampled->views[layer].limits;
      rare = std::max(rare, sampled->samples[layer].rare_loss(limits));
      reach.moment_limit = std::min(reach.moment_limit, limits.moment_limit);
    }
    // Layers that have never paid are still not the same.
    reach.rare += std::max(greatest_gap(a.layers[layer], b.layers[layer], rare), 1e-300);
  }
  return reach;
}

/// An untouched view's figures differ only by rounding, unless the figure itself is defined otherwise.
bool is_untouched(const ViewPair& views, double first, double other) {
  return views.reach.rare == 0 && std::abs(other - first) <= 1e-11 * std::abs(first);
}

/// Its sums are those of the smooth figures, then those of the quantiles.
class PairedPass {
 public:
  PairedPass(const PricedVariant& first, const PricedVariant& other)
      : first_(first), other_(other), years_(first.sampled.samples.front().moments.years) {
    for (std::size_t view = 0; view < first.figures.size(); ++view) {
      const auto match = std::ranges::find(other.figures, first.figures[view].name, &ViewFigures::name);
      if (match == other.figures.end()) continue;
      const auto position = static_cast<std::size_t>(match - other.figures.begin());
      add_view({view, position, reach_of(first, other, view),
                first.sampled.views[view].sees_catalogue || other.sampled.views[position].sees_catalogue});
    }
    for (const PricedVariant* variant : {&other, &first}) {
      if (const Catalogue* catalogue = variant->sampled.model.catalogue();
          catalogue != nullptr && years_ > static_cast<double>(catalogue->years))
        period_ = catalogue->years;
    }
  }

  [[nodiscard]] std::size_t sums() const {
    return quantiles_at() + quantiles_.size() * sums_in<QuantilePair::Counts>;
  }

  [[nodiscard]] double work_per_year() const {
    return (period_ > 0 ? 2 : 1) *
           (first_.sampled.model.work_per_year() + other_.sampled.model.work_per_year() +
            static_cast<double>(2 * smooth_.size() + quantiles_.size()));
  }

  void add(const Block& block) const {
    const Years years = draw(block.simd, block.range);
    const Years partners =
        period_ > 0 ? draw(block.simd, {block.range.key, block.range.first + period_, block.range.count})
                    : Years();
    for (std::size_t k = 0; k < smooth_.size(); ++k) {
      const SmoothFigure& figure = smooth_[k];
      const auto difference = [&](const Years& all, std::size_t year) {
        return figure.difference(all.first[figure.views.first][year], all.other[figure.views.other][year]);
      };
      DifferenceSums own;
      for (std::size_t year = 0; year < block.range.count; ++year) {
        const double value = difference(years, year);
        accumulate(own.differences, SkewedSums::of(value));
        if (period_ == 0) continue;
        const double partner = difference(partners, year);
        accumulate(own.partners, MeanSums::of(partner));
        accumulate(own.products, MeanSums::of(value * partner));
      }
      add_record(block.sums, own, k);
    }
    for (std::size_t k = 0; k < quantiles_.size(); ++k) {
      const auto& [name, views, loss, pair] = quantiles_[k];
      QuantilePair::Counts own;
      for (std::size_t year = 0; year < block.range.count; ++year)
        accumulate(own,
                   pair.count(years.other[views.other][year].*loss, years.first[views.first][year].*loss));
      add_record(block.sums.subspan(quantiles_at()), own, k);
    }
  }

  [[nodiscard]] std::vector<PairedDifference> estimates(std::span<const double> sums) const {
    std::vector<PairedDifference> found = untouched_;
    double reach = 0;
    for (std::size_t k = 0; k < smooth_.size(); ++k) {
      SmoothFigure figure = smooth_[k];
      const auto own = read_record<DifferenceSums>(sums, k);
      // A view's mean comes first.
      if (std::isinf(figure.views.reach.rare) && figure.name.quantity == name_of(Quantity::mean))
        reach = measured_reach(figure.views, own);
      if (std::isinf(figure.views.reach.rare)) figure.views.reach.rare = reach;
      found.push_back({0, figure.name, estimate(figure, own)});
    }
    for (std::size_t k = 0; k < quantiles_.size(); ++k)
      found.push_back({0, quantiles_[k].name,
                       quantiles_[k].pair.difference(
                           read_record<QuantilePair::Counts>(sums.subspan(quantiles_at()), k))});
    return found;
  }

 private:
  struct Years {
    std::vector<std::vector<ViewYear>> first;
    std::vector<std::vector<ViewYear>> other;
  };

  [[nodiscard]] std::size_t quantiles_at() const { return smooth_.size() * sums_in<DifferenceSums>; }

  [[nodiscard]] Years draw(const kernels::Simd& simd, PathRange range) const {
    return {view_years(first_, simd, range),
            view_years(other_, simd, {other_.pricing.simulation.effort.key, range.first, range.count})};
  }

  void add_view(const ViewPair& views) {
    const ViewFigures& first = first_.figures[views.first];
    const ViewFigures& other = other_.figures[views.other];
    for (const auto table : {&ViewFigures::losses, &ViewFigures::exceedance}) {
      for (const Figure& figure : first.*table) {
        const FigureName name{first.name, std::string(name_of(figure.quantity)), figure.level};
        const auto match = std::ranges::find_if(other.*table, [&](const Figure& own) {
          return name == FigureName{first.name, std::string(name_of(own.quantity)), own.level};
        });
        if (match != (other.*table).end() && figure.quantity != Quantity::largest_claim)
          add_figure(name, views, figure, *match);
      }
    }
    if (first.result && other.result)
      smooth_.push_back(
          {{first.name, "result"}, views, *first.result, *other.result, {.on_result = 1}, {.on_result = 1}});
  }

  void add_figure(const FigureName& name, const ViewPair& views, const Figure& first, const Figure& other) {
    const bool by_event = first.quantity == Quantity::largest_event;
    const auto tail = by_event ? &ViewSample::largest_event : &ViewSample::annual;
    const bool by_period = by_event || first.quantity == Quantity::annual;
    if (is_untouched(views, first.estimate.value, other.estimate.value)) {
      untouched_.push_back({0, name, Estimate::exact(0)});
    } else if (by_period || first.quantity == Quantity::value_at_risk) {
      quantiles_.push_back(
          {name,
           views,
           by_event ? &ViewYear::largest_event : &ViewYear::loss,
           {by_period ? 1 - 1 / first.level : first.level, other_.sampled.samples[views.other].*tail,
            first_.sampled.samples[views.first].*tail}});
    } else {
      smooth_.push_back({name, views, first.estimate, other.estimate,
                         influence_of(first_, views.first, first), influence_of(other_, views.other, other)});
    }
  }

  /// m paths that replay one year of a catalogue, with the correlation ρ, have 1 + (m - 1) ρ times the
  /// variance of independent ones. A measured ρ is raised by its standard error.
  [[nodiscard]] double design_effect(const SmoothFigure& figure, const DifferenceSums& sums) const {
    const double mean = sums.differences.values / years_;
    const double variance = sums.differences.squares / years_ - square(mean);
    if (period_ == 0 || !figure.views.sees_catalogue || !(variance > 0)) return 1;
    const Estimate product = sums.products.mean(years_);
    const double correlation =
        (product.value + product.std_error - mean * sums.partners.values / years_) / variance;
    return 1 + (years_ / static_cast<double>(period_) - 1) * std::clamp(correlation, 0.0, 1.0);
  }

  /// Where the losses themselves differ: twice the share of a rare loss by which the years seen differ, and
  /// at least the gap between the variants' own rare losses.
  [[nodiscard]] double measured_reach(const ViewPair& views, const DifferenceSums& of_mean) const {
    constexpr double least_share = 0.02;
    const ViewSample& first = first_.sampled.samples[views.first];
    const double of_first = first.rare_loss(first_.sampled.views[views.first].limits);
    const double of_other =
        other_.sampled.samples[views.other].rare_loss(other_.sampled.views[views.other].limits);
    const double share =
        2 * of_mean.differences.mean(years_).std_error * std::sqrt(years_ / first.moments.variance());
    return std::max(std::abs(of_first - of_other),
                    (share < 1 ? std::max(share, least_share) : 1) * std::max(of_first, of_other));
  }

  /// The most by which a year that the sample lacks could set the two apart: one variant has its rare loss,
  /// and the other as much less as the change can reach.
  [[nodiscard]] double rare_difference(const SmoothFigure& figure, double usual) const {
    const ViewPair& views = figure.views;
    const ViewLimits& first_limits = first_.sampled.views[views.first].limits;
    const ViewLimits& other_limits = other_.sampled.views[views.other].limits;
    const double of_first = first_.sampled.samples[views.first].rare_loss(first_limits);
    const double of_other = other_.sampled.samples[views.other].rare_loss(other_limits);
    const auto apart = [&](double first, double other) {
      return std::abs(figure.difference(
                          year_with_loss(first_, views.first, std::clamp(first, 0.0, first_limits.annual)),
                          year_with_loss(other_, views.other, std::clamp(other, 0.0, other_limits.annual))) -
                      usual);
    };
    const double flips = views.reach.rare > 0 ? figure.on_first.on_passing : 0;
    return std::max(
        {apart(of_first, of_first - views.reach.rare), apart(of_other - views.reach.rare, of_other), flips});
  }

  [[nodiscard]] Estimate estimate(const SmoothFigure& figure, const DifferenceSums& sums) const {
    const double value = figure.other.value - figure.first.value;
    // A loss without a variance can still differ by one that has it.
    const bool tamed = figure.on_first.on_square == 0 && figure.views.reach.moment_limit > 2;
    if (!std::isfinite(value) || (std::isnan(figure.first.std_error + figure.other.std_error) && !tamed))
      return {.value = value};
    if (figure.first.ci_low == figure.first.ci_high && figure.other.ci_low == figure.other.ci_high)
      return Estimate::exact(value);
    const double effect = design_effect(figure, sums);
    Estimate difference = sums.differences.mean(years_, 0, effect).moved_to(value);
    const double step = rare_difference(figure, sums.differences.values / years_) * effect / years_;
    // Its sign is not known, so both ends make room for it.
    if (Estimate lower = difference;
        allow_for_rare_values(lower, -step) && allow_for_rare_values(difference, step))
      difference.ci_low = lower.ci_low;
    return difference;
  }

  const PricedVariant& first_;
  const PricedVariant& other_;
  double years_;
  std::uint64_t period_ = 0;  ///< The years of a catalogue that is replayed more than once.
  std::vector<PairedDifference> untouched_;
  std::vector<SmoothFigure> smooth_;
  std::vector<QuantileFigure> quantiles_;
};

}  // namespace

std::vector<PairedDifference> pair_years(const PricedVariant& first, const PricedVariant& other,
                                         Scheduler& scheduler) {
  const double years = first.sampled.samples.front().moments.years;
  if (scheduler.interrupted() || other.sampled.samples.front().moments.years != years) return {};
  const PairedPass pass(first, other);
  if (pass.sums() == 0) return pass.estimates({});
  const YearModel& coarser =
      (first.sampled.model.group() > other.sampled.model.group() ? first : other).sampled.model;
  const std::optional<Tally> tally = coarser.run_again(
      scheduler,
      {"differences", first.pricing.simulation.effort.key, years, pass.work_per_year(), pass.sums()},
      [&](const Block& block) { pass.add(block); });
  return tally ? pass.estimates(tally->sums) : std::vector<PairedDifference>();
}

}  // namespace cramer
