#include <fmt/format.h>

#include "studies/common/premises.hpp"
#include "studies/retention/retention.hpp"
#include "studies/ruin/ruin.hpp"

namespace cramer {
void brief_retention(Briefing& briefing) {
  briefing.brief.question = "Which retention makes this insurer's ruin least likely?";
  assume_insurer(briefing);
  const Selection optima = briefing.table("optimum");
  const auto case_words = [](const Selection& row) {
    return fmt::format("capital {}, {}", in_short(row["initial_surplus"]),
                       std::isinf(row["horizon"]) ? "for ever" : "over " + in_years(row["horizon"]));
  };
  const auto retention = [](const Selection& row) {
    return std::isinf(row["retention"]) ? "no reinsurance" : in_digits(row["retention"], 3);
  };
  const auto probability = [](const Selection& row) {
    return std::isnan(row["estimate"]) ? as_percent(row["numeric"]) : percent_with_error(row);
  };
  Exhibit exhibit{"The best retention by each criterion"};
  for (const Selection& row : optima.each()) {
    const std::string criterion = row.text("criterion");
    exhibit.add({words("case", optima.by({"initial_surplus", "horizon"}).size() > 1 ? case_words(row) : ""),
                 words("what is least",
                       criterion == "ruin" ? "the probability of ruin" : in_words(criterion) + "'s bound"),
                 {"retention", retention(row)},
                 {"probability of ruin", probability(row)},
                 {"times the least", in_digits(1 / row["efficiency"], 3)}});
  }
  const Selection best = optima.where("criterion", "ruin");
  for (const Selection& row : best.each()) {
    const std::string subject = best.size() > 1 ? case_words(row) : "";
    briefing.compare({subject, "retention"}, "best retention", row["retention"], not_a_number);
    briefing.compare({subject, "ruin"}, "probability of ruin", row, KeyFigure::Kind::chance);
  }
  if (!std::isnan(best["retention"]))
    briefing.say(fmt::format("With {}, {}. The probability of ruin is then {}.", case_words(best),
                             std::isinf(best["retention"]) ? "it is best not to reinsure"
                                                           : "the best retention is " + retention(best),
                             probability(best)));
  briefing.show(std::move(exhibit));
  briefing.lead_with("curve");
}

}  // namespace cramer
