#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "input/scenario/stated.hpp"
#include "numerics/digits.hpp"
#include "result/result.hpp"
#include "result/selection.hpp"

namespace cramer {

/// Names a figure alike in all variants of a sweep.
struct FigureName {
  std::string subject;  ///< A view, a model or a cell; it may be empty.
  std::string quantity;
  double level = not_a_number;

  bool operator==(const FigureName& other) const {
    return subject == other.subject && quantity == other.quantity &&
           (level == other.level || (std::isnan(level) && std::isnan(other.level)));
  }
};

/// A figure by which the variants of a sweep are compared.
struct KeyFigure {
  enum class Kind : std::uint8_t {
    amount,
    chance,
    fitted  ///< Its error is that of the data, which the variants share. So a difference gets none.
  };

  FigureName name;
  std::string
      words;  ///< For the side-by-side exhibit. With none, the figure is only in the table `differences`.
  double value;
  double std_error;
  Kind kind = Kind::amount;
  std::string bound{};  ///< In place of the value, if the paths do not fix that.
};

/// What a study writes its brief with. It has only the scenario's text and the tables, so it serves the
/// stored results of earlier releases too. Any table may be missing.
class Briefing {
 public:
  Briefing(const Node& scenario, const Result& result) : root(&scenario), result_(result) {
    brief.choice = result.brief.choice;
  }

  [[nodiscard]] Selection table(std::string_view name) const { return Selection(result_.find(name)); }

  void assume(std::string sentence) { brief.assumptions.push_back(std::move(sentence)); }
  void say(std::string sentence) { brief.answer.push_back(std::move(sentence)); }
  /// Unless it has no figures.
  void show(Exhibit exhibit);
  /// Rows of the table `tests`, each with its hypothesis and its p-value.
  void show_tests(const std::vector<Selection>& tests);
  /// Brings the notes on a subject out of the detail, `unless` they start so.
  void remark_on(std::string_view subject, std::string_view unless = {});
  /// Brings out the first few of the study's own charts that are drawn from a table, or from some of its
  /// rows. Returns the last of them, or null.
  Chart* lead_with(std::string_view table, const std::vector<RowFilter>& only = {}, std::size_t most = 1);
  void compare(FigureName name, std::string words, double value, double std_error,
               KeyFigure::Kind kind = KeyFigure::Kind::amount);
  /// The `estimate` of a row.
  void compare(FigureName name, std::string words, const Selection& row,
               KeyFigure::Kind kind = KeyFigure::Kind::amount);

  Stated root;
  Brief brief;
  std::vector<KeyFigure> figures;

 private:
  const Result& result_;
};

// A row's `estimate`, to the digits that its `std_error` supports.
inline std::string rounded(const Selection& row) { return rounded(row["estimate"], row["std_error"]); }
inline std::string with_error(const Selection& row) { return with_error(row["estimate"], row["std_error"]); }
/// For a simulated amount, where a bare figure would pass for exact: "~" marks one without an error, and one
/// that the paths only bound is given as "<0.08" or ">47".
std::string simulated(const Selection& row, bool with_its_error = true);
/// A chance that hardly any path showed is given by the end of its interval.
std::string as_percent(const Selection& row);
std::string percent_with_error(const Selection& row);

/// "0.41", or "<0.001".
std::string as_p_value(double p);
/// "p = 0.41", or "p <0.001".
std::string p_value_words(double p);
/// Of a row of `tests`: the simulated one, if there is one.
double p_value_of(const Selection& test);

/// "poisson_inverse_gaussian" as "Poisson inverse Gaussian".
std::string in_words(std::string_view name);

/// "1 year", "5 years".
std::string in_years(double years);

}  // namespace cramer
