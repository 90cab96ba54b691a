#include "simulate/courses/course_block.hpp"

#include <algorithm>
#include <cmath>

#include "simulate/years/event_words.hpp"

namespace cramer {
namespace {

using kernels::CourseStream;

CourseStream::Clock clock_of(const EventStream& stream) {
  if (stream.is_poisson()) return CourseStream::Clock::poisson;
  if (stream.is_total) return CourseStream::Clock::annual_total;
  return stream.renewal() != nullptr ? CourseStream::Clock::renewal : CourseStream::Clock::yearly_counts;
}

}  // namespace

CourseBlock::CourseBlock(const kernels::Simd& simd, const CourseLaw& law, std::size_t lean, PathRange range,
                         double horizon)
    : law_(law),
      intensities_(law.streams_.size()),
      mixing_bins_(law.streams_.size()),
      factors_(law.streams_.size(), 1),
      parts_(law.leaning().leans.size()) {
  const Cedant& cedant = law.sketch().cedant();
  const Lean& own = law.leaning().leans[lean];
  courses_ = {.range = range,
              .rules = cedant.rules,
              .net_premium = cedant.cover.net_premium,
              .horizon = std::min(horizon, own.horizon),
              .lines = cedant.portfolio.lines.size(),
              .claims_of_an_event = law.claims_of_an_event_,
              .programme = law.plan_ ? &*law.plan_ : nullptr,
              .listed = law.listed_,
              .layer_costs = law.layer_costs_,
              .small_shares = law.small_shares_,
              .small_threshold = law.small_threshold_,
              .bins = law.bins_.rows.size() > law.bins_.stride() ? &law.bins_ : nullptr,
              .weighted = law.is_weighted(),
              .lean = lean,
              .period = own.period,
              .thinned = own.fades || own.period,
              .brownian_tilt = own.brownian_tilt()};
  if (law.years_)
    year_costs_ = law.years_->draw(simd, range, static_cast<std::size_t>(std::max(horizon, 1.0)));
  for (std::size_t s = 0; s < law.streams_.size(); ++s) streams_.push_back(open_stream(simd, s));
  courses_.streams = streams_;
  courses_.year_costs = year_costs_;
}

CourseStream CourseBlock::open_stream(const kernels::Simd& simd, std::size_t index) {
  const EventStream& model = law_.sketch().streams()[index];
  const CourseLaw::Stream& law = law_.streams_[index];
  const std::size_t lean = courses_.lean;
  CourseStream stream{.clock = clock_of(model), .counted = model.is_poisson() && model.is_of_lines()};
  if (model.is_poisson()) {
    if (law_.is_weighted()) factors_[index] = law.compensators[lean].full_factor();
    if (law.timing) draw_intensities(simd, index, law.timing->samplers[lean]);
    stream.intensity = model.fixed_intensity() * factors_[index];
    stream.path_intensities = intensities_[index];
  } else {
    stream.timing = &(law.timing ? *law.timing : law.claims.front()).samplers[lean];
  }

  if (model.table) {
    stream.draw_row = [&table = *model.table,
                       &rows = std::get<kernels::CountSampler>(law.claims.front().samplers[lean]),
                       first = law.claims.front().first, stride = law_.bins_.stride()](
                          std::uint64_t word, std::span<kernels::ListedClaim> claims) {
      const std::size_t row = rows.pick(word);
      EventWords words(StreamKey(0), word);
      for (std::size_t claim = 0; const EventLoss& loss : table.losses_of(row))
        claims[claim++] = {
            .amount = words.draw(loss), .sum_insured = as_sum_insured(loss.exposure), .line = loss.line};
      return static_cast<double>(first + row * stride);
    };
    return stream;
  }
  for (std::size_t claim = 0; claim < law.claims.size(); ++claim) {
    const bool is_pooled = model.is_of_lines() && model.lines.size() > 1;
    stream.claims.push_back(
        {model.is_total ? nullptr : &law.claims[claim].samplers[lean],
         is_pooled ? CourseStream::line_of_bin : static_cast<double>(model.lines[claim])});
  }
  return stream;
}

void CourseBlock::draw_intensities(const kernels::Simd& simd, std::size_t stream,
                                   const kernels::Sampler& mixing) {
  std::vector<double>& intensities = intensities_[stream];
  intensities.resize(courses_.range.count);
  mixing_bins_[stream].resize(courses_.range.count);
  kernels::draw_values(simd, mixing, courses_.range.for_purpose(CoursePurpose::mixing, stream), intensities,
                       mixing_bins_[stream]);
  const double fixed = law_.sketch().streams()[stream].fixed_intensity();
  for (double& intensity : intensities) intensity = (intensity + fixed) * factors_[stream];
}

double CourseBlock::intensity(std::size_t stream, std::size_t path) const {
  return (intensities_[stream].empty() ? streams_[stream].intensity : intensities_[stream][path]) /
         factors_[stream];
}

void CourseBlock::for_each(const kernels::Simd& simd, const CourseLaw& law, PathRange range, double horizon,
                           const std::function<void(CourseBlock&)>& visit) {
  const std::vector<Lean>& leans = law.leaning().leans;
  std::vector<std::size_t> counts(leans.size());
  std::vector<double> picks(law.is_weighted() ? range.count : 0);
  if (law.is_weighted()) kernels::draw_uniforms(simd, range.for_purpose(CoursePurpose::lean), picks);
  for (double pick : picks) {
    std::size_t lean = 0;
    while (lean + 1 < leans.size() && (pick -= leans[lean].share) > 0) ++lean;
    ++counts[lean];
  }
  if (!law.is_weighted()) counts.front() = range.count;
  // Courses are alike but for their numbers, so those of a lean can be consecutive.
  for (std::size_t lean = 0; lean < leans.size(); range.first += counts[lean++]) {
    if (counts[lean] == 0) continue;
    CourseBlock block(simd, law, lean, {range.key, range.first, counts[lean]}, horizon);
    visit(block);
  }
}

double CourseBlock::weigh(const kernels::Record& record, double log_scale) {
  if (!courses_.weighted) return 1;
  const std::vector<Lean>& leans = law_.leaning().leans;
  const double annuity = kernels::annuity_at(courses_.rules.interest, record.time);
  const double variance = courses_.rules.brownian_variance(record.time);
  for (std::size_t j = 0; j < leans.size(); ++j) {
    const double tilt = leans[j].brownian_tilt();
    parts_[j] = record.log_factors[j] + tilt * (record.brownian_loss - tilt * variance / 2);
  }
  for (std::size_t s = 0; s < streams_.size(); ++s) {
    const std::vector<Compensator>& compensators = law_.streams_[s].compensators;
    if (compensators.empty()) continue;
    const double rate = intensity(s, record.path);
    const double* mixing =
        &law_.bins_
             .rows[mixing_bins_[s].empty() ? 0 : static_cast<std::size_t>(mixing_bins_[s][record.path])];
    for (std::size_t j = 0; j < leans.size(); ++j)
      parts_[j] += mixing[j] - rate * compensators[j](record.time, annuity);
  }

  double sum = 0;
  for (std::size_t j = 0; j < leans.size(); ++j) {
    const bool lasts = j == courses_.lean || record.time <= leans[j].horizon;
    sum += parts_[j] = lasts ? leans[j].share * std::exp(std::min(parts_[j] + log_scale, 700.0)) : 0;
  }
  const double weight = 1 / sum;
  for (double& part : parts_) part *= weight;
  return weight;
}

}  // namespace cramer
