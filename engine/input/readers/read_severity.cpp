#include "input/readers/read_severity.hpp"

#include <fmt/format.h>

#include <numeric>

#include "inference/severity/gpd_fit.hpp"
#include "input/readers/read_loss_sample.hpp"
#include "input/readers/read_losses.hpp"
#include "model/severities/mbbefd_law.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_components = 1000;

struct Family {
  std::string_view name;
  Severity (*read)(const Section&);
};

Severity read_lomax(const Section& keys) {
  keys.allow({"family", "shape", "scale"});
  return make_severity(lomax(keys.between("shape", 0.01, 1e12), keys.positive("scale")));
}

Severity read_pareto1(const Section& keys) {
  keys.allow({"family", "shape", "minimum"});
  return make_severity(pareto1(keys.between("shape", 0.01, 1e12), keys.positive("minimum")));
}

Severity read_constant(const Section& keys) {
  keys.allow({"family", "value"});
  return constant_severity(keys.non_negative("value"));
}

Severity read_empirical(const Section& keys) {
  keys.allow({"family", "data"});
  return empirical_severity(read_losses(keys.section("data")));
}

Severity read_spliced(const Section& keys) {
  keys.allow({"family", "data", "threshold"});
  const double threshold = keys.non_negative("threshold");
  const LossSample sample = read_loss_sample(keys.section("data")).sample;
  const GpdFit fit = fit_gpd(sample.above(threshold));
  if (!fit.found())
    keys.fail("threshold", fmt::format("the tail has {}.", fit.remark.text()),
              "Lower the threshold, or use the empirical family.");
  keys.scenario().remark(fmt::format(
      "The tail above {} is generalised Pareto with shape {:.6g} and scale {:.6g}, fitted to {} excesses.",
      fit.law.location, fit.law.shape, fit.law.scale, fit.excesses));
  const double unrecorded = share_above(sample, threshold).share *
                            (unrecorded_factor(Unrecorded(sample.above(threshold)), fit.law) - 1);
  if (unrecorded > 1e-3)
    keys.caution("threshold",
                 "some rows have a higher threshold of their own, and the law includes the losses that they "
                 "left unrecorded above this one.",
                 fmt::format("Multiply the frequency of recorded losses by {:.4g}, or raise {}.",
                             1 + unrecorded, keys.name("threshold")));
  return splice(sample, fit);
}

Severity read_mixture(const Section& keys) {
  keys.allow({"family", "weights", "components"});
  const std::vector<double> weights = keys.numbers("weights", {0, 1});
  const std::vector<Section> components = keys.sections("components", max_components);
  if (weights.size() != components.size()) {
    keys.fail("weights",
              fmt::format("there are {} weights for {} components.", weights.size(), components.size()),
              "Give one weight for each component.");
  }
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (std::abs(total - 1) > 1e-6)
    keys.fail("weights", fmt::format("the weights add up to {:.9g}.", total), "Make them add up to 1.");
  std::vector<Part<Severity>> parts;
  parts.reserve(weights.size());
  for (std::size_t i = 0; i < weights.size(); ++i)
    parts.push_back({weights[i], read_severity(components[i])});
  return mixture(parts);
}

Mbbefd fit_mbbefd(const Section& keys, double max_loss) {
  const double mean = keys.between("mean", 1e-12 * max_loss, max_loss) / max_loss;
  const bool by_total_loss = keys.either("total_loss_probability", "sd");
  const std::optional<Mbbefd> law =
      by_total_loss ? Mbbefd::from_total_loss(mean, keys.between("total_loss_probability", 1e-100, 1))
                    : Mbbefd::from_deviation(mean, keys.non_negative("sd") / max_loss);
  if (!law) {
    keys.fail(
        by_total_loss ? "total_loss_probability" : "sd",
        "no MBBEFD law with b within 1e-260 and 1e260 has these values.",
        by_total_loss
            ? fmt::format("Keep total_loss_probability clearly below mean/max_loss, {}.", mean)
            : fmt::format("Keep sd clearly between 0 and {:g}.", max_loss * std::sqrt(mean * (1 - mean))));
  }
  keys.scenario().remark(fmt::format("The MBBEFD law with mean {} has b = {:.12g} and g = {:.12g}.",
                                     keys.positive("mean"), std::exp(law->log_b), 1 + law->g_less_one));
  return *law;
}

Severity read_mbbefd(const Section& keys) {
  keys.allow({"family", "b", "g", "c", "mean", "total_loss_probability", "sd", "max_loss", "unlimited"});
  const double max_loss = keys.number("max_loss", Range::positive(), 1);
  Mbbefd law{};
  if (keys.has("mean")) {
    keys.allow({"family", "mean", "total_loss_probability", "sd", "max_loss"});
    law = fit_mbbefd(keys, max_loss);
  } else if (keys.either("b", "c")) {
    keys.allow({"family", "b", "g", "max_loss", "unlimited"});
    law = {std::log(keys.non_negative("b")), keys.between("g", 1, 1e100) - 1};
  } else {
    keys.allow({"family", "c", "max_loss", "unlimited"});
    law = Mbbefd::swiss_re(keys.number("c", swiss_re_range));
  }
  law.unlimited = keys.flag("unlimited", false);
  if (law.unlimited && !(std::isfinite(law.log_b) && law.log_b < 0 && law.g_less_one > 0)) {
    keys.fail("unlimited", "the unlimited form needs b strictly between 0 and 1, and g above 1.",
              "Change b and g, or take c above 4.074.");
  }
  return law.severity(max_loss);
}

template <class Law>
void add_if_named(std::vector<Family>& families) {
  if constexpr (requires { Law::name; }) {
    families.push_back({Law::name, [](const Section& keys) { return make_severity(Law::read(keys)); }});
  }
}

template <class... Laws>
std::vector<Family> all_families(const std::variant<Laws...>& /*list*/) {
  std::vector<Family> families;
  (add_if_named<Laws>(families), ...);
  families.insert(families.end(), {{"lomax", read_lomax},
                                   {"pareto1", read_pareto1},
                                   {"constant", read_constant},
                                   {"mixture", read_mixture},
                                   {"empirical", read_empirical},
                                   {"spliced", read_spliced},
                                   {"mbbefd", read_mbbefd}});
  return families;
}

}  // namespace

Severity read_severity(const Section& keys) {
  static const std::vector<Family> families = all_families(Continuous());
  if (keys.text("family", "") == "pareto") {
    keys.fail("family", "\"pareto\" names two different families.",
              "Use lomax for (1 + x/scale)^-shape, or pareto1 for (minimum/x)^shape.");
  }
  const Keys names = names_of(families);
  return families[keys.family(names)].read(keys);
}

std::string describe_family(const Section& keys) {
  std::string text = keys.text("family");
  std::string_view separator = " with ";
  for (const Node& child : keys.node().children) {
    if (child.kind != Node::Kind::number) continue;
    text += fmt::format("{}{} {}", separator, child.key, child.number);
    separator = ", ";
  }
  return text;
}

}  // namespace cramer
