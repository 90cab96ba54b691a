#pragma once

#include <functional>
#include <vector>

#include "simulate/courses/course_law.hpp"

namespace cramer {

/// The courses of a block that are drawn from one lean, with everything that is drawn once a course.
class CourseBlock {
 public:
  CourseBlock(const kernels::Simd& simd, const CourseLaw& law, std::size_t lean, PathRange range,
              double horizon);
  CourseBlock(const CourseBlock&) = delete;
  CourseBlock& operator=(const CourseBlock&) = delete;

  /// Gives each course a lean at random, and visits those of each in turn.
  static void for_each(const kernels::Simd& simd, const CourseLaw& law, PathRange range, double horizon,
                       const std::function<void(CourseBlock&)>& visit);

  [[nodiscard]] const kernels::Courses& courses() const { return courses_; }
  /// The true intensity of a Poisson stream on a course.
  [[nodiscard]] double intensity(std::size_t stream, std::size_t path) const;

  /// The true likelihood of a course up to a record over that under the mixture of the leans, in units of
  /// exp(log_scale).
  double weigh(const kernels::Record& record, double log_scale);
  /// After `weigh`: each lean's share of the mixture's likelihood.
  [[nodiscard]] std::span<const double> parts() const { return parts_; }

 private:
  kernels::CourseStream open_stream(const kernels::Simd& simd, std::size_t index);
  void draw_intensities(const kernels::Simd& simd, std::size_t stream, const kernels::Sampler& mixing);

  const CourseLaw& law_;
  kernels::Courses courses_;
  std::vector<kernels::CourseStream> streams_;
  std::vector<std::vector<double>>
      intensities_;  ///< By stream and course, as simulated; empty without mixing.
  std::vector<std::vector<double>> mixing_bins_;
  std::vector<double> factors_;  ///< By stream: the simulated intensity over the true one.
  std::vector<double> year_costs_;
  std::vector<double> parts_;
};

}  // namespace cramer
