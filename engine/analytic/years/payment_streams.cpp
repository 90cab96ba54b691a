#include "analytic/years/payment_streams.hpp"

#include <cmath>

namespace cramer {

void PaymentStreams::add(CountSource source) {
  transforms_.emplace_back(source.frequency);
  sources_.push_back(std::move(source));
}

// E z^Y - 1 adds up over payments that exclude one another, as it does over shares.
void PaymentStreams::add(const Frequency& frequency, std::vector<Payment> exclusive) {
  CountSource source{frequency, {}, std::vector<double>(exclusive.size(), 1)};
  for (Payment& payment : exclusive) {
    source.lines.push_back(payments.size());
    payments.push_back(std::move(payment));
  }
  add(std::move(source));
}

Complex PaymentStreams::log_transform(const std::function<Complex(std::size_t)>& less_one) const {
  Complex sum = 0;
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    const CountSource& source = sources_[s];
    Complex event = 0;
    for (std::size_t k = 0; k < source.lines.size(); ++k)
      event += (source.shares.empty() ? 1.0 + event : Complex(source.shares[k])) * less_one(source.lines[k]);
    sum += transforms_[s](time * event);
  }
  return sum;
}

double PaymentStreams::transform_cost() const {
  double cost = 0;
  for (const CountTransform& transform : transforms_) cost += transform.cost();
  return cost;
}

double PaymentStreams::any_above(double y) const {
  return 0.0 -
         std::expm1(log_transform([&](std::size_t line) { return -payments[line].survival(y); }).real());
}

}  // namespace cramer
