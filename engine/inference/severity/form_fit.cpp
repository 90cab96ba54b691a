#include "inference/severity/form_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "inference/summit.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

/// A search along a ridge magnifies rounding. On a grid that is far coarser than that, it takes the same
/// steps in any unit of money.
double rounded(double value) { return std::ldexp(std::round(std::ldexp(value, 26)), -26); }

/// The log-likelihood of t = ln(loss/unit), as weighted values of a curve's two functions.
class Terms {
 public:
  /// With `condense`, a run of close values stands as two that keep its first three moments. Then the work no
  /// longer grows with the sample, and the sums are still right to the fourth order in the width of a run.
  Terms(const LossSample& sample, const LossFrame& frame, bool condense)
      : unit_(frame.unit), width_(condense ? std::min(frame.spread / 4, 0.4) : 0) {
    add(densities_, sample.exact, 1);
    add(tails_, sample.censored, 1);
    add(tails_, sample.thresholds, -1);
    const double at_floor = sample.size() - static_cast<double>(sample.thresholds.size());
    if (at_floor > 0) tails_.push_back({std::log(sample.floor / unit_), -at_floor});
    if (!condense) return;
    for (std::vector<WeightedValue>* terms : {&densities_, &tails_}) {
      for (WeightedValue& term : *terms)
        term = {rounded(term.value / frame.spread) * frame.spread, rounded(term.weight)};
    }
  }

  [[nodiscard]] Objective log_likelihood(const Form& form) const {
    return [this, &form](const Point& x) {
      const Curve curve = form.curve(x);
      return total(densities_, curve.log_density) + total(tails_, curve.log_tail);
    };
  }

 private:
  /// In stretches, so that the rounding of a long sum stays below the differences that are taken of it.
  static double total(std::span<const WeightedValue> terms, const std::function<double(double)>& f) {
    if (terms.size() > 1U << 16U) heed_stop();
    if (terms.size() > 256)
      return total(terms.first(terms.size() / 2), f) + total(terms.subspan(terms.size() / 2), f);
    double sum = 0;
    for (const auto& [t, weight] : terms) sum += weight * f(t);
    return sum;
  }

  void add(std::vector<WeightedValue>& terms, std::span<const double> amounts, double sign) const {
    heed_stop();
    std::vector<double> logs(amounts.size());
    std::ranges::transform(amounts, logs.begin(), [&](double amount) { return std::log(amount / unit_); });
    for (std::size_t first = 0; first < logs.size();) {
      // Runs shorten towards either end, where a law may be singular.
      const std::size_t most = 2 + std::min({first / 2, (logs.size() - first) / 3, logs.size() / 24});
      std::size_t end = first + 1;
      while (end < logs.size() &&
             (logs[end] == logs[end - 1] || (end - first < most && logs[end] - logs[first] < width_)))
        ++end;
      add_run(terms, std::span(logs).subspan(first, end - first), sign);
      first = end;
    }
  }

  /// Gauss's rule of two points.
  static void add_run(std::vector<WeightedValue>& terms, std::span<const double> run, double sign) {
    const auto count = static_cast<double>(run.size());
    if (run.back() - run.front() < 1e-12) return terms.push_back({run.front(), sign * count});
    const double mean = std::reduce(run.begin(), run.end()) / count;
    double second = 0;
    double third = 0;
    for (const double t : run) {
      second += square(t - mean);
      third += square(t - mean) * (t - mean);
    }
    const double lean = third / (2 * second);
    const double reach = std::sqrt(second / count + square(lean));
    for (const double side : {-1.0, 1.0})
      terms.push_back({mean + lean + side * reach, sign * count * (1 - side * lean / reach) / 2});
  }

  double unit_;
  double width_;
  std::vector<WeightedValue> densities_;
  std::vector<WeightedValue> tails_;
};

Box box_of(const Form& form) {
  Box box;
  for (const Axis& axis : form.axes) {
    box.low.push_back(axis.low);
    box.high.push_back(axis.high);
  }
  return box;
}

/// The highest point of a form, or of one within it.
struct Top {
  const Form* form;
  Summit summit;
};

class Search {
 public:
  Search(const LossFrame& frame, const LossSample& sample)
      : sample_(sample), rough_(sample, frame, true), exact_(sample, frame, false) {}

  [[nodiscard]] Top highest(const Form& form) const {
    std::vector<Point> starts = form.starts(sample_);
    Top inner{&form, {}};
    for (const Form& other : form.within) {
      Top own = highest(other);
      if (form.start_from && own.form == &form.within.front())
        starts.push_back(form.start_from(values_of(other.keys(own.summit.at))));
      if (own.summit.value > inner.summit.value + slack()) inner = std::move(own);
    }
    const Top own{&form, climb(form, starts)};
    return inner.summit.value > own.summit.value - slack() ? inner : own;
  }

  [[nodiscard]] std::vector<double> errors(const Form& form, const Point& at) const {
    std::vector<Coordinate> maximum;
    for (const Axis& axis : form.axes) maximum.push_back({at[maximum.size()], axis.low, axis.high});
    const auto whole = [&](const Point& head) {
      Point x = at;
      std::ranges::copy(head, x.begin());
      return x;
    };
    const Objective f = exact_.log_likelihood(form);
    return information_errors([&](const Point& x) { return f(whole(x)); }, maximum,
                              [&](const Point& x) { return values_of(form.keys(whole(x))); });
  }

 private:
  /// What a search may fall short of a limit by.
  [[nodiscard]] double slack() const { return 1e-6 + 1e-9 * sample_.size(); }

  [[nodiscard]] Summit climb(const Form& form, const std::vector<Point>& starts) const {
    const Objective f = exact_.log_likelihood(form);
    if (form.solved) return {starts.front(), f(starts.front()), true};
    Summit best{starts.front()};
    for (Point start : starts) {
      std::ranges::transform(start, start.begin(), rounded);
      Summit own = climb_within(rough_.log_likelihood(form), start, box_of(form), {1e-9, 400});
      if (own.value > best.value) best = std::move(own);
    }
    return climb_within(f, best.at, box_of(form), {.steps = sample_.size() > 1e4 ? 8 : 40});
  }

  const LossSample& sample_;
  Terms rough_;
  Terms exact_;
};

Depth depth_of(const Form& form, const Point& at, double unit) {
  return [unit, log_tail = form.curve(at).log_tail](double loss) { return -log_tail(std::log(loss / unit)); };
}

FitRemark remark_on(const Form& asked, const Top& top) {
  const std::vector<Axis>& axes = top.form->axes;
  bool on_edge = false;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (top.summit.at[i] <= axes[i].low && !axes[i].at_low.empty())
      return {FitStatus::on_boundary, axes[i].at_low};
    on_edge = on_edge || top.summit.at[i] <= axes[i].low || top.summit.at[i] >= axes[i].high;
  }
  if (top.form != &asked) return {FitStatus::on_boundary, top.form->in_words};
  if (on_edge)
    return {FitStatus::on_boundary, "a law outside the family, which the search can only come near"};
  return {top.summit.settled ? FitStatus::regular : FitStatus::on_boundary_or_flat};
}

}  // namespace

FormFit fit_form(const Form& form, const LossFrame& frame, const LossSample& sample) {
  const Search search(frame, sample);
  const Top top = search.highest(form);
  const Point start = form.starts(sample).front();
  FormFit fit{form.keys(start), static_cast<int>(start.size())};
  for (Parameter& key : fit.keys) key.value = not_a_number;
  if (!std::isfinite(top.summit.value)) {
    fit.remark = {FitStatus::no_fit};
    return fit;
  }
  fit.log_likelihood = top.summit.value;
  for (const double loss : sample.exact) fit.log_likelihood -= std::log(loss);
  fit.remark = remark_on(form, top);
  if (fit.remark.status != FitStatus::on_boundary) fit.keys = form.keys(top.summit.at);
  if (fit.remark.empty()) {
    std::vector<double> errors = search.errors(form, top.summit.at);
    if (std::isnan(errors.front()))
      fit.remark = {form.solved ? FitStatus::no_standard_errors : FitStatus::on_boundary_or_flat};
    // A key that is given, or is the least loss, has none.
    std::ranges::replace(errors, 0.0, not_a_number);
    set_errors(fit.keys, errors);
  }
  fit.depth = depth_of(*top.form, top.summit.at, frame.unit);
  fit.refit = [own = *top.form, at = top.summit.at, frame](const LossSample& other) {
    if (other.exact.size() < 2) return Depth();
    if (own.solved) return depth_of(own, own.starts(other).front(), frame.unit);
    const Terms terms(other, frame, true);
    const Summit summit = climb_within(terms.log_likelihood(own), at, box_of(own), Patience::brief());
    return std::isfinite(summit.value) ? depth_of(own, summit.at, frame.unit) : Depth();
  };
  return fit;
}

}  // namespace cramer
