#pragma once

#include <string>
#include <vector>

#include "numerics/numeric.hpp"
#include "result/result.hpp"
#include "simulate/tallies/estimate.hpp"

namespace cramer {

/// An estimate held against a reference. `p_value` is the chance of so large a gap in a correct run.
struct Check {
  std::string name;
  double estimate = 0;
  double reference = 0;
  double std_error = not_a_number;
  double z = not_a_number;
  double p_value = 1;
};

/// What a study fills in: the result's tables and excerpts, and the checks and notes that become two more
/// tables.
class Findings {
 public:
  explicit Findings(Result& result) : result_(result) {}

  Table& table(std::string_view name) { return result_.table(name); }
  [[nodiscard]] const Result& result() const { return result_; }

  /// Puts columns of a table in the summary.
  void show(std::string caption, std::string table, std::vector<std::string> columns = {},
            std::vector<std::string> where = {});

  void chart(Chart chart) { result_.charts.push_back(std::move(chart)); }
  void choose(ModelChoice choice) { result_.brief.choice = std::move(choice); }
  void stream(YearStream years) { result_.years = std::move(years); }

  /// A note that is given again, with another `where`, is kept once and lists its places.
  void note(std::string_view subject, std::string_view text, std::string_view where = {});
  void warn(std::string_view subject, std::string_view text, std::string_view where = {});

  [[nodiscard]] bool has_note(std::string_view subject) const;
  /// Removes the notes on a subject.
  void withdraw(std::string_view subject);

  void check(Check check) { checks_.push_back(std::move(check)); }

  /// Adds the tables `checks` and `notes`. The checks share a chance of 1 in 10,000 of a false alarm.
  void finish();

 private:
  struct Note {
    std::string kind;
    std::string subject;
    std::string text;
    std::vector<std::string> places;
  };

  void add_note(std::string_view kind, std::string_view subject, std::string_view text,
                std::string_view where);

  Result& result_;
  std::vector<Check> checks_;
  std::vector<Note> notes_;
};

/// The columns `estimate`, `std_error`, `ci_low` and `ci_high`.
Row fields(const Estimate& estimate);
/// The same, and then those of its deterministic value.
Row fields(const Estimate& estimate, const Numeric& numeric);

}  // namespace cramer
