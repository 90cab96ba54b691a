#include "simulate/years/year_model.hpp"

#include <algorithm>

#include "execution/parallel.hpp"
#include "kernels/sampling/counts.hpp"
#include "model/sampling/samplers.hpp"
#include "simulate/years/programme_plan.hpp"

namespace cramer {
namespace {

/// With fewer claims a year than this in all, none is treated as small: that would save no time, and a year's
/// loss is often one claim, whose exact law then shows.
constexpr double least_claims_to_split = 8;

/// Events rarer than this never come up, and their law cannot be tabulated.
constexpr double least_event_chance = 1e-200;

/// True if the line's count is Poisson, and independent of the other lines'.
bool is_poisson(const std::vector<CountSource>& sources, std::size_t line) {
  return std::ranges::all_of(sources, [&](const CountSource& source) {
    return source.weight(line) == 0 ||
           (source.lines.size() == 1 && std::holds_alternative<Poisson>(source.frequency));
  });
}

}  // namespace

YearModel::LineLaw YearModel::line_law(const Portfolio& portfolio, const std::vector<CountSource>& sources,
                                       std::size_t line, ClaimReach reach, const YearOptions& options) {
  Severity claim = portfolio.lines[line].severity;
  LineLaw law;
  law.shares = std::move(reach.shares);
  if (!options.ground_up) law.shares.resize(law.shares.size() - 2);
  double cap = options.ground_up ? infinity : reach.exhausting;
  if (options.redraw_tails && claim.fitted_excesses > 0) {
    const double location = law.tail.emplace(claim).fitted.location;
    claim.continuous.front().law = Gpd{0, 1, location};
    if (options.ground_up || reach.exhausting > 0) reach.threshold = std::min(reach.threshold, location);
    cap = infinity;
  }
  std::optional<double> floor = reach.threshold;
  if (std::ranges::max(law.shares) > 0) {
    double claims = 0;
    for (const CountSource& source : sources) claims += mean_count(source.frequency);
    if (claims >= least_claims_to_split)
      law.small = plan_small_claims(claim, sources, line,
                                    {reach.threshold, options.crude, options.lowest_largest_level});
    floor = law.small ? std::optional(law.small->law.threshold) : std::nullopt;
  }
  law.event_chance = floor ? survival(claim, *floor) : 1;
  if (law.small && is_poisson(sources, line))
    law.small_counts = make_count_sampler(Poisson{law.small->mean_count});
  if (law.event_chance < least_event_chance) {
    law.event_chance = 0;
    law.events = PieceTable().finish().sampler;
  } else if (floor && law.event_chance < 1) {
    law.events = make_sampler_above(claim, *floor, cap);
  } else {
    law.events =
        portfolio.lines.size() == 1 ? make_sampler(claim) : tabulate(claim, infinity).finish().sampler;
  }
  return law;
}

std::vector<YearModel::LineLaw> YearModel::line_laws(const Portfolio& portfolio, const Programme& programme,
                                                     const YearOptions& options) {
  const std::vector<CountSource> sources = count_sources(portfolio);
  std::vector<LineLaw> laws(portfolio.lines.size());
  for_each_index(laws.size(), [&](std::size_t line) {
    laws[line] = line_law(portfolio, sources, line, claim_reach(programme, line), options);
  });
  return laws;
}

std::vector<double> YearModel::counted_shares() const {
  std::vector<double> shares;
  for (const LineLaw& law : lines_) shares.push_back(law.small && !law.small_counts ? 1 : law.event_chance);
  return shares;
}

YearModel::YearModel(const Portfolio& portfolio, const Programme& programme, const YearOptions& options)
    : plan_(plan_programme(programme, portfolio.lines.size(), options.ground_up)),
      lines_(line_laws(portfolio, programme, options)),
      counts_(count_sources(portfolio), counted_shares()),
      work_per_year_(static_cast<double>(8 * (views() + lines()))) {
  const std::vector<CountSource> sources = count_sources(portfolio);
  for (std::size_t line = 0; line < lines(); ++line) {
    LineLaw& law = lines_[line];
    work_per_year_ +=
        law.event_chance * mean_claims(sources, line) * (2 + static_cast<double>(views() + lines()) / 4);
    if (!law.small) continue;
    const kernels::SmallClaimLaw& small = law.small->law;
    // Few years fall short of an expansion's least count.
    work_per_year_ += small.expansion ? square(small.expansion->least_count) / law.small->mean_count / 2
                                      : law.small->mean_count;
    law.pool = static_cast<std::size_t>(std::ranges::find(pool_shares_, law.shares) - pool_shares_.begin());
    if (law.pool == pool_shares_.size()) pool_shares_.push_back(law.shares);
  }
}

/// Given their number, each claim is an event with the same chance, whatever made that number.
void YearModel::split_counts(const kernels::Simd& simd, YearBlock& block) const {
  const kernels::PathRange years = block.years_;
  const auto split = static_cast<std::size_t>(
      std::ranges::count_if(lines_, [](const LineLaw& law) { return law.small.has_value(); }));
  if (split == 0) return;
  block.small_totals_.resize((2 * pool_shares_.size() + split) * years.count);
  const auto column = [&](std::size_t index) {
    return std::span(block.small_totals_).subspan(index * years.count, years.count);
  };
  for (std::size_t pool = 0; pool < pool_shares_.size(); ++pool)
    block.pools_.push_back({pool_shares_[pool], column(2 * pool), column(2 * pool + 1)});
  std::vector<double> small(years.count);
  const kernels::Buffer<std::uint64_t> words(split * years.count);
  kernels::draw_words(simd, years.for_purpose(YearPurpose::split), words.span());
  for (std::size_t line = 0, next = 0; line < lines(); ++line) {
    const LineLaw& law = lines_[line];
    if (!law.small) continue;
    const std::span<const std::uint64_t> own_words = words.span().subspan(next * years.count, years.count);
    if (law.small_counts) {
      kernels::sample_words(simd, *law.small_counts, own_words, small);
    } else {
      const std::span<double> events = std::span(block.counts_).subspan(line * years.count, years.count);
      std::ranges::copy(events, small.begin());
      kernels::thin_counts(simd, years.for_purpose(YearPurpose::split, 1 + line), law.event_chance, events,
                           own_words);
      std::ranges::transform(small, events, small.begin(), std::minus());
    }
    const std::span<double> sums = column(2 * pool_shares_.size() + next++);
    kernels::sum_small_claims(simd, law.small->law, years.for_purpose(YearPurpose::small_claims, line), small,
                              {sums, column(2 * law.pool), column(2 * law.pool + 1)});
    block.small_sums_[line] = sums;
  }
}

YearBlock YearModel::draw(const kernels::Simd& simd, kernels::PathRange years) const {
  YearBlock block;
  block.years_ = years;
  block.counts_ = counts_.draw(simd, years.for_purpose(YearPurpose::counts));
  block.small_sums_.resize(lines());
  split_counts(simd, block);
  for (std::size_t line = 0; line < lines(); ++line) {
    const LineLaw& law = lines_[line];
    kernels::LineEvents& events = block.lines_.emplace_back();
    events.sampler = &law.events;
    events.counts = std::span(block.counts_).subspan(line * years.count, years.count);
    if (line == 0) {
      block.events_ = events.counts;
    } else {
      block.total_counts_.resize(years.count);
      std::ranges::transform(block.events_, events.counts, block.total_counts_.begin(), std::plus());
      block.events_ = block.total_counts_;
    }
    if (!law.tail) continue;
    const std::span<const double> drawn =
        block.tails_.emplace_back(law.tail->draw(simd, years.for_purpose(YearPurpose::tails, line)));
    events.threshold = law.tail->fitted.location;
    events.shapes = drawn.first(years.count);
    events.scales = drawn.last(years.count);
  }
  return block;
}

kernels::YearLosses YearModel::losses(const kernels::Simd& simd, const YearBlock& block) const {
  return kernels::apply_programme(simd, plan_, block.claims(), false);
}

kernels::YearLosses YearModel::losses_by_line(const kernels::Simd& simd, const YearBlock& block,
                                              std::span<const std::uint64_t> years) const {
  std::vector<double> events(block.events_.size(), kernels::YearClaims::left_out);
  for (const std::uint64_t year : years) events[year] = block.events_[year];
  kernels::YearClaims claims = block.claims();
  claims.events = events;
  kernels::YearLosses losses = kernels::apply_programme(simd, plan_, claims, true);
  for (std::size_t line = 0; line < lines(); ++line) {
    const std::span<const double> sums = block.small_sums(line);
    for (std::size_t view = 0; !sums.empty() && view < views(); ++view) {
      const double share = lines_[line].shares[view];
      const std::span<double> own = losses.of_line(view, line);
      for (std::size_t i = 0; share > 0 && i < losses.years().size(); ++i)
        own[i] += share * sums[losses.years()[i]];
    }
  }
  return losses;
}

}  // namespace cramer
