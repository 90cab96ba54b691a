// The models of Bühlmann, Straub, Hachemeister and Gisler.
#include <fmt/format.h>

#include "studies/common/checks.hpp"
#include "studies/credibility/panel.hpp"

namespace cramer {
namespace {

/// The model on orthogonal columns. Hachemeister's premiums do not depend on the columns, and gain precision.
class LinearFit {
 public:
  LinearFit(const RiskPanel& panel, const LinearSpec& spec)
      : panel_(panel), spec_(spec), model_(make_model()) {
    for (const Vector& row : spec.regressors.ahead) ahead_.push_back(change_.transposed() * row);
    given_ = spec.given;
    if (given_ && !spec.separately) given_ = transformed(*given_, inverse(change_));
  }

  ModelPremiums report(const Simulation& simulation, Scheduler& scheduler, Findings& findings) const {
    ModelPremiums rated{spec_.name};
    if (!given_ && !model_.can_estimate()) {
      add_estimate(findings, spec_.name, {"within"});
      findings.warn(spec_.name, change_.size == 1
                                    ? "There is no fit: it takes two risks, one of them with two "
                                      "periods. Or give credibility.structure."
                                    : "There is no fit: it takes two risks with a period for each "
                                      "coefficient, and one period more. Every covariate and "
                                      "factor must also vary within those risks; hierarchical_normal "
                                      "takes ones that do not. Or give credibility.structure.");
      return rated;
    }
    const CredibilityModel::Experience experience = model_.observe(panel_.values);
    const CredibilityModel::Estimated found =
        given_ ? CredibilityModel::Estimated{*given_, {}} : model_.estimate(experience);
    const Structure& structure = found.structure;
    report_structure(found, findings);
    const Matrix collective =
        given_ ? Matrix(change_.size) : model_.collective_error(structure, panel_.values);
    double expected_error = 0;
    for (std::size_t index = 0; index < ahead_.size(); ++index) {
      const double error = dot(ahead_[index], model_.error(structure, risk_of(index)) * ahead_[index]);
      expected_error += error / static_cast<double>(ahead_.size());
      const Vector borrowed =
          plus(ahead_[index], model_.factors(structure, risk_of(index)).transposed() * ahead_[index], -1);
      rated.rows.push_back(
          {premiums(structure, experience, index), std::sqrt(error + dot(borrowed, collective * borrowed)),
           change_.size == 1 ? model_.factors(structure, risk_of(index))(0, 0) : not_a_number});
    }
    add_premiums(findings, panel_, rated);
    for (std::size_t risk = 0; risk < panel_.names.size(); ++risk)
      report_risk(structure, experience, risk, findings);

    const Matrix root = symmetric_root(structure.between).root;
    const double work = static_cast<double>(panel_.values.size()) * 50 +
                        static_cast<double>(ahead_.size()) * (spec_.separately ? 2e3 : 5e4);
    const std::vector<Estimate> errors = simulate_errors(
        spec_.name, {"individual", "collective", "credibility", "known_structure"}, simulation.effort, work,
        scheduler, findings, [&](Random& random) { return replicate(structure, root, random); });
    if (simulation.check && simulation.effort.paths >= 1000 && expected_error > 0 &&
        structure.within > 1e-20 * dot(structure.mean, structure.mean))
      findings.check(check_skewed(fmt::format("{}: mean squared error with the structure known", spec_.name),
                                  errors.back(), {expected_error}));
    return rated;
  }

 private:
  CredibilityModel make_model() {
    std::vector<Vector> rows;
    rows.reserve(panel_.values.size());
    for (std::size_t j = 0; j < panel_.values.size(); ++j) rows.push_back(spec_.regressors.observed.row(j));
    const Vector weights = spec_.weighted ? panel_.weights : Vector(rows.size(), 1);
    change_ = orthogonalise(rows, weights);
    return {rows, weights, panel_.risks, spec_.separately};
  }

  static Structure transformed(const Structure& structure, const Matrix& change) {
    return {change * structure.mean, change * structure.between * change.transposed(), structure.within};
  }

  [[nodiscard]] std::size_t risk_of(std::size_t index) const { return index / panel_.periods_ahead.size(); }
  [[nodiscard]] const std::string& name(std::size_t column) const {
    return spec_.regressors.observed.names()[column];
  }

  [[nodiscard]] Premiums premiums(const Structure& structure, const CredibilityModel::Experience& experience,
                                  std::size_t index) const {
    return {dot(ahead_[index], experience.coefficients[risk_of(index)]), dot(ahead_[index], structure.mean),
            dot(ahead_[index], model_.coefficients(structure, experience, risk_of(index)))};
  }

  void report_structure(const CredibilityModel::Estimated& found, Findings& findings) const {
    const Structure shown = spec_.separately ? found.structure : transformed(found.structure, change_);
    add_estimate(findings, spec_.name, {"within", shown.within}, {{"risk", "all"}});
    for (std::size_t k = 0; k < change_.size; ++k) {
      const auto add = [&](const char* quantity, double value, const std::string& term) {
        add_estimate(findings, spec_.name, {quantity, value}, {{"risk", "all"}, {"term", term}});
      };
      add("mean", shown.mean[k], name(k));
      add("between", shown.between(k, k), name(k));
      if (spec_.separately && k == 1) add("barycentre", -change_(0, 1), name(k));
      for (std::size_t i = 0; !spec_.separately && i < k; ++i)
        add("covariance", shown.between(i, k), name(i) + ", " + name(k));
      if (found.unbiased.empty() || found.unbiased[k] >= 0) continue;
      add("between_unbiased", found.unbiased[k], name(k));
      findings.warn("between",
                    "The estimate of a variance between risks is negative. It is taken as 0, so that "
                    "coefficient is the collective's.",
                    fmt::format("{}, {}: {:.5g}", spec_.name, name(k), found.unbiased[k]));
    }
    if (!given_ && !spec_.separately && symmetric_root(found.structure.between).least_share < 1e-4)
      findings.note(spec_.name,
                    "The estimated covariance between risks is singular, or nearly so; the barycentric model "
                    "is steadier.");
  }

  void report_risk(const Structure& structure, const CredibilityModel::Experience& experience,
                   std::size_t risk, Findings& findings) const {
    const Vector own = model_.coefficients(structure, experience, risk);
    const Vector shown = spec_.separately ? own : change_ * own;
    const Matrix factors = model_.factors(structure, risk);
    for (std::size_t k = 0; k < own.size(); ++k) {
      const Row where{{"risk", panel_.names[risk]}, {"term", name(k)}};
      if (own.size() > 1) add_estimate(findings, spec_.name, {"coefficient", shown[k]}, where);
      if (spec_.separately) add_estimate(findings, spec_.name, {"credibility_factor", factors(k, k)}, where);
    }
  }

  /// Normal coefficients and normal values.
  Vector replicate(const Structure& truth, const Matrix& root, Random& random) const {
    std::vector lines(panel_.names.size(), Vector(root.size));
    for (Vector& line : lines) {
      for (double& normal : line) normal = random.normal();
      line = plus(root * line, truth.mean);
    }
    Vector values(panel_.values.size());
    for (std::size_t j = 0; j < values.size(); ++j)
      values[j] = dot(model_.rows()[j], lines[panel_.risks[j]]) +
                  std::sqrt(truth.within / model_.weights()[j]) * random.normal();
    const CredibilityModel::Experience experience = model_.observe(values);
    const Structure structure = given_ ? truth : model_.estimate(experience).structure;
    Vector errors(4);
    for (std::size_t index = 0; index < ahead_.size(); ++index) {
      const double target = dot(ahead_[index], lines[risk_of(index)]);
      const Premiums found = premiums(structure, experience, index);
      const Vector squares{square(found[0] - target), square(found[1] - target), square(found[2] - target),
                           square(premiums(truth, experience, index)[2] - target)};
      errors = plus(std::move(errors), squares, 1 / static_cast<double>(ahead_.size()));
    }
    return std::isnan(errors[2]) ? Vector() : errors;
  }

  const RiskPanel& panel_;
  const LinearSpec& spec_;
  Matrix change_;
  CredibilityModel model_;
  std::vector<Vector> ahead_;
  std::optional<Structure> given_;
};

}  // namespace

ModelPremiums report_linear(const RiskPanel& panel, const LinearSpec& spec, const Simulation& simulation,
                            Scheduler& scheduler, Findings& findings) {
  return LinearFit(panel, spec).report(simulation, scheduler, findings);
}

}  // namespace cramer
