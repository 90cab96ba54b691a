#include "output/alerts.hpp"

#include <fmt/format.h>

#include "numerics/digits.hpp"

namespace cramer {
std::string note_words(const Selection& note) {
  const std::string variant = note.text("variant");
  return fmt::format("{}{}: {}", note.text("subject"), variant.empty() ? "" : " in the variant " + variant,
                     note.text("note"));
}

std::vector<std::string> warnings_of(const Result& result) {
  std::vector<std::string> warnings;
  for (const Selection& note : Selection(result.find("notes")).where("kind", "warning").each())
    warnings.push_back(note_words(note));
  return warnings;
}

Exhibit failed_checks_of(const Result& result) {
  Exhibit exhibit{count_checks(result)};
  for (const Selection& check : Selection(result.find("checks")).where("passed", 0).each()) {
    const double error = check["std_error"];
    exhibit.add(
        {words("variant", check.text("variant")),
         words("check", check.text("name")),
         {"estimate", error > 0 ? with_error(check["estimate"], error) : in_digits(check["estimate"], 10)},
         {"should be", error > 0 ? rounded(check["reference"], error) : in_digits(check["reference"], 10)}});
  }
  exhibit.drop_empty_columns();
  return exhibit;
}

std::string count_checks(const Result& result) {
  const std::size_t checks = Selection(result.find("checks")).size();
  if (checks == 0) return "";
  const std::size_t failed = result.failed_checks();
  return failed == 0 ? fmt::format("Checks: all {} passed.", checks)
                     : fmt::format("Checks: {} of {} FAILED.", failed, checks);
}

}  // namespace cramer
