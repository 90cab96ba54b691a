#include "support/underwriter.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/programmes.hpp"

namespace cramer::test {
namespace {

using wording::Slip;

std::string account_keys(const Slip& slip) {
  std::string keys;
  if (slip.premium > 0)
    keys += fmt::format(", premium = {}, no_claims_bonus = {}", slip.premium, slip.no_claims_bonus);
  if (const auto& swing = slip.swing)
    keys += fmt::format(", swing = {{ basic = {}, factor = {}, minimum = {}, maximum = {} }}", swing->basic,
                        swing->factor, swing->minimum, swing->maximum);
  if (slip.corridor.from < wording::unlimited)
    keys += fmt::format(", corridor = {{ from = {}, to = {}, share = {} }}", slip.corridor.from,
                        slip.corridor.to, slip.corridor.share);
  if (slip.profit_share > 0)
    keys +=
        fmt::format(", profit_commission = {{ rate = {}, expenses = {} }}", slip.profit_share, slip.expenses);
  if (slip.commission.size() == 1)
    return keys + fmt::format(", commission = {}", slip.commission.front().rate);
  std::string scale;
  for (const auto [ratio, rate] : slip.commission)
    scale += fmt::format("{{ loss_ratio = {}, rate = {} }},", ratio, rate);
  return scale.empty() ? keys : keys + fmt::format(", commission = [{}]", scale);
}

std::string keys_of(const Slip& slip) {
  std::string keys = slip.reinstatement_rates.empty()
                         ? fmt::format("aggregate_limit = {}", slip.aggregate_limit)
                         : fmt::format("reinstatements = {}, reinstatement_rate = [{}], pro_rata_time = {}",
                                       slip.reinstatement_rates.size(),
                                       fmt::join(slip.reinstatement_rates, ", "), slip.pro_rata_time);
  keys += slip.retention > 0 ? fmt::format(", surplus = {{ retention = {}, lines = {} }}", slip.retention,
                                           slip.surplus_lines)
                             : fmt::format(", attachment = {}, limit = {}", slip.attachment, slip.limit);
  keys += slip.by_event ? R"(, basis = "event")" : fmt::format(", event_limit = {}", slip.event_limit);
  if (!slip.index_clause.empty())
    keys += fmt::format(R"(, index_clause = {{ kind = "{}"{} }})", slip.index_clause,
                        slip.margin > 0 ? fmt::format(", margin = {}", slip.margin) : "");
  return fmt::format(
      R"({{ stage = {}, lines = ["l{}"], franchise = {}, aggregate_deductible = {}, share = {}, {}{} }},)",
      slip.stage, fmt::join(slip.lines, R"(", "l)"), slip.franchise, slip.aggregate_deductible, slip.share,
      keys, account_keys(slip));
}

}  // namespace

Underwriter::Underwriter(unsigned seed, bool plain) : random_(seed), plain_(plain) {
  business.lines.resize(chance(0.1) ? 20 : 1 + below(4));
  if (seldom(0.4)) business.inflation = between(-0.05, 0.2);
  one_pattern_ = !seldom(0.4);
  const std::string lines = write_lines();
  for (int stage = 1, last = 1 + static_cast<int>(below(3)); stage <= last; ++stage) write_stage(stage);
  std::string layers;
  for (const Slip& slip : slips) layers += keys_of(slip);
  std::string shocks;
  for (std::size_t size = ordinary_.size(); size > 1 && seldom(0.7); size /= 2)
    shocks += fmt::format(R"({{ lines = ["l{}"], frequency = {{ family = "poisson", mean = {} }} }},)",
                          fmt::join(std::span(ordinary_).first(size), R"(", "l)"), between(0.3, 3));
  scenario = programme(lines, layers, shocks.empty() ? "" : "common_shock = [" + shocks + "]");
}

std::string Underwriter::counts_line(bool may_be_many) {
  const std::vector<std::string> severities{
      R"("lognormal", mean = 10, cv = 2)",
      R"("lomax", shape = 2.5, scale = 15)",
      R"("gamma", shape = 0.7, scale = 12)",
      R"("constant", value = 10)",
      R"("mbbefd", c = 3, max_loss = 150)",
      R"("mixture", weights = [0.75, 0.25], components = [{ family = "exponential", mean = 4 }, { family = "constant", value = 30 }])"};

  const double mean =
      may_be_many && chance(0.06) ? 600 : between(0.2, 40 / static_cast<double>(business.lines.size()));
  return fmt::format("frequency = {{ family = {}, mean = {} }}, severity = {{ family = {} }}",
                     chance(0.5) ? R"("poisson")" : R"("negative_binomial", size = 3)", mean,
                     severities[below(severities.size())]);
}

/// All tables draw their events from the same few ids.
std::string Underwriter::table_line(bool of_years) {
  constexpr int years = 23;
  const std::string name = fmt::format("table{}.csv", files.size());
  std::string& text = files[name] = of_years ? "year,event,loss,exposure\n" : "event,rate,loss,sd,exposure\n";
  const double spread = chance(0.5) ? 0 : 0.5;
  for (int row = 1; row <= (of_years ? 60 : 9); ++row) {
    const double loss = between(1, 60);
    if (of_years) {
      text += fmt::format("{},{},{},{}\n", 1 + below(years), 1 + below(4), loss, between(70, 300));
    } else if (row == 1 || chance(0.7)) {
      text += fmt::format("{},{},{},{},{}\n", row, 0.06 * row, loss, spread * loss, between(100, 300));
    }
  }
  return of_years
             ? fmt::format(R"(years = {{ file = "{}", count = {}, exposure = "exposure" }})", name, years)
             : fmt::format(R"(events = {{ file = "{}" }})", name);
}

std::string Underwriter::write_lines() {
  const std::vector<std::vector<double>> patterns{{0.2, 0.3, 0.5}, {1}, {0.5, 0.25, 0.125, 0.125}};
  std::string text;
  for (std::size_t l = 0; l < business.lines.size(); ++l) {
    wording::LineTerms& terms = business.lines[l];
    std::string keys;
    const bool has_table = seldom(0.35);
    if (has_table) {
      keys = table_line(chance(0.5));
    } else if (seldom(0.15)) {
      terms.annual_total = true;
      keys = R"(annual = { family = "lognormal", mean = 50, cv = 0.3 })";
    } else {
      ordinary_.push_back(l);
      keys = counts_line(plain_ || l == 0);
    }
    if (!plain_) terms.payments = patterns[one_pattern_ ? 0 : below(patterns.size())];
    if (!has_table || chance(0.3))
      keys += fmt::format(", sum_insured = {}", terms.sum_insured = between(50, 400));
    text +=
        fmt::format(R"({{ name = "l{}", payments = [{}], {} }},)", l, fmt::join(terms.payments, ", "), keys);
  }
  return text;
}

std::set<std::size_t> Underwriter::some_lines() {
  std::set<std::size_t> lines;
  for (std::size_t l = 0; l < business.lines.size(); ++l) {
    if (chance(0.85) || (l + 1 == business.lines.size() && lines.empty())) lines.insert(l);
  }
  return lines;
}

/// A stage is a tower, or else layers whose shares cannot add up to more than 1.
void Underwriter::write_stage(int stage) {
  const bool tower = chance(0.5);
  Slip common;
  common.lines = some_lines();
  common.by_event = seldom(0.4);
  if (one_pattern_) add_index_clause(common);
  double top = between(5, 40);
  for (std::size_t left = 1 + below(3); left > 0; --left) {
    Slip& slip = slips.emplace_back(tower ? excess(top) : overlapping());
    top = slip.attachment + slip.limit;
    slip.stage = stage;
    slip.by_event = tower ? common.by_event : seldom(0.3);
    slip.lines = tower && slip.by_event ? common.lines : some_lines();
    if (tower) {
      slip.index_clause = common.index_clause;
      slip.margin = common.margin;
    } else if (slip.retention == 0 &&
               (one_pattern_ || (!slip.by_event && slip.reinstatement_rates.empty()))) {
      add_index_clause(slip);
    }
    if (seldom(0.25) && !(slip.by_event && slip.retention > 0))
      slip.franchise = slip.attachment + between(1, 20);
    if (!slip.by_event && seldom(0.3)) slip.event_limit = between(5, 60);
    if (plain_ && chance(0.1)) slip.claim_gap = {between(1, 3), between(3, 9)};
    if (plain_ && chance(0.1)) slip.annual_gap = {between(1, 10), between(10, 25)};
    if (seldom(0.6)) add_account(slip);
  }
}

Slip Underwriter::excess(double attachment) {
  Slip slip;
  slip.attachment = attachment;
  slip.limit = between(3, 40);
  slip.share = chance(0.5) ? 1 : between(0.1, 1);
  if (chance(0.3)) slip.aggregate_deductible = between(1, 30);
  if (chance(0.5)) {
    slip.reinstatement_rates.resize(1 + below(3));
    for (double& rate : slip.reinstatement_rates) rate = chance(0.3) ? 0 : between(0.2, 1.5);
    slip.aggregate_limit = static_cast<double>(slip.reinstatement_rates.size() + 1) * slip.limit;
    slip.pro_rata_time = chance(0.4);
  } else if (chance(0.3)) {
    slip.aggregate_limit = between(2, 80);
  }
  return slip;
}

/// A surplus, a quota share, a stop loss, a first layer from the ground up, or any other.
Slip Underwriter::overlapping() {
  Slip slip;
  if (seldom(0.25)) {
    slip.retention = between(20, 150);
    slip.surplus_lines = between(0.5, 4);
  } else if (chance(0.15)) {
    slip.aggregate_deductible = between(20, 200);
    if (chance(0.5)) slip.aggregate_limit = between(10, 100);
  } else if (chance(0.2)) {
    slip.limit = between(5, 60);
  } else if (chance(0.4)) {
    slip = excess(chance(0.1) ? 0 : between(5, 40));
  }
  slip.share = between(0.05, 1.0 / 3);
  return slip;
}

void Underwriter::add_index_clause(Slip& slip) {
  if (business.inflation == 0 || !chance(0.6)) return;
  slip.index_clause = std::vector{"full", "severe", "franchise"}[below(3)];
  if (slip.index_clause != "full") slip.margin = between(0.05, 0.3);
}

void Underwriter::add_account(Slip& slip) {
  const double premium = slip.share * between(5, 60);
  if (slip.reinstatement_rates.empty() && chance(0.3)) {
    slip.swing = {between(0, 0.3) * premium, between(0.8, 1.4), between(0.3, 0.8) * premium,
                  between(1, 3) * premium};
  } else {
    slip.premium = premium;
    if (chance(0.4)) slip.corridor = {between(0.3, 0.8), between(0.8, 2), chance(0.5) ? 1 : between(0.2, 1)};
    if (chance(0.4)) slip.no_claims_bonus = between(0, 0.4);
  }
  for (std::size_t points = below(slip.swing ? 2 : 4), k = 0; k < points; ++k)
    slip.commission.push_back({0.3 * static_cast<double>(k) + between(0.1, 0.4),
                               0.4 - 0.1 * static_cast<double>(k) - between(0, 0.1)});
  if (!chance(0.4)) return;
  slip.profit_share = between(0.1, 0.5);
  slip.expenses = between(0, 0.15);
}

}  // namespace cramer::test
