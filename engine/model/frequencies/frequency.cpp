#include "model/frequencies/frequency.hpp"

#include "numerics/overloaded.hpp"

namespace cramer {

Continuous mixing_law(const MixedPoisson& frequency) {
  return std::visit([](const auto& law) { return Continuous(law); }, frequency.mixing);
}

Frequency base_of(const ZeroModified& frequency) {
  return std::visit([](const auto& law) { return Frequency(law); }, frequency.base);
}

bool is_truncated(const Frequency& frequency) {
  const auto* law = std::get_if<GeneralizedPoisson>(&frequency);
  return law != nullptr && law->theta < 0;
}

double mean_count(const Frequency& frequency) {
  return std::visit(
      Overloaded{[](const Poisson& f) { return f.mean; },
                 [](const MixedPoisson& f) { return f.background + moment_of(mixing_law(f), 1); },
                 [](const GeneralizedPoisson& f) { return f.lambda / (1 - f.theta); },
                 [](const Binomial& f) { return f.trials * f.probability; },
                 [](const Logarithmic& f) { return f.mean(); },
                 [](const ZeroModified& f) { return f.factor * mean_count(base_of(f)); },
                 [](const Renewal& f) { return 1 / mean(f.wait); }},
      frequency);
}

}  // namespace cramer
