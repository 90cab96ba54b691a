#include "studies/credibility/credibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "input/readers/read_design.hpp"
#include "input/tables/periods.hpp"
#include "input/text/text.hpp"
#include "studies/credibility/choice.hpp"
#include "studies/credibility/panel.hpp"

namespace cramer {
namespace {

const Keys model_names{"buhlmann",
                       "buhlmann_straub",
                       "hachemeister",
                       "barycentric",
                       "hierarchical_normal",
                       "hierarchical_poisson",
                       "hierarchical_binomial",
                       "hierarchical_gamma"};
constexpr std::size_t linear_models = 4;

/// Numbers such as 202112 and 202201 are in order, but no scale for a trend.
void warn_of_coded_periods(const Periods& periods, const DataFile& file) {
  if (periods.numbers.size() < 3 || periods.numbers.front() < 19000) return;
  Vector gaps(periods.numbers.size());
  std::adjacent_difference(periods.numbers.begin(), periods.numbers.end(), gaps.begin());
  const auto [least, most] = std::minmax_element(gaps.begin() + 1, gaps.end());
  if (*most < 7 * *least) return;
  file.keys().caution(
      "period", fmt::format("the periods are used as numbers, which lie from {} to {} apart.", *least, *most),
      "If they are codes for months or quarters, write them like 2021-04 or 2021Q4.");
}

class Reader {
 public:
  explicit Reader(const Section& root)
      : keys_(root.optional_section("credibility")),
        file_(root.section("data"), {"risk", "period", "value", "weight", "covariates", "factors"},
              {"date_order"}) {
    keys_.allow({"models", "predict", "degree", "at", "structure"});
    const Periods periods = read_periods(file_, file_.column("period"));
    refuse_repeats(file_, read_labels(file_, "risk"), periods, "period");
    warn_of_coded_periods(periods, file_);
    const Vector weights = file_.takes("weight") ? file_.numbers_or_constant("weight", Range::non_negative())
                                                 : Vector(file_.rows(), 1);
    const std::vector<std::size_t> used = positive_rows(weights);
    if (used.empty()) file_.keys().fail("weight", "every weight is 0.", "Check data.weight.");
    // Such a row has no value either, so it goes before that is read.
    std::vector<std::size_t> idle = first_positions(weights.size());
    std::erase_if(idle, [&](std::size_t row) { return weights[row] > 0; });
    if (!idle.empty())
      root.scenario().remark(
          fmt::format("{} rows have a weight of 0, and are not used. A risk that has no others gets the "
                      "collective premium, and no row.",
                      idle.size()));
    file_.leave_out(idle);

    const Labels risks = read_labels(file_, "risk");
    periods_ = select(periods.places, select(periods.rows, used));
    panel = {risks.names, risks.rows, file_.numbers("value", Range::any()), select(weights, used),
             keys_.numbers_or("predict", Range::any(), {std::ranges::max(periods.places) + 1})};
    latest_.assign(risks.names.size(), used.size());
    for (std::size_t row = 0; row < used.size(); ++row) {
      std::size_t& latest = latest_[risks.rows[row]];
      if (latest == used.size() || periods_[row] > periods_[latest]) latest = row;
    }
  }

  /// By default the linear models, or those of them that a given structure or a single period allows.
  [[nodiscard]] std::vector<std::size_t> models() const {
    if (keys_.has("models")) return keys_.choices("models", model_names);
    if (keys_.has("structure"))
      return {keys_.section("structure").numbers("mean", Range::any()).size() == 1 ? 1U : 2U};
    return first_positions(std::ranges::min(periods_) < std::ranges::max(periods_) ? linear_models : 2);
  }

  [[nodiscard]] LinearSpec linear(std::size_t model) const {
    LinearSpec spec{model_names[model],
                    model < 2 ? regressors(0, false) : regressors(keys_.count("degree", 0, 5, 1), true),
                    model > 0,
                    model != 2,
                    {}};
    if (keys_.has("structure")) spec.given = read_structure(keys_.section("structure"), spec);
    return spec;
  }

  [[nodiscard]] HierarchicalSpec hierarchical(std::size_t model) const {
    constexpr std::array ranges{Range::any(), Range::non_negative(), Range{0, 1}, Range::positive()};
    const std::size_t family = model - linear_models;
    BadCells bad(file_.cells());
    for (std::size_t j = 0; j < panel.values.size(); ++j) {
      if (ranges.at(family).holds(panel.values[j])) continue;
      bad.add(
          j, file_.column("value"),
          fmt::format("must be {} for {}.", ranges.at(family).describe(panel.values[j]), model_names[model]));
    }
    bad.refuse("Give each value as a mean over its weight, or choose another family.");
    if (keys_.has("structure") || panel.names.size() < 2) {
      keys_.fail("models",
                 fmt::format("{} estimates its own structure, from two risks or more.", model_names[model]),
                 keys_.has("structure") ? "Run it in a scenario without credibility.structure."
                                        : "Add the data of other risks.");
    }
    return {model_names[model], static_cast<Family>(family),
            regressors(keys_.count("degree", 0, 5, 0), true)};
  }

  RiskPanel panel;

 private:
  /// A polynomial in the period, then the covariates and factors. Ahead, those stay as in the risk's latest
  /// period unless `at` gives them.
  [[nodiscard]] Regressors regressors(std::size_t degree, bool with_columns) const {
    Design design(periods_.size());
    for (std::size_t k = 1; k <= degree; ++k) {
      Vector powers = periods_;
      for (double& power : powers) power = std::pow(power, static_cast<double>(k));
      design.add(k == 1 ? "period" : fmt::format("period^{}", k), std::move(powers));
    }
    const Section at = keys_.optional_section("at");
    if (with_columns) {
      add_regressors(design, file_);
      at.allow(Keys(design.names().begin() + static_cast<std::ptrdiff_t>(degree + 1), design.names().end()));
    }
    Regressors result{design, {}};
    refuse_singular(result.observed, keys_, "degree",
                    "Remove one of these columns, lower the degree, or number the periods from 1.");
    for (const std::size_t latest : latest_) {
      for (const double period : panel.periods_ahead) {
        Vector& row = result.ahead.emplace_back(design.row(latest));
        for (std::size_t k = 1; k < row.size(); ++k)
          row[k] = k <= degree ? std::pow(period, static_cast<double>(k))
                               : at.number(design.names()[k], Range::any(), row[k]);
      }
    }
    return result;
  }

  static Structure read_structure(const Section& keys, const LinearSpec& spec) {
    keys.allow({"mean", "between", "within"});
    const std::size_t order = spec.regressors.observed.columns();
    Structure structure{keys.numbers("mean", Range::any()), Matrix(order), keys.positive("within")};
    const Vector between = keys.numbers("between", Range::any());
    if (structure.mean.size() != order ||
        (between.size() != order && (spec.separately || between.size() != order * order))) {
      keys.fail("mean", fmt::format("{} has {} coefficients.", spec.name, order),
                "Give a mean and a variance between risks for each; for hachemeister, between may be the "
                "whole matrix, row after row.");
    }
    for (std::size_t k = 0; k < between.size(); ++k)
      (between.size() == order ? structure.between(k, k) : structure.between.cells[k]) = between[k];
    if (structure.between.cells != structure.between.transposed().cells ||
        symmetric_root(structure.between).least_share < -1e-12)
      keys.fail("between", "this is not a covariance matrix.",
                "Make it symmetric, with no negative variance and correlations within 1.");
    return structure;
  }

  Section keys_;
  DataFile file_;
  Vector periods_;

  std::vector<std::size_t> latest_;  ///< Each risk's last.
};

Job prepare_credibility(const Section& root) {
  const Reader reader(root);
  std::vector<LinearSpec> linear;
  std::vector<HierarchicalSpec> hierarchical;
  for (const std::size_t model : reader.models()) {
    if (model < linear_models) {
      linear.push_back(reader.linear(model));
    } else {
      hierarchical.push_back(reader.hierarchical(model));
    }
  }
  const Simulation simulation =
      read_simulation(root, affordable_paths(1e4 * static_cast<double>(reader.panel.values.size()), 2000));
  return [=, panel = reader.panel](Scheduler& scheduler, Findings& findings) {
    std::vector<ModelPremiums> rated;
    rated.reserve(linear.size() + hierarchical.size());
    for (const LinearSpec& spec : linear)
      rated.push_back(report_linear(panel, spec, simulation, scheduler, findings));
    for (const HierarchicalSpec& spec : hierarchical)
      rated.push_back(report_hierarchical(panel, spec, simulation, scheduler, findings));
    findings.show("Structure parameters", "estimates", {"model", "quantity", "term", "estimate", "std_error"},
                  {"risk", "all"});
    findings.choose(choose_model(panel, linear, rated));
    compare_premiums(findings, panel, std::move(rated));
    findings.show("Mean squared errors on panels simulated from each fit", "errors",
                  {"model", "premium", "estimate", "std_error", "failed_fits"});
    findings.chart({.title = "Credibility against individual premiums",
                    .table = "estimates",
                    .x = "individual",
                    .points = {"estimate"},
                    .series = {"model"},
                    .x_label = "individual premium",
                    .y_label = "credibility premium"});
  };
}

}  // namespace

Study credibility_study() {
  return {"credibility", {"data", "credibility"}, prepare_credibility, brief_credibility};
}

}  // namespace cramer
