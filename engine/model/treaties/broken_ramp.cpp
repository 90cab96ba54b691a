#include "model/treaties/broken_ramp.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace cramer {

BrokenRamp::BrokenRamp(std::span<const Piece> pieces) {
  for (const Piece& piece : pieces) {
    if (piece.high <= piece.low) continue;
    if (!pieces_.empty() && pieces_.back().ramp == piece.ramp) {
      pieces_.back().high = piece.high;
    } else {
      pieces_.push_back(piece);
    }
  }
}

BrokenRamp::BrokenRamp(const Payout& payout)
    : BrokenRamp(std::array{Piece{0, payout.franchise, {}}, Piece{payout.franchise, infinity, payout.ramp}}) {
}

BrokenRamp BrokenRamp::left_by(std::span<const Payout> takers) {
  std::set<double> ends{infinity};
  for (const Payout& taker : takers) ends.insert(taker.franchise);
  std::vector<Piece> pieces;
  for (double low = 0; const double high : ends) {
    std::vector<Ramp> open;
    for (const Payout& taker : takers) {
      if (taker.franchise < high) open.push_back(taker.ramp);
    }
    pieces.push_back({low, high, Ramp::left_by(open)});
    low = high;
  }
  return BrokenRamp(pieces);
}

BrokenRamp BrokenRamp::then(const BrokenRamp& outer) const {
  std::vector<Piece> pieces;
  for (const Piece& inner : pieces_) {
    for (double low = inner.low; const Piece& piece : outer.pieces_) {
      const double high =
          piece.high == infinity ? inner.high : std::clamp(inner.ramp.last_at(piece.high), low, inner.high);
      pieces.push_back({low, high, inner.ramp.then(piece.ramp)});
      low = high;
    }
  }
  return BrokenRamp(pieces);
}

double BrokenRamp::operator()(double x) const {
  return std::ranges::lower_bound(pieces_, x, {}, &Piece::high)->ramp(x);
}

double BrokenRamp::top(double x) const {
  double greatest = 0;
  for (const Piece& piece : pieces_) {
    if (piece.low < x) greatest = std::max(greatest, piece.ramp(std::min(piece.high, x)));
  }
  return greatest;
}

double BrokenRamp::end() const {
  const Piece& last = pieces_.back();
  return last.ramp.rises().empty() ? last.low : std::max(last.low, last.ramp.rises().back().to);
}

}  // namespace cramer
