// Adds up what a course's likelihood needs: the log factors of its draws, and its claims by line.
#if defined(CRAMER_KERNELS_DRAW_LEDGER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_DRAW_LEDGER_INL_HPP
#undef CRAMER_KERNELS_DRAW_LEDGER_INL_HPP
#else
#define CRAMER_KERNELS_DRAW_LEDGER_INL_HPP
#endif

#include <vector>

#include "kernels/courses/course_run-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// The sums are kept by path, and the lanes of a vector are leans. A run is taken in half steps: 2k is the
/// claims of event k, and 2k + 1 what its clock drew after them.
class DrawLedger {
 public:
  DrawLedger(const Courses& courses, bool counts_claims)
      : bins_(courses.weighted ? courses.bins : nullptr),
        lines_(counts_claims ? courses.lines : 0),
        has_timings_(std::ranges::any_of(
            courses.streams, [](const CourseStream& stream) { return stream.timing != nullptr; })),
        log_factors_(bins_ != nullptr ? bins_->stride() * courses.range.count : 0),
        counts_(lines_ * courses.range.count) {}

  [[nodiscard]] bool is_idle() const { return bins_ == nullptr && lines_ == 0; }

  HWY_INLINE void add(const CourseRun& run, std::size_t lane, std::size_t path, std::size_t from,
                      std::size_t to) {
    const std::size_t first = (from + 1) / 2;
    const std::size_t end = (to + 1) / 2;
    for (std::size_t k = first; lines_ > 0 && k < end; ++k)
      counts_[path * lines_ + place(run.lines[run.slot(k, 0) + lane])] += run.counted.row(k)[lane];
    if (bins_ == nullptr) return;
    double* sums = &log_factors_[path * bins_->stride()];
    for (std::size_t lean = 0; lean < bins_->leans; lean += lanes) {
      const double* rows = &bins_->rows[lean];
      Reals sum = load(sums + lean) + (bins_->timed() ? timed_sum(run, lane, lean, first, end)
                                                      : steady_sum(run, lane, lean, first, end));
      for (std::size_t k = from / 2; has_timings_ && k < to / 2; ++k)
        sum += load(rows + place(run.timing_bins.row(k)[lane]));
      store(sum, sums + lean);
    }
  }

  [[nodiscard]] std::span<const double> log_factors(std::size_t path) const {
    return bins_ != nullptr ? std::span(log_factors_).subspan(path * bins_->stride(), bins_->leans)
                            : std::span<const double>();
  }
  [[nodiscard]] std::span<const double> counts(std::size_t path) const {
    return std::span(counts_).subspan(path * lines_, lines_);
  }

 private:
  // The signed conversion is one instruction.
  static std::size_t place(double index) {
    return static_cast<std::size_t>(static_cast<std::int64_t>(index));
  }

  [[nodiscard]] HWY_INLINE Reals steady_sum(const CourseRun& run, std::size_t lane, std::size_t lean,
                                            std::size_t first, std::size_t end) const {
    const double* rows = &bins_->rows[lean];
    Reals sum = splat(0);
    for (std::size_t at = run.slot(first, 0), stop = run.slot(end, 0); at < stop; at += tile_width)
      sum += load(rows + place(run.bins[at + lane]));
    return sum;
  }

  [[nodiscard]] HWY_INLINE Reals timed_sum(const CourseRun& run, std::size_t lane, std::size_t lean,
                                           std::size_t first, std::size_t end) const {
    const auto strength = [&](std::size_t k) CRAMER_LAMBDA {
      const std::size_t period = place(run.periods.row(k)[lane]) + lean;
      return hn::MulAdd(load(&bins_->fading[period]), splat(run.discounts.row(k + 1)[lane]),
                        load(&bins_->steady[period]));
    };
    if (first >= end) return splat(0);
    if (run.periods.row(first)[lane] == run.periods.row(end - 1)[lane] &&
        run.discounts.row(first + 1)[lane] == run.discounts.row(end)[lane])
      return steady_sum(run, lane, lean, first, end) * strength(first);
    Reals sum = splat(0);
    for (std::size_t k = first; k < end; ++k)
      sum = hn::MulAdd(steady_sum(run, lane, lean, k, k + 1), strength(k), sum);
    return sum;
  }

  const Bins* bins_;
  std::size_t lines_;
  bool has_timings_;
  std::vector<double> log_factors_;
  std::vector<double> counts_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
