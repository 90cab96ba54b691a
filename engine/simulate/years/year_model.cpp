#include "simulate/years/year_model.hpp"

#include <algorithm>

#include "execution/parallel.hpp"
#include "kernels/sampling/counts.hpp"
#include "simulate/years/programme_plan.hpp"

namespace cramer {
namespace {

/// The programme, its earlier dates, and then those alongside.
std::vector<const Programme*> all_programmes(const Programme& programme, const YearOptions& options) {
  std::vector<const Programme*> programmes{&programme};
  for (const Programme& earlier : options.earlier) programmes.push_back(&earlier);
  for (const Programme& other : options.alongside) programmes.push_back(&other);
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

bool has_sums(const LineLaw& law) { return law.small || law.total; }

std::vector<LineLaw> line_laws(const Portfolio& portfolio, const std::vector<CountSource>& sources,
                               const std::vector<const Programme*>& programmes, const YearOptions& options) {
  std::vector<LineLaw> laws(portfolio.lines.size());
  for_each_index(laws.size(), [&](std::size_t line) {
    laws[line] =
        line_law(portfolio, sources, line, joint_reach(programmes, line, options.ground_up), options);
  });
  return laws;
}

/// Of the counts that no copula decides.
CountDrawer free_counts(Portfolio portfolio, const std::vector<LineLaw>& laws) {
  for (const Copula& copula : portfolio.copulas) {
    for (const std::size_t line : copula.lines) portfolio.lines[line].frequency = Poisson{0};
  }
  std::vector<double> shares(laws.size());
  std::ranges::transform(laws, shares.begin(), &LineLaw::counted_share);
  std::vector<CountSource> sources = count_sources(portfolio);
  std::erase_if(sources, [&](const CountSource& source) {
    return portfolio.copula_of(source.lines.front()) != nullptr && mean_count(source.frequency) == 0;
  });
  return {sources, std::move(shares)};
}

}  // namespace

YearModel::YearModel(const Portfolio& portfolio, const Programme& programme, const YearOptions& options)
    : YearModel(all_programmes(programme, options), portfolio, options) {}

YearModel::YearModel(const Programmes& programmes, const Portfolio& portfolio, const YearOptions& options)
    : YearModel(programmes, ListedSources(portfolio, programmes, options.crude), options) {}

YearModel::YearModel(const Programmes& programmes, ListedSources sources, const YearOptions& options)
    : sources_(count_sources(sources.rest)),
      lines_(line_laws(sources.rest, sources_, programmes, options)),
      counts_(free_counts(sources.rest, lines_)) {
  for (const Programme* programme : std::span(programmes).first(1 + options.earlier.size()))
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
  if (!sources.rest.copulas.empty())
    work_per_year_ *= 1.5;  // Between the cost for counts and that for totals.
  for (const Copula& copula : sources.rest.copulas) {
    if (copula.joins == Joins::counts) {
      joined_counts_.emplace_back(copula, sources.rest);
    } else {
      group_ = JoinedTotals::group_for(sources.rest, options.rarest_level);
      joined_totals_.emplace_back(copula, sources.rest, lines_, group_);
    }
  }
  sources.resampled = options.resampled;
  if (!sources.empty())
    work_per_year_ += lister_.emplace(std::move(sources)).claims_per_year() * (10 + work_per_event);
}

/// The columns of each pool's sums and largest claims come first, and then each line's sums.
void YearModel::lay_out(YearBlock& block) const {
  const std::size_t years = block.years_.count;
  const auto summed = static_cast<std::size_t>(std::ranges::count_if(lines_, has_sums));
  block.small_totals_.resize((2 * pool_shares_.size() + summed) * years);
  const auto column = [&](std::size_t index) {
    return std::span(block.small_totals_).subspan(index * years, years);
  };
  for (std::size_t pool = 0; pool < pool_shares_.size(); ++pool)
    block.pools_.push_back({pool_shares_[pool], column(2 * pool), column(2 * pool + 1)});
  block.small_.resize(lines());
  block.lines_.resize(lines());
  block.joined_.resize(lines());
  for (std::size_t line = 0, next = 2 * pool_shares_.size(); line < lines(); ++line) {
    const LineLaw& law = lines_[line];
    if (has_sums(law)) block.small_[line].sums = column(next++);
    if (!law.is_pooled()) continue;
    block.small_[line].pooled_sums = column(2 * law.pool);
    block.small_[line].pooled_largest = column(2 * law.pool + 1);
  }
}

void YearModel::join_counts(const kernels::Simd& simd, YearBlock& block) const {
  const std::size_t years = block.years_.count;
  for (const JoinedCounts& copula : joined_counts_) {
    const kernels::PathRange own = block.years_.for_purpose(YearPurpose::scores, copula.lines().front());
    const std::span<const double> drawn = block.kept_.emplace_back(copula.draw(simd, own));
    for (std::size_t k = 0; k < copula.lines().size(); ++k) {
      const std::size_t line = copula.lines()[k];
      block.joined_[line] = drawn.subspan(k * years, years);
      std::vector<double> counted(block.joined_[line].begin(), block.joined_[line].end());
      if (const double share = lines_[line].counted_share(); share < 1)
        kernels::thin_counts(simd, own.for_purpose(0, k), share, counted);
      std::ranges::transform(block.counts(line), counted, block.counts(line).begin(), std::plus());
    }
  }
}

void YearModel::join_totals(const kernels::Simd& simd, YearBlock& block) const {
  for (const JoinedTotals& copula : joined_totals_) {
    std::vector<PickedYears> picked;
    for (const std::size_t line : copula.lines()) {
      const std::span<double> totals = block.totals_.emplace_back(block.years_.count).span();
      const std::span<std::uint64_t> origins = block.origins_.emplace_back(block.years_.count).span();
      picked.push_back({totals, block.counts(line), origins, block.small_[line]});
      block.joined_[line] = totals;
      block.lines_[line].origins = origins;
      block.lines_[line].origin_key = JoinedTotals::event_key(block.years_.key, line);
    }
    copula.draw(simd, block.years_, lines_, picked);
  }
}

void YearModel::sum_small_claims(const kernels::Simd& simd, YearBlock& block) const {
  const kernels::PathRange years = block.years_;
  std::vector<std::size_t> summed;
  for (std::size_t line = 0; line < lines(); ++line) {
    if (lines_[line].is_pooled() && block.lines_[line].origins.empty()) summed.push_back(line);
  }
  if (summed.empty()) return;
  const kernels::Buffer<std::uint64_t> words(summed.size() * years.count);
  kernels::draw_words(simd, years.for_purpose(YearPurpose::split), words.span());
  for (std::size_t k = 0; const std::size_t line : summed) {
    lines_[line].sum_small(simd, years, line, words.span().subspan(k++ * years.count, years.count),
                           block.counts(line), block.small_[line]);
  }
}

YearBlock YearModel::draw(const kernels::Simd& simd, kernels::PathRange years) const {
  YearBlock block;
  block.years_ = years;
  block.counts_ = counts_.draw(simd, years.for_purpose(YearPurpose::counts));
  lay_out(block);
  join_counts(simd, block);
  join_totals(simd, block);
  sum_small_claims(simd, block);
  for (std::size_t line = 0; line < lines(); ++line) {
    const LineLaw& law = lines_[line];
    kernels::LineEvents& events = block.lines_[line];
    events.sampler = &law.events;
    events.counts = block.counts(line);
    if (line == 0) {
      block.events_ = events.counts;
    } else {
      block.total_counts_.resize(years.count);
      std::ranges::transform(block.events_, events.counts, block.total_counts_.begin(), std::plus());
      block.events_ = block.total_counts_;
    }
    if (!law.tail) continue;
    const std::span<const double> drawn =
        block.kept_.emplace_back(law.tail->draw(simd, years.for_purpose(YearPurpose::tails, line)));
    events.threshold = law.tail->fitted.location;
    events.shapes = drawn.first(years.count);
    events.scales = drawn.last(years.count);
  }
  if (!lister_) return block;
  block.listed_ = lister_->list(simd, years.for_purpose(YearPurpose::listed), block.joined_);
  if (std::ranges::any_of(lines_, [](const LineLaw& law) { return law.tail.has_value(); }))
    stretch_listed_tails(*block.listed_, block.lines_);
  return block;
}

std::vector<std::size_t> YearModel::coarsely_joined_lines() const {
  std::vector<std::size_t> coarse;
  for (const JoinedTotals& copula : joined_totals_)
    std::ranges::copy(copula.coarse_lines(), std::back_inserter(coarse));
  return coarse;
}

Batch YearModel::batch(StreamKey key, std::uint64_t years, std::size_t sums,
                       std::function<void(const Block&)> simulate) const {
  return {key, years, work_per_year_, sums, std::move(simulate), {}, {}, static_cast<double>(group_)};
}

std::optional<Tally> YearModel::run_again(Scheduler& scheduler, const Rerun& pass,
                                          std::function<void(const Block&)> simulate) const {
  scheduler.expect(pass.years * pass.work_per_year, pass.stage);
  Batch own = batch(pass.key, static_cast<std::uint64_t>(pass.years), pass.sums, std::move(simulate));
  own.work_per_path = pass.work_per_year;
  Tally tally = scheduler.run(own);
  if (static_cast<double>(tally.paths) < pass.years) return std::nullopt;
  return tally;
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

std::vector<kernels::YearLosses> YearModel::losses_by_date(const kernels::Simd& simd,
                                                           const YearBlock& block) const {
  std::vector<kernels::YearLosses> dates;
  dates.reserve(plans_.size());
  for (std::size_t date = 0; date + 1 < plans_.size(); ++date)
    dates.push_back(earlier_losses(simd, block, date));
  dates.push_back(losses(simd, block));
  return dates;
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
    for (std::size_t view = 0; lines_[line].is_pooled() && view < views(); ++view) {
      const double share = lines_[line].shares[view];
      const std::span<double> own = losses.of_line(view, line);
      for (std::size_t i = 0; share > 0 && i < losses.years().size(); ++i)
        own[i] += share * sums[losses.years()[i]];
    }
  }
  return losses;
}

}  // namespace cramer
