#include "kernels/courses/courses.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/courses/courses.cpp"
#include <hwy/foreach_target.h>

#include "kernels/courses/cash-inl.hpp"
#include "kernels/courses/records-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

std::uint64_t find_records(const Courses& courses, const RuinWatch& watch,
                           const std::function<void(const Record&)>& sink) {
  return RecordFinder(courses, watch, sink).run();
}

void follow_cash(const Courses& courses, double initial_surplus, std::span<const double> marks,
                 const std::function<void(const Standing&)>& sink) {
  CashFollower(courses, initial_surplus, marks, sink).run();
}

std::vector<std::vector<TracedEvent>> trace_events(const Courses& courses) {
  std::vector<std::vector<TracedEvent>> events(courses.range.count);
  EventFeed feed(courses, {}, 0);
  for (const CourseRun& run = feed.run; feed.next();) {
    for (std::size_t at = 0; at < run.size(); ++at) {
      const std::size_t lane = at % tile_width;
      const double time = run.times.row(1)[at];
      if ((feed.live().present() >> lane & 1U) == 0 || time > feed.horizon()) continue;
      TracedEvent& event = events[feed.path(lane)].emplace_back(TracedEvent{time, {}, feed.incurred()[at]});
      for (std::size_t claim = 0; claim < run.width; ++claim) {
        const std::size_t slot = run.slot(at / tile_width, claim) + lane;
        if (run.amounts[slot] > 0)
          event.claims.push_back(
              {run.amounts[slot], time, run.sums_insured[slot], static_cast<std::uint32_t>(run.lines[slot])});
      }
    }
  }
  return events;
}

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cramer::kernels {

HWY_EXPORT(find_records);
HWY_EXPORT(follow_cash);
HWY_EXPORT(trace_events);

std::vector<std::vector<TracedEvent>> trace_events(const Simd& simd, const Courses& courses) {
  return HWY_DISPATCH_TABLE(trace_events)[simd.slot](courses);
}

std::uint64_t find_records(const Simd& simd, const Courses& courses, const RuinWatch& watch,
                           const std::function<void(const Record&)>& sink) {
  return HWY_DISPATCH_TABLE(find_records)[simd.slot](courses, watch, sink);
}

void follow_cash(const Simd& simd, const Courses& courses, double initial_surplus,
                 std::span<const double> marks, const std::function<void(const Standing&)>& sink) {
  HWY_DISPATCH_TABLE(follow_cash)[simd.slot](courses, initial_surplus, marks, sink);
}

}  // namespace cramer::kernels
#endif
