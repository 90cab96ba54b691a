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

std::vector<const Programme*> all_dates(const Programme& programme, const YearOptions& options) {
  std::vector<const Programme*> programmes{&programme};
  for (const Programme& earlier : options.earlier) programmes.push_back(&earlier);
  return programmes;
}

/// What any of the programmes can tell apart, with the shares of the simulated views of each in turn.
ClaimReach joint_reach(const std::vector<const Programme*>& programmes, std::size_t line, bool ground_up) {
  ClaimReach all;
  for (const Programme* programme : programmes) {
    const ClaimReach own = claim_reach(*programme, line);
    all.threshold = std::min(all.threshold, own.threshold);
    all.exhausting = std::max(all.exhausting, own.exhausting);
    all.shares.insert(all.shares.end(), own.shares.begin(), own.shares.end() - (ground_up ? 0 : 2));
  }
  return all;
}

/// Above its threshold the result is standard exponential, and each year stretches that into its own tail.
Severity with_standard_tail(Severity spliced) {
  spliced.continuous.front().law = Gpd{0, 1, RedrawnTail(spliced).fitted.location};
  return spliced;
}

void stretch_listed_tails(kernels::ListedClaims& listed, std::span<const kernels::LineEvents> lines) {
  for (std::size_t year = 0; year + 1 < listed.starts.size(); ++year) {
    for (std::size_t at = listed.starts[year]; at < listed.starts[year + 1]; ++at) {
      double& amount = listed.claims[at].amount;
      const kernels::LineEvents& line = lines[listed.claims[at].line];
      if (!line.shapes.empty() && amount > line.threshold)
        amount = std::min(
            at_depth(Gpd{line.shapes[year], line.scales[year], line.threshold}, amount - line.threshold),
            1e300);
    }
  }
}

}  // namespace

YearModel::LineLaw YearModel::line_law(const Portfolio& portfolio, const std::vector<CountSource>& sources,
                                       std::size_t line, ClaimReach reach, const YearOptions& options) {
  Severity claim = portfolio.lines[line].severity;
  LineLaw law;
  law.shares = std::move(reach.shares);

  double cap = options.ground_up ? infinity : reach.exhausting;
  if (options.redraw_tails && claim.fitted_excesses > 0) {
    const double location = law.tail.emplace(claim).fitted.location;
    claim = with_standard_tail(claim);
    if (options.ground_up || reach.exhausting > 0) reach.threshold = std::min(reach.threshold, location);
    cap = infinity;
  }
  if (const bool total = portfolio.lines[line].source == Source::annual_total;
      total || mean_claims(sources, line) == 0) {
    if (total && mean_claims(sources, line) > 0) law.total = make_sampler(claim);
    law.event_chance = 0;
    law.events = PieceTable().finish().sampler;
    return law;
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

std::vector<YearModel::LineLaw> YearModel::line_laws(const Portfolio& portfolio,
                                                     const std::vector<CountSource>& sources,
                                                     const Programmes& programmes,
                                                     const YearOptions& options) {
  std::vector<LineLaw> laws(portfolio.lines.size());
  for_each_index(laws.size(), [&](std::size_t line) {
    laws[line] =
        line_law(portfolio, sources, line, joint_reach(programmes, line, options.ground_up), options);
  });
  return laws;
}

std::vector<double> YearModel::counted_shares() const {
  std::vector<double> shares;
  for (const LineLaw& law : lines_) shares.push_back(law.small && !law.small_counts ? 1 : law.event_chance);
  return shares;
}

YearModel::YearModel(const Portfolio& portfolio, const Programme& programme, const YearOptions& options)
    : YearModel(all_dates(programme, options), portfolio, options) {}

YearModel::YearModel(const Programmes& programmes, const Portfolio& portfolio, const YearOptions& options)
    : YearModel(programmes, ListedSources(portfolio, programmes, options.crude), options) {}

YearModel::YearModel(const Programmes& programmes, ListedSources sources, const YearOptions& options)
    : sources_(count_sources(sources.rest)),
      lines_(line_laws(sources.rest, sources_, programmes, options)),
      counts_(sources_, counted_shares()) {
  for (const Programme* programme : programmes)
    plans_.push_back(plan_programme(*programme, lines(), options.ground_up, !sources.empty()));
  work_per_year_ = static_cast<double>(8 * (views() + lines()));
  const double work_per_event = 2 + static_cast<double>(views() + lines()) / 4;
  for (std::size_t line = 0; line < lines(); ++line) {
    LineLaw& law = lines_[line];
    work_per_year_ += law.event_chance * mean_claims(sources_, line) * work_per_event;
    if (law.tail) sources.rest.lines[line].severity = with_standard_tail(sources.rest.lines[line].severity);
    if (!law.is_pooled()) continue;
    law.pool = static_cast<std::size_t>(std::ranges::find(pool_shares_, law.shares) - pool_shares_.begin());
    if (law.pool == pool_shares_.size()) pool_shares_.push_back(law.shares);
    if (!law.small) continue;
    const kernels::SmallClaimLaw& small = law.small->law;
    // Few years fall short of an expansion's least count.
    work_per_year_ += small.expansion ? square(small.expansion->least_count) / law.small->mean_count / 2
                                      : law.small->mean_count;
  }
  if (!sources.empty())
    work_per_year_ += lister_.emplace(std::move(sources)).claims_per_year() * (10 + work_per_event);
}

/// Given their number, each claim is an event with the same chance, whatever made that number.
void YearModel::split_counts(const kernels::Simd& simd, YearBlock& block) const {
  const kernels::PathRange years = block.years_;
  const auto split = static_cast<std::size_t>(std::ranges::count_if(lines_, &LineLaw::is_pooled));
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
    if (!law.is_pooled()) continue;
    const std::span<const std::uint64_t> own_words = words.span().subspan(next * years.count, years.count);
    const std::span<double> sums = column(2 * pool_shares_.size() + next++);
    block.small_sums_[line] = sums;
    if (law.total) {
      kernels::sample_words(simd, *law.total, own_words, sums);
      const std::span<double> pooled = column(2 * law.pool);
      for (std::size_t y = 0; y < years.count; ++y) pooled[y] += sums[y] = std::min(sums[y], 1e300);
    }
    if (!law.small) continue;
    if (law.small_counts) {
      kernels::sample_words(simd, *law.small_counts, own_words, small);
    } else {
      const std::span<double> events = std::span(block.counts_).subspan(line * years.count, years.count);
      std::ranges::copy(events, small.begin());
      kernels::thin_counts(simd, years.for_purpose(YearPurpose::split, 1 + line), law.event_chance, events,
                           own_words);
      std::ranges::transform(small, events, small.begin(), std::minus());
    }
    kernels::sum_small_claims(simd, law.small->law, years.for_purpose(YearPurpose::small_claims, line), small,
                              {sums, column(2 * law.pool), column(2 * law.pool + 1)});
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
  if (!lister_) return block;
  block.listed_ = lister_->list(simd, years.for_purpose(YearPurpose::listed));
  if (!block.tails_.empty()) stretch_listed_tails(*block.listed_, block.lines_);
  return block;
}

kernels::YearLosses YearModel::losses(const kernels::Simd& simd, const YearBlock& block) const {
  return kernels::apply_programme(simd, plans_.front(), block.claims(), false);
}

kernels::YearLosses YearModel::earlier_losses(const kernels::Simd& simd, const YearBlock& block,
                                              std::size_t date) const {
  std::vector<kernels::SmallPool> pools = block.pools_;
  for (kernels::SmallPool& pool : pools) pool.shares = pool.shares.subspan((1 + date) * views());
  kernels::YearClaims claims = block.claims();
  claims.pools = pools;
  return kernels::apply_programme(simd, plans_[1 + date], claims, false);
}

kernels::YearLosses YearModel::losses_by_line(const kernels::Simd& simd, const YearBlock& block,
                                              std::span<const std::uint64_t> years) const {
  std::vector<double> events(block.events_.size(), kernels::YearClaims::left_out);
  for (const std::uint64_t year : years) events[year] = block.events_[year];
  kernels::YearClaims claims = block.claims();
  claims.events = events;
  kernels::YearLosses losses = kernels::apply_programme(simd, plans_.front(), claims, true);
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
