#pragma once

#include <algorithm>
#include <limits>
#include <set>
#include <vector>

// Prices a year's claims from the wording of a treaty, one claim at a time. It shares no code with the
// engine.
namespace cramer::test::wording {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// A stretch of an amount that the cedant keeps after all.
struct Gap {
  double from = unlimited;
  double to = unlimited;

  [[nodiscard]] double outside(double amount) const {
    return amount <= from ? amount : from + std::max(amount - to, 0.0);
  }
};

struct Slip {
  int stage = 1;
  std::set<std::size_t> lines;
  double attachment = 0;
  double limit = unlimited;
  double aggregate_deductible = 0;
  double aggregate_limit = unlimited;
  std::vector<double> reinstatement_rates;  ///< One for each reinstatement.
  bool pro_rata_time = false;
  double share = 1;
  Gap claim_gap;   ///< In each loss to the layer,
  Gap annual_gap;  ///< and in the placed share of the year.
};

struct Claim {
  double time;
  std::size_t line;
  double amount;
};

/// One party's year.
struct Account {
  double annual = 0;
  double largest = 0;
  double reinstatement_premium = 0;  ///< In initial premiums.
  std::vector<double> by_line;

  void pay(std::size_t line, double amount) {
    annual += amount;
    largest = std::max(largest, amount);
    by_line[line] += amount;
  }
};

/// A layer as the year wears it down.
class Cover {
 public:
  explicit Cover(const Slip& slip)
      : slip_(slip),
        deductible_left_(slip.aggregate_deductible),
        limit_left_(slip.aggregate_limit),
        reinstatable_(slip.reinstatement_rates.size(), slip.limit) {}

  double recover(const Claim& claim, double subject, Account& account) {
    if (!slip_.lines.contains(claim.line) || subject <= slip_.attachment) return 0;
    const double loss = slip_.claim_gap.outside(std::min(subject - slip_.attachment, slip_.limit));
    const double borne = std::min(loss, deductible_left_);
    deductible_left_ -= borne;
    const double recovery = std::min(loss - borne, limit_left_);
    limit_left_ -= recovery;
    double to_reinstate = recovery;
    for (std::size_t k = 0; k < reinstatable_.size(); ++k) {
      const double amount = std::min(to_reinstate, reinstatable_[k]);
      reinstatable_[k] -= amount;
      to_reinstate -= amount;
      account.reinstatement_premium +=
          slip_.reinstatement_rates[k] * amount / slip_.limit * (slip_.pro_rata_time ? 1 - claim.time : 1);
    }
    const double paid_before = slip_.annual_gap.outside(placed_);
    placed_ += slip_.share * recovery;
    const double paid = slip_.annual_gap.outside(placed_) - paid_before;
    account.pay(claim.line, paid);
    return paid;
  }

 private:
  const Slip& slip_;
  double deductible_left_;
  double limit_left_;
  double placed_ = 0;
  std::vector<double> reinstatable_;
};

/// The accounts of the layers, then the gross and the net.
inline std::vector<Account> settle(const std::vector<Slip>& slips, std::vector<Claim> claims,
                                   std::size_t lines) {
  std::ranges::sort(claims, {}, &Claim::time);
  std::vector<Account> accounts(slips.size() + 2, {.by_line = std::vector<double>(lines)});
  std::vector<Cover> covers(slips.begin(), slips.end());
  std::set<int> stages;
  for (const Slip& slip : slips) stages.insert(slip.stage);
  for (const Claim& claim : claims) {
    double net = claim.amount;
    for (const int stage : stages) {
      const double subject = net;
      for (std::size_t j = 0; j < slips.size(); ++j) {
        if (slips[j].stage == stage) net -= covers[j].recover(claim, subject, accounts[j]);
      }
    }
    accounts[slips.size()].pay(claim.line, claim.amount);
    accounts.back().pay(claim.line, net);
  }
  return accounts;
}

}  // namespace cramer::test::wording
