#include "analytic/courses/year_law.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/surplus/event_streams.hpp"
#include "model/treaties/views.hpp"
#include "monitor/monitor.hpp"
#include "numerics/fourier.hpp"
#include "numerics/refinement.hpp"

namespace cramer {
namespace {

/// Each claim has a part y that goes to the layer before its terms for the year, and a rest r. A year costs R
/// + f(Y), where R and Y are their sums, and from `bend` on f rises by `far_slope`, which is 0 or 1.
class LayeredYear {
 public:
  struct Claims {
    double intensity;
    Severity claim;
    BrokenRamp whole;  ///< r + y.
    BrokenRamp ceded;
  };

  LayeredYear(std::vector<Claims> lines, Polyline cost)
      : lines_(std::move(lines)),
        cost_(std::move(cost)),
        bend_(cost_.corners().back().x),
        far_slope_(cost_.final_slope() > 0.5 ? 1 : 0) {}

  // For each z, Panjer's recursion in y gives E(z^R; Y = y) up to the bend. Beyond it the cost is a plain
  // sum.
  std::optional<YearLattice> operator()(double range, double span, double allowance) const {
    const double least = std::floor(std::min(cost_.least(), 0.0) / span);
    const double steps = std::ceil(bend_ / span) + 1;
    const double size = std::ceil(range / span) - least + 3;
    const double work =
        (size + steps) * (steps * (300 + 2 * steps) + 2000 * static_cast<double>(lines_.size()));
    if (work > allowance || (size + steps) * steps > 4e6) return std::nullopt;
    const auto count = static_cast<std::size_t>(size);
    const std::size_t length = transform_length(3 * (count + static_cast<std::size_t>(steps)));
    const Circle circle{length, -24 / static_cast<double>(length)};
    const std::optional<Joint> joint =
        discretise(span, count + static_cast<std::size_t>(steps), static_cast<std::size_t>(steps));
    if (!joint) return std::nullopt;

    std::vector<std::vector<Complex>> by_ceded;
    for (const std::vector<double>& rests : joint->by_ceded) by_ceded.push_back(circle.evaluate(rests));
    std::vector<Complex> values = circle.evaluate(joint->far);
    std::vector<Complex> roots;
    for (std::size_t j = 0; j < length; ++j)
      roots.push_back(
          std::polar(1.0, -2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(length)));
    const double far_cost = (cost_(bend_) - far_slope_ * bend_) / span - least;
    std::vector<Complex> chances(static_cast<std::size_t>(steps));
    for (std::size_t k = 0; k < values.size(); ++k) {
      heed_stop();
      // A cost between two points is split between them.
      const auto power = [&](double exponent) {
        const double below = std::floor(exponent);
        const auto turns = static_cast<std::size_t>(below + static_cast<double>(length));
        return std::exp(below * circle.log_radius) * roots[k * turns % length] *
               (1.0 + (exponent - below) * (std::exp(circle.log_radius) * roots[k] - 1.0));
      };
      values[k] = power(far_cost) * std::exp(values[k] - joint->intensity);
      for (std::size_t y = 0; y < chances.size(); ++y) {
        Complex sum = 0;
        for (std::size_t i = 1; i <= y && i < by_ceded.size(); ++i)
          sum += static_cast<double>(i) * by_ceded[i][k] * chances[y - i];
        const auto total = static_cast<double>(y);
        chances[y] = y == 0 ? std::exp(by_ceded[0][k] - joint->intensity) : sum / total;
        values[k] +=
            chances[y] * (power(cost_(total * span) / span - least) - power(far_cost + far_slope_ * total));
      }
    }
    return YearLattice{least * span, circle.coefficients(values, count), 1e-10, joint->variance, work};
  }

 private:
  /// The intensities of the claims at each point of the lattice.
  struct Joint {
    std::vector<std::vector<double>> by_ceded;  ///< By y, and then by r.
    std::vector<double> far;                    ///< By r + far_slope y.
    double intensity = 0;
    double variance = 0;
  };

  void put(Joint& joint, double rest, double ceded, double intensity, std::size_t steps) const {
    for (const double r : {std::floor(rest), std::floor(rest) + 1}) {
      for (const double y : {std::floor(ceded), std::floor(ceded) + 1}) {
        const double own = intensity * (1 - std::abs(rest - r)) * (1 - std::abs(ceded - y));
        if (!(r + far_slope_ * y < static_cast<double>(joint.far.size()))) continue;
        joint.far[static_cast<std::size_t>(r + far_slope_ * y)] += own;
        joint.variance += own * square(r + far_slope_ * y);
        if (y >= static_cast<double>(steps) || own == 0) continue;
        const auto row = static_cast<std::size_t>(y);
        if (row >= joint.by_ceded.size())
          joint.by_ceded.resize(row + 1, std::vector<double>(joint.far.size()));
        joint.by_ceded[row][static_cast<std::size_t>(r)] += own;
      }
    }
  }

  /// Claims are taken in cells of half a span, each at its mean. Empty if the layers leave a negative rest.
  [[nodiscard]] std::optional<Joint> discretise(double span, std::size_t size, std::size_t steps) const {
    Joint joint{{std::vector<double>(size)}, std::vector<double>(size)};
    for (const Claims& line : lines_) {
      joint.intensity += line.intensity * survival(line.claim, 0);
      const auto add = [&](double claim, double chance) {
        const double rest = (line.whole(claim) - line.ceded(claim)) / span;
        put(joint, std::max(rest, 0.0), line.ceded(claim) / span, line.intensity * chance, steps);
        return rest > -1e-6;
      };
      const double width = span / 2;
      double tail = survival(line.claim, 0);
      for (std::size_t cell = 0; tail > 1e-20; ++cell) {
        const double low = static_cast<double>(cell) * width;
        const bool is_past =
            line.whole(low) - (1 - far_slope_) * line.ceded(low) > static_cast<double>(size) * span;
        const bool is_settled =
            line.whole(low) - line.ceded(low) == line.whole(1e6 * low) - line.ceded(1e6 * low) &&
            cell > size && (line.ceded(low) > bend_ + 2 * span || low > line.ceded.end());
        const double beyond = is_past || is_settled ? 0 : survival(line.claim, low + width);
        const double excess =
            beyond < tail ? (layer_mean(line.claim, low, low + width) - width * beyond) / (tail - beyond) : 0;
        if (cell > 100 * size || !add(low + std::clamp(excess, 0.0, width), tail - beyond))
          return std::nullopt;
        tail = beyond;
      }
    }
    joint.variance *= square(span);
    return joint;
  }

  std::vector<Claims> lines_;
  Polyline cost_;
  double bend_;
  double far_slope_;
};

/// f, or nothing if it has no such form.
std::optional<Polyline> cost_of_total(const Layer& layer) {
  Polyline cost = Polyline(Ramp::identity()) - Polyline(layer.annual);
  if (const std::optional<Account>& account = layer.account) {
    if (account->no_claims_bonus > 0 || layer.pro_rata_time) return std::nullopt;
    cost =
        cost + Polyline(layer.reinstatement_premium) * account->initial_premium +
        (account->premium - account->commission - account->profit_commission - Polyline(even_premium(layer)))
            .after(layer.annual);
  }
  return cost.final_slope() == 0 || cost.final_slope() == 1 ? std::optional(cost) : std::nullopt;
}

}  // namespace

std::optional<YearLaw> layered_year_law(const Cedant& cedant) {
  const std::vector<Layer>& layers = cedant.programme.layers;
  const std::vector<EventStream> streams = event_streams(cedant.portfolio, cedant.programme);
  const EventStream& stream = streams.front();
  const auto layer = std::ranges::find_if(layers, remembers_the_year);
  if (std::ranges::count_if(layers, remembers_the_year) != 1 ||
      layer->stage < std::ranges::max(layers, {}, &Layer::stage).stage || cedant.needs_whole_years() ||
      streams.size() > 1 || !stream.is_of_lines() || !std::holds_alternative<Poisson>(stream.frequency))
    return std::nullopt;
  const std::optional<Polyline> cost = cost_of_total(*layer);
  const std::optional<ViewFormula> formula = view_formula(
      cedant.programme, static_cast<std::size_t>(layer - layers.begin()), cedant.portfolio.lines.size());
  if (!cost || !formula) return std::nullopt;

  const std::vector<BrokenRamp> wholes = kept_ramps(cedant, YearTerms::spent);
  std::vector<LayeredYear::Claims> lines;
  for (const std::size_t line : stream.lines) {
    // A cell must not straddle a jump.
    if (wholes[line].pieces().size() > 1 || formula->per_claim[line].pieces().size() > 1) return std::nullopt;
    lines.push_back({stream.rate() * stream.weight(line), cedant.portfolio.lines[line].severity, wholes[line],
                     formula->per_claim[line]});
  }
  const std::vector<Ramp::Rise>& rises = layer->per_claim.ramp.rises();
  const std::vector<double> corners{rises.empty() ? 0 : rises.front().from,
                                    std::isinf(layer->limit()) ? 0 : layer->limit(),
                                    cost->corners().back().x};
  return YearLaw{LayeredYear(std::move(lines), *cost),
                 [corners](double range) { return common_divisor(corners, range / 200); }};
}

}  // namespace cramer
