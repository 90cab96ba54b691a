#include <fmt/format.h>
#include <algorithm>

#include "studies/common/premises.hpp"
#include "studies/common/towers.hpp"
#include "studies/layers/layers.hpp"

namespace cramer {
namespace {

/// The rows of `losses` for one layer, with its terms.
struct QuotedLayer {
  std::string name;
  Stated slip;
  Selection losses;

  [[nodiscard]] Selection operator[](std::string_view quantity) const {
    return losses.where("quantity", quantity);
  }

  /// The placed share of its limit or, for a stop loss, of its aggregate limit.
  [[nodiscard]] double line() const {
    return slip.number("share", 1) * slip.number("limit", slip.number("aggregate_limit", infinity));
  }

  [[nodiscard]] std::string on_line(double amount, double std_error) const {
    return std::isfinite(line()) && amount > 0 ? as_percent(amount / line(), std_error / line()) : "";
  }
};

std::vector<QuotedLayer> quoted_layers(const Briefing& briefing) {
  const std::vector<Selection> views = briefing.table("losses").by({"view"});
  const std::vector<Stated> slips = briefing.root.sections("layer");
  std::vector<QuotedLayer> layers;
  for (std::size_t k = 0; k < std::min(slips.size(), views.size()); ++k)
    layers.push_back({views[k].text("view"), slips[k], views[k]});
  return layers;
}

/// The premium of the quote sheet is a loaded one if the scenario asks for any.
struct PremiumKind {
  std::string quantity = "premium";
  std::string words = "pure premiums";
};

PremiumKind premium_kind(const Stated& risk) {
  if (risk.has("deviation_loading"))
    return {"deviation_premium", fmt::format("premiums loaded by {} of the standard deviation",
                                             as_rate(risk.number("deviation_loading")))};
  if (risk.has("variance_loading"))
    return {"variance_premium", fmt::format("premiums loaded by {} times the variance",
                                            in_digits(risk.number("variance_loading")))};
  return {};
}

void show_quote_sheet(Briefing& briefing, const std::vector<QuotedLayer>& layers) {
  const PremiumKind kind = premium_kind(briefing.root.section("risk"));
  const bool reinstates = !briefing.table("losses").where("quantity", "reinstatement_premium").empty();
  if (reinstates)
    briefing.assume("A premium is the initial one, and allows for the reinstatement premiums to come.");
  Exhibit sheet{fmt::format("Quote sheet for a year, with {}", kind.words)};
  for (const QuotedLayer& layer : layers) {
    const Selection mean = layer["mean"];
    const Selection premium = layer[kind.quantity];
    const Selection exhausts = layer["p_exhaust"];
    sheet.add({words("layer", layer.name),
               words("terms", cover_words(layer.slip)),
               {"expected loss", simulated(mean)},
               {"loss on line", layer.on_line(mean["estimate"], mean["std_error"])},
               {"premium", simulated(premium, false)},
               {"rate on line", layer.on_line(premium["estimate"], premium["std_error"])},
               {"attaches", as_percent(layer["p_positive"])},
               {"exhausts", exhausts["ci_high"] > 0 ? as_percent(exhausts) : "never"}});
  }
  briefing.show(std::move(sheet));
}

Selection at_period(const Selection& curves, std::string_view view, std::string_view curve, double period) {
  return curves.where("return_period", period).where("view", view).where("curve", curve);
}

std::string period_words(double period) { return fmt::format("1 in {}", in_digits(period, 6)); }

/// Gross and net or, if those were not simulated, the first few layers.
std::vector<std::string> leading_views(const Briefing& briefing) {
  constexpr std::size_t most_views = 6;
  const Selection losses = briefing.table("losses");
  if (!losses.where("view", "gross").empty()) {
    if (briefing.root.sections("layer").empty() || losses.where("view", "net").empty()) return {"gross"};
    return {"gross", "net"};
  }
  std::vector<std::string> views;
  for (const Selection& view : losses.by({"view"})) views.push_back(view.text("view"));
  views.resize(std::min(views.size(), most_views));
  return views;
}

bool has_events(const Stated& root) {
  return root.has("common_shock") || std::ranges::any_of(root.sections("line"), [](const Stated& line) {
           return line.has("events") || line.has("years");
         });
}

void show_return_periods(Briefing& briefing, const std::vector<std::string>& views) {
  const Selection losses = briefing.table("losses");
  const Selection curves = briefing.table("exceedance");
  const bool by_event = has_events(briefing.root) && views.size() <= 2;
  Exhibit exhibit{by_event ? "The year's loss (AEP) and its largest event (OEP), by return period"
                           : "The year's loss, by return period"};
  const auto add = [&](std::string label, const Selection& rows, const Selection& events) {
    std::vector<Exhibit::Cell> cells{words("year", std::move(label))};
    for (const std::string& view : views) cells.push_back({view, simulated(rows.where("view", view))});
    for (const std::string& view : views)
      cells.push_back({"largest event, " + view, simulated(events.where("view", view))});
    exhibit.add(cells);
  };
  add("mean", losses.where("quantity", "mean"), Selection());
  for (const Selection& period : curves.by({"return_period"}))
    add(period_words(period["return_period"]), period.where("curve", "annual"),
        by_event ? period.where("curve", "largest_event") : Selection());
  for (const Selection& level : losses.where("quantity", "tail_value_at_risk").by({"level"}))
    add(fmt::format("mean of the worst {}", as_rate(1 - level["level"])), level, Selection());
  briefing.show(std::move(exhibit));

  Chart chart{.title = "The year's loss",
              .table = "exceedance",
              .x = "return_period",
              .lines = {"estimate"},
              .band = {"ci_low", "ci_high"},
              .series = {"view"},
              .x_label = "return period in years",
              .y_label = "loss",
              .log_x = true,
              .only = {{"view", views}, {"curve", {"annual"}}}};
  briefing.brief.charts.push_back(chart);
  chart.title = "The year's largest event";
  chart.only.back().values = {"largest_event"};
  if (by_event) briefing.brief.charts.push_back(chart);
}

void show_accounts(Briefing& briefing, const std::vector<QuotedLayer>& layers) {
  const Selection reliefs = briefing.table("cedant").where("quantity", "tail_value_at_risk_relief");
  const double level = reliefs.greatest("level")["level"];
  Exhibit exhibit{"At the agreed premiums: the reinsurer's account for a year"};
  for (const QuotedLayer& layer : layers) {
    const Selection account = briefing.table("account").where("view", layer.name);
    if (account.empty()) continue;
    const auto item = [&](std::string_view quantity) { return account.where("quantity", quantity); };
    const double commission = item("commission")["estimate"] + item("profit_commission")["estimate"];
    exhibit.add(
        {words("layer", layer.name),
         {"agreed", layer.slip.has("premium") ? in_digits(layer.slip.number("premium"), 6) : "swing"},
         {"rate on line", layer.on_line(layer.slip.number("premium"), 0)},
         {"mean premium", rounded(item("premium"))},
         {"commissions", commission > 0 ? rounded(commission, item("commission")["std_error"] +
                                                                  item("profit_commission")["std_error"])
                                        : ""},
         {"mean result", simulated(item("result"))},
         {"chance of deficit", as_percent(item("p_deficit"))},
         {fmt::format("relief of {} TVaR", as_rate(level)),
          simulated(reliefs.where("view", layer.name).where("level", level), false)}});
  }
  briefing.show(std::move(exhibit));
}

void show_allocation(Briefing& briefing, const std::string& view) {
  const Selection all = briefing.table("tail_shares").where("view", view);
  const Selection highest = all.greatest("level");
  if (highest.empty()) return;
  const double total = briefing.table("losses")
                           .where("view", view)
                           .where("quantity", "tail_value_at_risk")
                           .where("level", highest["level"])["estimate"];
  const std::string title = fmt::format("The {} TVaR at {}, by line", view, as_rate(highest["level"]));
  Exhibit exhibit{title};
  std::vector<Selection> lines = all.where("level", highest["level"]).each();
  std::ranges::stable_sort(
      lines, {}, [](const Selection& line) { return std::isnan(line["estimate"]) ? 1 : -line["estimate"]; });
  for (const Selection& line : lines)
    exhibit.add({words("line", line.text("line")),
                 {"share", percent_with_error(line["estimate"], line["std_error"])},
                 {"allocated", rounded(line["estimate"] * total,
                                       std::max(line["std_error"], 1e-3 * line["estimate"]) * total)},
                 {"by itself", rounded(line["stand_alone"], line["stand_alone_std_error"])}});
  briefing.show(std::move(exhibit));
  briefing.brief.charts.push_back({.title = title,
                                   .table = "tail_shares",
                                   .x = "line",
                                   .y_label = "TVaR",
                                   .bars = {"allocated", "stand_alone"},
                                   .legend = {"allocated", "by itself"},
                                   .only = {{"view", {view}}, {"level", {highest.text("level")}}}});
}

std::string price_words(const Selection& price) {
  const double level = price["level"];
  std::string text =
      fmt::format("{} {}", in_words(price.text("distortion")), in_digits(price["parameter"], 6));
  if (!std::isnan(level)) return fmt::format("{} at {}", text, as_rate(level));
  return std::isnan(price["assets"]) ? text : fmt::format("{} on {}", text, in_short(price["assets"]));
}

void show_prices(Briefing& briefing) {
  Exhibit exhibit{"Prices with a margin for risk"};
  for (const Selection& view : briefing.table("prices").where("line", "all").by({"view"})) {
    std::vector<Exhibit::Cell> cells{words("loss", view.text("view"))};
    for (double position = 0; const Selection& price : view.each()) {
      cells.push_back({price_words(price), simulated(price)});
      briefing.compare({view.text("view"), "price", ++position},
                       fmt::format("price by {}", in_words(price.text("distortion"))), price);
    }
    exhibit.add(cells);
  }
  briefing.show(std::move(exhibit));
}

/// The usual one for solvency if the scenario has it, or else the longest; but not one that the years do not
/// reach.
double leading_period(const Selection& curves) {
  double longest = curves.least("return_period")["return_period"];
  for (const Selection& period : curves.where("curve", "annual").by({"return_period"})) {
    if (!std::isfinite(period.last()["std_error"])) continue;
    if (period["return_period"] == 200) return 200;
    longest = std::max(longest, period["return_period"]);
  }
  return longest;
}

void show_uncertain_tails(Briefing& briefing) {
  const Selection figures = briefing.table("parameter_uncertainty");
  if (figures.empty()) return;
  briefing.assume(
      "Fitted tails are taken as known, except in the exhibit that draws their parameters afresh each year.");
  Exhibit exhibit{"With the tail's parameters drawn afresh each year"};
  for (const Selection& view : figures.by({"view"})) {
    const Selection mean = view.where("quantity", "mean");
    const Selection quantile = view.where("quantity", "value_at_risk").greatest("level");
    const auto known = [](const Selection& row) {
      return rounded(row["with_fixed_parameters"], row["std_error"]);
    };
    exhibit.add({words("loss", view.text("view")),
                 {"expected", simulated(mean)},
                 {"with them known", known(mean)},
                 {as_rate(quantile["level"]) + " quantile", simulated(quantile)},
                 {"that with them known", known(quantile)}});
  }
  briefing.show(std::move(exhibit));
}

void say_answer(Briefing& briefing, const std::vector<QuotedLayer>& layers,
                const std::vector<std::string>& views) {
  const Selection curves = briefing.table("exceedance");
  const Selection gross = briefing.table("losses").where("view", "gross").where("quantity", "mean");
  const double period = leading_period(curves);
  const auto bad_year = [&](std::string_view view) {
    return simulated(at_period(curves, view, "annual", period), false);
  };
  if (layers.empty())
    return briefing.say(fmt::format("The expected loss is {} a year, and the {} year costs {}.",
                                    simulated(gross), period_words(period), bad_year("gross")));
  const std::string of_gross =
      !std::isfinite(gross["estimate"]) ? "" : fmt::format(", of {} gross", simulated(gross, false));
  if (layers.size() == 1) {
    briefing.say(fmt::format("The layer's expected loss is {} a year{}.", simulated(layers.front()["mean"]),
                             of_gross));
  } else if (views.back() == "net") {
    double ceded = 0;
    double error = 0;
    for (const QuotedLayer& layer : layers) {
      ceded += layer["mean"]["estimate"];
      error += layer["mean"]["std_error"];
    }
    briefing.say(fmt::format("The layers' expected loss is {} a year{}.", rounded(ceded, error), of_gross));
  } else {
    // They may be alternatives, whose sum would mean nothing.
    const auto [least, most] =
        std::ranges::minmax(layers, {}, [](const QuotedLayer& layer) { return layer["mean"]["estimate"]; });
    briefing.say(fmt::format("The layers' expected losses run from {} a year ({}) to {} ({}).",
                             simulated(least["mean"], false), least.name, simulated(most["mean"], false),
                             most.name));
  }
  if (views.back() == "net")
    briefing.say(fmt::format("The {} year costs {} gross and {} net.", period_words(period),
                             bad_year("gross"), bad_year("net")));
}

void compare_views(Briefing& briefing, const std::vector<std::string>& leading) {
  const std::string premium = premium_kind(briefing.root.section("risk")).quantity;
  const std::vector<Selection> curves = briefing.table("exceedance").by({"view"});
  const double period = leading_period(briefing.table("exceedance"));
  const std::vector<Selection> views = briefing.table("losses").by({"view"});
  for (std::size_t k = 0; k < std::min(views.size(), curves.size()); ++k) {
    const std::string view = views[k].text("view");
    const bool is_layer = view != "gross" && view != "net";
    const bool has_tail = std::ranges::count(leading, view) > 0;
    const std::vector<std::pair<std::string, std::string>> of_layers{
        {premium, "premium"}, {"p_positive", "chance of attaching"}, {"p_exhaust", "chance of exhausting"}};
    for (const Selection& row : views[k].each()) {
      const std::string quantity = row.text("quantity");
      std::string words = quantity == "mean" ? "expected loss" : "";
      if (const auto known =
              std::ranges::find(of_layers, quantity, [](const auto& pair) { return pair.first; });
          is_layer && known != of_layers.end())
        words = known->second;
      if (has_tail && quantity == "tail_value_at_risk" && row["level"] == views[k].greatest("level")["level"])
        words = fmt::format("mean of the worst {}", as_rate(1 - row["level"]));
      briefing.compare({view, quantity, row["level"]}, words, row,
                       quantity.starts_with("p_") ? KeyFigure::Kind::chance : KeyFigure::Kind::amount);
    }
    for (const std::string_view curve : {"annual", "largest_event"}) {
      for (const Selection& row : curves[k].where("curve", curve).each())
        briefing.compare({view, std::string(curve), row["return_period"]},
                         has_tail && curve == "annual" && row["return_period"] == period
                             ? period_words(period) + " year"
                             : "",
                         row);
    }
    briefing.compare({view, "result"}, "reinsurer's result",
                     briefing.table("account").where("view", view).where("quantity", "result"));
  }
}

}  // namespace

void brief_programme(Briefing& briefing) {
  assume_layers(briefing);
  const Selection losses = briefing.table("losses");
  if (losses.empty()) return;
  const bool replays = std::ranges::any_of(briefing.root.sections("line"),
                                           [](const Stated& line) { return line.has("years"); });
  // Quantiles never come from tilted years.
  const double years = losses.where("quantity", "value_at_risk")["paths"];
  briefing.assume(
      fmt::format("The figures rest on {} {}{}.", in_digits(years),
                  replays ? "years, which replay those of the table" : "simulated years",
                  losses.varies("paths") ? ", and on tilted years for a layer that seldom pays" : ""));
  const std::vector<QuotedLayer> layers = quoted_layers(briefing);
  const std::vector<std::string> views = leading_views(briefing);
  say_answer(briefing, layers, views);
  compare_views(briefing, views);
  draw_towers(briefing);
  show_quote_sheet(briefing, layers);
  show_return_periods(briefing, views);
  show_uncertain_tails(briefing);
  show_accounts(briefing, layers);
  if (views.front() == "gross") show_allocation(briefing, views.back());
  show_prices(briefing);
  for (const std::string_view subject : {"net", "estimate", "std_error", "paths"})
    briefing.remark_on(subject, "The fourth moment");
}

void brief_layers(Briefing& briefing) {
  briefing.brief.question = briefing.root.has("layer")
                                ? "What does this reinsurance pay and cost, and what does it leave?"
                                : "How large are this portfolio's losses, in a mean year and in a bad one?";
  assume_lines(briefing);
  brief_programme(briefing);
}

}  // namespace cramer
