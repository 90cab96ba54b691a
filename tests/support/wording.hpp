// Prices a year's claims from the wording of a treaty, one event at a time. It shares no code with the
// engine.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace cramer::test::wording {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

inline double layer(double x, double attachment, double limit) {
  return x <= attachment ? 0 : std::min(x - attachment, limit);
}

/// A stretch of an amount of which the cedant keeps a share after all.
struct Gap {
  double from = unlimited;
  double to = unlimited;
  double share = 1;

  [[nodiscard]] double outside(double amount) const {
    return amount <= from ? amount : amount - share * layer(amount, from, to - from);
  }
};

struct Swing {
  double basic;
  double factor;
  double minimum;
  double maximum;
};

struct ScalePoint {
  double loss_ratio;
  double rate;
};

struct Slip {
  int stage = 1;
  std::set<std::size_t> lines;
  bool by_event = false;
  double attachment = 0;
  double limit = unlimited;
  double franchise = 0;
  double event_limit = unlimited;
  std::string index_clause;  ///< Its kind, if there is one.
  double margin = 0;
  double retention = 0;  ///< Of a surplus, if positive.
  double surplus_lines = 0;
  double aggregate_deductible = 0;
  double aggregate_limit = unlimited;
  std::vector<double> reinstatement_rates;  ///< One for each reinstatement.
  bool pro_rata_time = false;
  double share = 1;
  Gap claim_gap;   ///< In each loss to the layer,
  Gap annual_gap;  ///< and in the placed share of the year.

  double premium = 0;
  std::optional<Swing> swing;
  Gap corridor;                        ///< In loss ratios.
  std::vector<ScalePoint> commission;  ///< One point is a fixed rate.
  double profit_share = 0;
  double expenses = 0;
  double no_claims_bonus = 0;
};

struct LineTerms {
  std::vector<double> payments{1};
  double sum_insured = 0;  ///< 0 if each claim has its own.
  bool annual_total = false;
};

/// The business that is reinsured, so many years after it was written.
struct Business {
  std::vector<LineTerms> lines;
  double inflation = 0;
  std::size_t years = 100;

  /// Of a claim of 1: the payments to date, deflated as a slip's clause says.
  [[nodiscard]] double paid(std::size_t line, const Slip& slip = {}) const {
    double sum = 0;
    for (std::size_t t = 1; t <= std::min(years, lines[line].payments.size()); ++t) {
      const double index = std::pow(1 + inflation, static_cast<double>(t));
      double deflator = 1;
      if (slip.index_clause == "full" || (slip.index_clause == "franchise" && index >= 1 + slip.margin))
        deflator = index;
      if (slip.index_clause == "severe") deflator = std::max(1.0, index / (1 + slip.margin));
      sum += lines[line].payments[t - 1] * index / deflator;
    }
    return sum;
  }
};

struct Claim {
  std::size_t line;
  double amount;
  double sum_insured = 1;
};

struct Event {
  double time;
  std::vector<Claim> claims;
};

/// One party's year.
struct Account {
  double annual = 0;
  double largest = 0;
  double largest_event = 0;
  double reinstatement_premium = 0;  ///< In initial premiums.
  std::vector<double> by_line;

  void pay(const std::vector<Claim>& claims, const Business& business) {
    double event = 0;
    for (const Claim& claim : claims) {
      annual += claim.amount;
      by_line[claim.line] += claim.amount;
      if (business.lines[claim.line].annual_total) continue;
      largest = std::max(largest, claim.amount);
      largest_event = std::max(largest_event, event += claim.amount);
    }
  }
};

/// A layer as the year wears it down.
class Cover {
 public:
  Cover(const Slip& slip, const Business& business)
      : slip_(slip), business_(business), deductible_left_(slip.aggregate_deductible) {
    for (const std::size_t line : slip.lines) {
      if (!business.lines[line].annual_total) index_ = index_of(line);
    }
    limit_left_ = slip.aggregate_limit * (slip.reinstatement_rates.empty() ? 1 : index_);
    reinstatable_.assign(slip.reinstatement_rates.size(), index_ * slip.limit);
  }

  /// The recovery on each of an event's claims.
  std::vector<Claim> recover(Event event, Account& account) {
    double total = 0;
    for (Claim& claim : event.claims)
      total += claim.amount = slip_.lines.contains(claim.line) ? on_claim(claim) : 0;
    double loss = total;
    if (!business_.lines[event.claims.front().line].annual_total)
      loss = slip_.by_event ? on_basis(total, index_) : std::min(total, slip_.event_limit);
    const double paid = on_the_year(loss, event.time, account);
    for (Claim& claim : event.claims) claim.amount = total > 0 ? paid * claim.amount / total : 0;
    account.pay(event.claims, business_);
    return event.claims;
  }

 private:
  [[nodiscard]] double index_of(std::size_t line) const {
    return business_.paid(line) / business_.paid(line, slip_);
  }

  [[nodiscard]] double on_basis(double loss, double index) const {
    return loss > slip_.franchise ? layer(loss, index * slip_.attachment, index * slip_.limit) : 0;
  }

  [[nodiscard]] double on_claim(const Claim& claim) const {
    const LineTerms& line = business_.lines[claim.line];
    const double insured = line.sum_insured > 0 ? line.sum_insured : claim.sum_insured;
    const double ceded =
        slip_.retention > 0 ? layer(insured, slip_.retention, slip_.surplus_lines * slip_.retention) / insured
                            : 1;
    if (line.annual_total) return slip_.attachment == 0 && slip_.franchise == 0 ? ceded * claim.amount : 0;
    return ceded * (slip_.by_event ? claim.amount
                                   : slip_.claim_gap.outside(on_basis(claim.amount, index_of(claim.line))));
  }

  double on_the_year(double loss, double time, Account& account) {
    const double borne = std::min(loss, deductible_left_);
    deductible_left_ -= borne;
    const double recovery = std::min(loss - borne, limit_left_);
    limit_left_ -= recovery;
    double to_reinstate = recovery;
    for (std::size_t k = 0; k < reinstatable_.size(); ++k) {
      const double amount = std::min(to_reinstate, reinstatable_[k]);
      reinstatable_[k] -= amount;
      to_reinstate -= amount;
      account.reinstatement_premium += slip_.reinstatement_rates[k] * amount / (index_ * slip_.limit) *
                                       (slip_.pro_rata_time ? 1 - time : 1);
    }
    const auto ceded = [&] {
      return slip_.annual_gap.outside(
          slip_.premium > 0 ? slip_.premium * slip_.corridor.outside(placed_ / slip_.premium) : placed_);
    };
    const double before = ceded();
    placed_ += slip_.share * recovery;
    return ceded() - before;
  }

  const Slip& slip_;
  const Business& business_;
  double index_ = 1;
  double deductible_left_;
  double limit_left_;
  double placed_ = 0;
  std::vector<double> reinstatable_;
};

/// The accounts of the layers, then the gross and the net. The events are in order of time, at base prices.
inline std::vector<Account> settle(const std::vector<Slip>& slips, const std::vector<Event>& events,
                                   const Business& business) {
  std::vector<Account> accounts(slips.size() + 2, {.by_line = std::vector<double>(business.lines.size())});
  std::vector<Cover> covers;
  std::set<int> stages;
  for (const Slip& slip : slips) {
    covers.emplace_back(slip, business);
    stages.insert(slip.stage);
  }
  for (Event net : events) {
    for (Claim& claim : net.claims) claim.amount *= business.paid(claim.line);
    accounts[slips.size()].pay(net.claims, business);
    for (const int stage : stages) {
      const Event subject = net;
      for (std::size_t j = 0; j < slips.size(); ++j) {
        if (slips[j].stage != stage) continue;
        for (std::size_t k = 0; const Claim& recovery : covers[j].recover(subject, accounts[j]))
          net.claims[k++].amount -= recovery.amount;
      }
    }
    accounts.back().pay(net.claims, business);
  }
  return accounts;
}

/// The reinsurer's side of a year, without discounting.
struct Statement {
  double premium = 0;
  double commission = 0;
  double profit_commission = 0;
  double result = 0;
};

inline Statement statement(const Slip& slip, double loss, double reinstated) {
  const double premium = slip.swing ? std::clamp(slip.swing->basic + slip.swing->factor * loss,
                                                 slip.swing->minimum, slip.swing->maximum)
                                    : slip.premium;
  double rate = slip.commission.empty() ? 0 : slip.commission.front().rate;
  for (std::size_t i = 1; i < slip.commission.size(); ++i) {
    const ScalePoint from = slip.commission[i - 1];
    const ScalePoint to = slip.commission[i];
    rate += (to.rate - from.rate) *
            std::clamp((loss / premium - from.loss_ratio) / (to.loss_ratio - from.loss_ratio), 0.0, 1.0);
  }
  Statement year{premium * (1 + reinstated - (loss == 0 ? slip.no_claims_bonus : 0)), premium * rate};
  year.profit_commission =
      slip.profit_share * std::max(premium * (1 - slip.expenses) - year.commission - loss, 0.0);
  year.result = year.premium - year.commission - year.profit_commission - loss;
  return year;
}

}  // namespace cramer::test::wording
