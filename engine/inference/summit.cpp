#include "inference/summit.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>

#include "inference/slopes.hpp"
#include "numerics/eigensystem.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The parabola about a point, in the coordinates that are free to move.
class Parabola {
 public:
  /// Next to an edge the differences are taken a little inside, and carried back.
  Parabola(const Objective& f, const Summit& from, const Box& box, double step)
      : at_(from.at), box_(box), size_(std::ssize(box.low)) {
    Point centre = at_;
    VectorXd offset(size_);
    for (std::size_t i = 0; i < box.low.size(); ++i) {
      centre[i] = std::clamp(at_[i], box.low[i] + step, box.high[i] - step);
      offset(static_cast<Index>(i)) = at_[i] - centre[i];
    }
    const Objective of_head = [&](const Point& head) {
      std::ranges::copy(head, centre.begin());
      return f(centre);
    };
    const Point head(centre.begin(), centre.begin() + size_);
    slopes_ = differentiate(of_head, head, offset.isZero(0) ? from.value : f(centre),
                            VectorXd::Constant(size_, step));
    slopes_.gradient -= slopes_.information * offset;
    if (!usable()) return;
    hold(slopes_.gradient);
    while (hold(move(0))) {
    }
  }

  [[nodiscard]] bool usable() const { return slopes_.information.allFinite(); }
  [[nodiscard]] double gain() const { return move(0).dot(slopes_.gradient) / 2; }
  [[nodiscard]] double least_bend() const { return bends_.minCoeff(); }

  /// Cut short where it would leave the box, or go too far to trust.
  [[nodiscard]] Point next(double damping) const {
    const VectorXd by = move(damping);
    double share = std::min(2 / by.norm(), 1.0);
    for (std::size_t i = 0; i < box_.low.size(); ++i) {
      const double own = by(static_cast<Index>(i));
      const double room = ((own > 0 ? box_.high[i] : box_.low[i]) - at_[i]) / own;
      if (room > 0) share = std::min(share, room * (1 + 1e-6) + 1e-12);
    }
    Point point = at_;
    for (std::size_t i = 0; i < box_.low.size(); ++i)
      point[i] = std::clamp(at_[i] + share * by(static_cast<Index>(i)), box_.low[i], box_.high[i]);
    return point;
  }

 private:
  [[nodiscard]] VectorXd move(double damping) const {
    const VectorXd along = (axes_.transpose() * slopes_.gradient).array() / (bends_.array() + damping);
    return (axes_ * along).cwiseProduct(free_);
  }

  /// Takes out the coordinates that this direction presses against the box. True if there were any.
  bool hold(const VectorXd& direction) {
    const bool first = free_.size() == 0;
    if (first) free_ = VectorXd::Ones(size_);
    bool held = false;
    for (Index i = 0; i < size_; ++i) {
      const auto k = static_cast<std::size_t>(i);
      if (direction(i) == 0 || at_[k] != (direction(i) > 0 ? box_.high[k] : box_.low[k])) continue;
      const double others = slopes_.information.norm() + 1;
      slopes_.information.row(i).setZero();
      slopes_.information.col(i).setZero();
      slopes_.information(i, i) = others;
      slopes_.gradient(i) = free_(i) = 0;
      held = true;
    }
    if (!held && !first) return false;
    // Where the surface is convex, the size of its curvature still says how far to go.
    const std::size_t size = box_.low.size();
    const Eigensystem system = eigensystem({slopes_.information.data(), size * size}, size);
    axes_ = Eigen::Map<const MatrixXd>(system.vectors.data(), size_, size_);
    bends_ = Eigen::Map<const VectorXd>(system.values.data(), size_).cwiseAbs().cwiseMax(1e-12);
    return held;
  }

  const Point& at_;
  const Box& box_;
  Index size_;
  Slopes slopes_;
  VectorXd free_;
  MatrixXd axes_;
  VectorXd bends_;
};

}  // namespace

Summit climb_within(const Objective& f, Point start, const Box& box, Patience patience) {
  for (std::size_t i = 0; i < box.low.size(); ++i) start[i] = std::clamp(start[i], box.low[i], box.high[i]);
  const double first = f(start);
  Summit summit{std::move(start), std::isnan(first) ? -infinity : first, box.low.empty()};
  double step = difference_step;
  for (int round = 0; round < patience.steps && std::isfinite(summit.value) && !summit.settled; ++round) {
    const Summit from = summit;
    const Parabola parabola(f, from, box, step);
    if (!parabola.usable()) {
      step /= 30;
      if (step < 1e-7) break;
      continue;
    }
    summit.settled = parabola.gain() < patience.tolerance + 1e-14 * std::abs(from.value);
    double damping = 0;
    for (int attempt = 0; attempt < (summit.settled ? 1 : 30) && summit.value == from.value; ++attempt) {
      Point next = parabola.next(damping);
      if (const double value = f(next); value > from.value && std::isfinite(value))
        summit = {std::move(next), value, summit.settled};
      damping = std::max({4 * damping, parabola.least_bend(), 1e-6});
    }
    if (summit.value > from.value) continue;
    // What is left to gain is lost in the error of the differences.
    summit.settled = summit.settled || parabola.gain() < 1e-4;
    break;
  }
  return summit;
}

Interval profile_interval(const Objective& f, const Point& maximum, const Box& box, std::size_t coordinate,
                          double error) {
  const double z = normal_quantile(0.975);
  const double top = f(maximum);
  // The coordinate goes last, where the climb leaves it alone.
  const auto exchanged = [coordinate](Point point) {
    std::swap(point[coordinate], point.back());
    return point;
  };
  Box others{exchanged(box.low), exchanged(box.high)};
  others.low.pop_back();
  others.high.pop_back();
  const Objective given = [&](const Point& point) { return f(exchanged(point)); };

  // The root of twice the fall is nearly linear in the distance, so secants find the end in a few steps.
  const auto end = [&](double sign) {
    const double room = sign * ((sign > 0 ? box.high : box.low)[coordinate] - maximum[coordinate]);
    struct Probe {
      double distance;
      double root;
    };
    Probe inner{0, 0};
    Probe outer{infinity, infinity};
    Point start = exchanged(maximum);
    double distance = std::min({z * error, room, 0.5});
    for (int round = 0; round < 40; ++round) {
      start.back() = maximum[coordinate] + sign * distance;
      const Summit best = climb_within(given, start, others, {1e-5, 40});
      const double root = std::sqrt(2 * std::max(top - best.value, 0.0));
      if (std::abs(root - z) < 2e-3 || outer.distance - inner.distance < 1e-4 * distance) break;
      if (root < z && distance == room) return sign * infinity;
      if (root < z) start = best.at;
      (root < z ? inner : outer) = {distance, root};
      const double share = std::clamp((z - inner.root) / (outer.root - inner.root), 0.1, 0.9);
      distance = std::isinf(outer.distance) ? std::min(distance * std::min(1.001 * z / root, 2.0), room)
                                            : std::lerp(inner.distance, outer.distance, share);
    }
    return maximum[coordinate] + sign * distance;
  };
  return {end(-1), end(1)};
}

}  // namespace cramer
