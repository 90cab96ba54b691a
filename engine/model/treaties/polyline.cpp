#include "model/treaties/polyline.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace cramer {
namespace {

/// Terms that should cancel, like a swing's factor of 1 and the loss, do so exactly.
double clean_sum(double a, double b) {
  return std::abs(a + b) <= Ramp::least_share * std::abs(a) ? 0 : a + b;
}

std::vector<Polyline::Corner> corners_of(const Ramp& ramp) {
  std::vector<Polyline::Corner> corners{{0, 0, 0}};
  for (const Ramp::Rise& rise : ramp.rises()) {
    corners.push_back({rise.from, rise.value, rise.slope});
    if (rise.to < infinity) corners.push_back({rise.to, rise.end_value(), 0});
  }
  return corners;
}

}  // namespace

Polyline::Polyline(const std::vector<Corner>& corners) {
  for (const Corner& corner : corners) {
    if (!corners_.empty() && corner.x <= corners_.back().x) corners_.pop_back();
    if (corners_.empty() || corner.slope != corners_.back().slope) corners_.push_back(corner);
  }
}

Polyline::Polyline(const Ramp& ramp) : Polyline(corners_of(ramp)) {}

Polyline Polyline::through(const std::vector<Point>& points) {
  std::vector<Corner> corners{{0, points.front().y, 0}};
  for (const Point& point : points) {
    if (Corner& last = corners.back(); point.x > last.x)
      last.slope = (point.y - last.value) / (point.x - last.x);
    corners.push_back({point.x, point.y, 0});
  }
  return Polyline(corners);
}

double Polyline::slope_at(double x) const {
  return std::ranges::upper_bound(corners_, x, {}, &Corner::x)[-1].slope;
}

Polyline Polyline::operator+(const Polyline& other) const {
  std::set<double> places;
  for (const Polyline* term : {this, &other}) {
    for (const Corner& corner : term->corners_) places.insert(corner.x);
  }
  std::vector<Corner> corners;
  corners.reserve(places.size());
  for (const double x : places)
    corners.push_back({x, clean_sum((*this)(x), other(x)), clean_sum(slope_at(x), other.slope_at(x))});
  return Polyline(corners);
}

Polyline Polyline::operator*(double factor) const {
  std::vector<Corner> corners = corners_;
  for (Corner& corner : corners) corner = {corner.x, corner.value * factor, corner.slope * factor};
  return Polyline(corners);
}

Polyline Polyline::positive_part() const {
  std::vector<Corner> corners;
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    const auto [x, value, slope] = corners_[i];
    const bool positive = value > 0 || (value == 0 && slope > 0);
    corners.push_back(positive ? corners_[i] : Corner{x, 0, 0});
    if (value * slope < 0 && x - value / slope < end_of(i))
      corners.push_back({x - value / slope, 0, positive ? 0 : slope});
  }
  return Polyline(corners);
}

Polyline Polyline::after(const Ramp& inner) const {
  std::vector<Corner> corners{{0, (*this)(0), 0}};
  for (const Ramp::Rise& rise : inner.rises()) {
    corners.push_back({rise.from, (*this)(rise.value), rise.slope * slope_at(rise.value)});
    for (const auto [x, value, slope] : corners_) {
      if (rise.value < x && x < rise.end_value())
        corners.push_back({rise.from + (x - rise.value) / rise.slope, value, rise.slope * slope});
    }
    if (rise.to < infinity) corners.push_back({rise.to, (*this)(rise.end_value()), 0});
  }
  return Polyline(corners);
}

std::vector<Ramp::Rise> Polyline::stretches() const {
  std::vector<Ramp::Rise> moving;
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    const auto [x, value, slope] = corners_[i];
    if (slope != 0) moving.push_back({x, end_of(i), end_of(i) - x, slope, value - (*this)(0)});
  }
  return moving;
}

double Polyline::least() const { return std::ranges::min(corners_, {}, &Corner::value).value; }

}  // namespace cramer
