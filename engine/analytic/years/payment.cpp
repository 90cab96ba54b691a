#include "analytic/years/payment.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

using Piece = BrokenRamp::Piece;

/// With S the survival function, E(g(X); low < X <= high) = g(low) S(low) - g(high) S(high) + ∫ g' S. These
/// are the first two terms, where g is `of` the piece's ramp.
double edge_terms(const Severity& claim, const Piece& piece, const auto& of) {
  const auto at = [&](double x) {
    const double value = x > 0 && x < infinity ? of(piece.ramp(x)) : 0;
    return value > 0 ? value * survival(claim, x) : 0;
  };
  return at(piece.low) - at(piece.high);
}

/// The atoms that a piece makes of continuous claims, where it is flat.
void add_flats(const Severity& claim, const Piece& piece, double range,
               std::vector<std::pair<double, double>>& atoms) {
  const std::vector<Ramp::Rise>& rises = piece.ramp.rises();
  for (std::size_t i = 0; i < rises.size() && rises[i].end_value() <= range; ++i) {
    const double from = std::max(rises[i].to, piece.low);
    const double to = i + 1 < rises.size() ? std::min(rises[i + 1].from, piece.high) : piece.high;
    double flat = 0;
    for (const auto& [weight, law] : claim.continuous)
      flat += weight * (survival_of(law, from) - (to < infinity ? survival_of(law, to) : 0));
    if (flat > 0) atoms.emplace_back(rises[i].end_value(), flat);
  }
}

}  // namespace

double survival(const Severity& claim, const BrokenRamp& ramp, double y) {
  double sum = 0;
  for (const Piece& piece : ramp.pieces()) {
    const double from = std::max(piece.low, piece.ramp.last_at(y));
    if (from < piece.high)
      sum += survival(claim, from) - (piece.high < infinity ? survival(claim, piece.high) : 0);
  }
  return sum;
}

double Payment::layer_mean(double low, double high) const {
  double sum = 0;
  for (const Piece& piece : ramp.pieces()) {
    sum += edge_terms(claim, piece, [&](double y) { return std::clamp(y, low, high) - low; });
    const std::vector<Ramp::Rise>& rises = piece.ramp.rises();
    for (auto rise = std::ranges::upper_bound(rises, low, {}, &Ramp::Rise::end_value);
         rise != rises.end() && rise->value < high; ++rise) {
      const auto place = [&](double y) {
        const double x = std::clamp(rise->from + (y - rise->value) / rise->slope, rise->from, rise->to);
        return std::clamp(x, piece.low, piece.high);
      };
      if (place(low) < place(high)) sum += rise->slope * cramer::layer_mean(claim, place(low), place(high));
    }
  }
  return std::max(sum, 0.0);
}

double Payment::second_moment() const {
  double sum = 0;
  for (const Piece& piece : ramp.pieces()) {
    sum += edge_terms(claim, piece, [](double y) { return square(y); });
    for (const Ramp::Rise& rise : piece.ramp.rises()) {
      const double from = std::max(rise.from, piece.low);
      const double to = std::min(rise.to, piece.high);
      if (from >= to) continue;
      const double second = layer_second_moment(claim, from, to);
      if (std::isinf(second)) return infinity;
      sum += square(rise.slope) * second +
             2 * piece.ramp(from) * rise.slope * cramer::layer_mean(claim, from, to);
    }
  }
  return std::max(sum, 0.0);
}

std::vector<std::pair<double, double>> Payment::atoms(double range) const {
  std::vector<std::pair<double, double>> found;
  if (ramp.top() == 0) return found;
  for (const Piece& piece : ramp.pieces()) add_flats(claim, piece, range, found);
  for (const auto& [weight, law] : claim.discrete) {
    for (std::size_t i = 0; i < law.values().size(); ++i) {
      const double paid = ramp(law.values()[i]);
      if (paid > range && ramp.pieces().size() == 1) break;
      if (paid <= 0 || paid > range) continue;
      if (found.empty() || found.back().first != paid) found.emplace_back(paid, 0);
      found.back().second += weight * law.chance(i);
    }
  }
  return found;
}

}  // namespace cramer
