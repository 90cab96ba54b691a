#include "input/readers/read_frequency.hpp"

#include <fmt/format.h>

#include "input/readers/read_severity.hpp"
#include "model/frequencies/count_law.hpp"

namespace cramer {
namespace {

constexpr Range shape_range{1e-6, 1e9};

Renewal read_renewal(const Section& keys) {
  Renewal renewal{read_severity(keys.section("wait"))};
  if (extent(renewal.wait).high == 0)
    keys.fail("wait", "every wait is 0, so time would never pass.", "Give waits that can be positive.");
  return renewal;
}

GeneralizedPoisson read_generalized_poisson(const Section& keys) {
  const GeneralizedPoisson law{keys.positive("lambda"), keys.between("theta", -1, 0.999)};
  if (law.lambda + law.theta <= 0) {
    keys.fail("theta", "lambda + theta is not positive, so no count above 0 is possible.",
              "Raise lambda or theta.");
  }
  if (mean_count(law) > 1e9 || count_window(law).probabilities.empty()) {
    keys.fail("theta", fmt::format("these counts spread over more than {} values.", max_count_window),
              "Lower theta or lambda.");
  }
  return law;
}

/// Counts are drawn from a table of all that can come up.
Frequency tabled(const Section& keys, std::string_view key, const Frequency& law) {
  if (count_window(law).probabilities.empty())
    keys.fail(key, fmt::format("these counts spread over more than {} values.", max_count_window),
              "Model fewer and larger claims, and give the small ones as an annual total.");
  return law;
}

/// The law as it stands, or with the key `zero_probability`.
template <class Law>
Frequency modified_at_zero(const Section& keys, const Law& law) {
  if (!keys.has("zero_probability")) return law;
  const std::optional<ZeroModified> modified =
      with_zero_probability(law, keys.between("zero_probability", 0, 1));
  if (!modified)
    keys.fail("zero_probability",
              "the law has next to no chance of a claim, so there are no counts to scale up.",
              "Give the other keys as they are before the change, with a greater mean.");
  return tabled(keys, "zero_probability", *modified);
}

}  // namespace

Keys frequency_families() {
  return {"poisson",  "negative_binomial", "delaporte", "poisson_inverse_gaussian", "generalized_poisson",
          "binomial", "logarithmic",       "renewal"};
}

Frequency read_frequency(const Section& keys, Arrivals arrivals) {
  const std::string_view family = frequency_families()[keys.family(frequency_families())];
  const auto allow = [&](const Keys& own) { keys.also_allowing({"family"}).allow(own); };
  if (family == "poisson") {
    allow({"mean", "zero_probability"});
    return modified_at_zero(keys, Poisson{keys.non_negative("mean")});
  }
  if (family == "negative_binomial") {
    allow({"mean", "size", "zero_probability"});
    return modified_at_zero(keys, negative_binomial(keys.positive("mean"), keys.number("size", shape_range)));
  }
  if (family == "delaporte") {
    allow({"shape", "rate", "background"});
    return delaporte(keys.number("shape", shape_range), keys.positive("rate"),
                     keys.non_negative("background"));
  }
  if (family == "poisson_inverse_gaussian") {
    allow({"mean", "dispersion"});
    return poisson_inverse_gaussian(keys.positive("mean"), keys.between("dispersion", 1e-9, 1e6));
  }
  if (family == "renewal") {
    if (arrivals == Arrivals::yearly_counts) {
      keys.fail("family", "renewal describes waits in time, but this study needs yearly counts.",
                "Use a count family, such as poisson or negative_binomial.");
    }
    allow({"wait"});
    return read_renewal(keys);
  }
  if (family == "binomial") {
    allow({"trials", "probability", "zero_probability"});
    return modified_at_zero(
        keys, Binomial{keys.number("trials", Range::count(0, 1e12)), keys.between("probability", 0, 1)});
  }
  if (family == "logarithmic") {
    allow({"probability", "zero_probability"});
    return modified_at_zero(keys, Logarithmic{keys.between("probability", 1e-12, 1 - 1e-4)});
  }
  allow({"lambda", "theta"});
  return read_generalized_poisson(keys);
}

}  // namespace cramer
