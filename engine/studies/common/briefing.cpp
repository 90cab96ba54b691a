#include "studies/common/briefing.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <utility>

namespace cramer {
namespace {

constexpr auto spellings = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"buhlmann_straub", "Bühlmann-Straub"},
     {"buhlmann", "Bühlmann"},
     {"burr", "Burr"},
     {"carriere", "Carriere"},
     {"chi_square", "chi-square"},
     {"clayton", "Clayton"},
     {"delaporte", "Delaporte"},
     {"frank", "Frank"},
     {"gaussian", "Gaussian"},
     {"generalized", "generalised"},
     {"gerber", "Gerber"},
     {"gpd_all", "generalised Pareto of all losses"},
     {"gpd", "generalised Pareto"},
     {"gumbel", "Gumbel"},
     {"hachemeister", "Hachemeister"},
     {"lomax", "Lomax"},
     {"lundberg", "Lundberg"},
     {"mbbefd", "MBBEFD"},
     {"pareto1", "single-parameter Pareto"},
     {"pareto", "Pareto"},
     {"poisson", "Poisson"},
     {"student", "Student"},
     {"tvar", "TVaR"},
     {"wang", "Wang"},
     {"weibull", "Weibull"}});

double up_to_one_digit(double value) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)));
  return std::ceil(value / unit) * unit;
}

/// A chance, or its complement, that too few paths showed for even one digit.
std::string chance_bound(const Selection& row) {
  const double chance = row["estimate"];
  const double low = row["ci_low"];
  if (chance < 0.5 && row["ci_high"] > chance && 2 * row["std_error"] >= chance)
    return fmt::format("<{}", as_percent(std::min(up_to_one_digit(row["ci_high"]), 1.0)));
  if (chance == 1 && low < 1) return low > 0.999 ? ">99.9%" : fmt::format(">{}%", std::floor(100 * low));
  return "";
}

std::string amount_bound(const Selection& row) {
  const double value = row["estimate"];
  const double high = row["ci_high"];
  if (!std::isfinite(value)) return "";
  if (value == 0 && high > 0)
    return std::isinf(high) ? "none seen" : fmt::format("<{}", in_digits(up_to_one_digit(high)));
  if (std::isfinite(row["std_error"])) return "";
  return std::isinf(high) && row["ci_low"] > 0 ? fmt::format(">{}", rounded(row["ci_low"], not_a_number))
                                               : fmt::format("~{}", rounded(row));
}

/// A note that opens with a file's path needs only its name here.
std::string without_folder(const std::string& note) {
  const std::size_t slash = note.rfind('/', note.find_first_of(" :"));
  return slash == std::string::npos ? note : note.substr(slash + 1);
}

}  // namespace

void Briefing::show(Exhibit exhibit) {
  exhibit.drop_empty_columns();
  if (!std::ranges::all_of(exhibit.headings, &Exhibit::Heading::over_words))
    brief.exhibits.push_back(std::move(exhibit));
}

void Briefing::show_tests(const std::vector<Selection>& tests) {
  Exhibit exhibit{"Tests. A small p-value speaks against the hypothesis"};
  for (const Selection& test : tests) {
    const double p = p_value_of(test);
    if (!std::isnan(p))
      exhibit.add({words("test", in_words(test.text("test"))),
                   words("hypothesis", test.text("hypothesis")),
                   {"p-value", as_p_value(p)}});
  }
  show(std::move(exhibit));
}

void Briefing::remark_on(std::string_view subject, std::string_view unless) {
  // Notes on these speak for themselves.
  const bool plain =
      subject == "data" || subject == "estimate" || subject == "paths" || subject == "std_error";
  for (const Selection& note : table("notes").where("kind", "note").where("subject", subject).each()) {
    const std::string text = note.text("note");
    if (unless.empty() || !text.starts_with(unless))
      brief.remarks.push_back(plain ? without_folder(text) : fmt::format("{}: {}", in_words(subject), text));
  }
}

void Briefing::compare(FigureName name, std::string words, double value, double std_error,
                       KeyFigure::Kind kind) {
  figures.push_back({std::move(name), std::move(words), value, std_error, kind});
}

void Briefing::compare(FigureName name, std::string words, const Selection& row, KeyFigure::Kind kind) {
  if (row.empty()) return;
  compare(std::move(name), std::move(words), row["estimate"], row["std_error"], kind);
  if (kind != KeyFigure::Kind::fitted)
    figures.back().bound = kind == KeyFigure::Kind::chance ? chance_bound(row) : amount_bound(row);
}

std::string simulated(const Selection& row, bool with_its_error) {
  if (std::string bound = amount_bound(row); !bound.empty()) return bound;
  return with_its_error ? with_error(row) : rounded(row);
}

Chart* Briefing::lead_with(std::string_view table, const std::vector<RowFilter>& only, std::size_t most) {
  Chart* last = nullptr;
  for (const Chart& chart : result_.charts) {
    if (chart.table != table || most == 0) continue;
    last = &brief.charts.emplace_back(chart);
    last->only = only;
    --most;
  }
  return last;
}

std::string as_percent(const Selection& row) {
  const std::string bound = chance_bound(row);
  return bound.empty() ? as_percent(row["estimate"], row["std_error"]) : bound;
}

std::string percent_with_error(const Selection& row) {
  const std::string bound = chance_bound(row);
  return bound.empty() ? percent_with_error(row["estimate"], row["std_error"]) : bound;
}

std::string as_p_value(double p) { return p < 0.001 ? "<0.001" : in_digits(p, p < 0.01 ? 1 : 2); }

std::string p_value_words(double p) { return (p < 0.001 ? "p " : "p = ") + as_p_value(p); }

double p_value_of(const Selection& test) {
  return std::isnan(test["simulated_p_value"]) ? test["p_value"] : test["simulated_p_value"];
}

std::string in_words(std::string_view name) {
  std::string words;
  while (!name.empty()) {
    const auto* known = std::ranges::find_if(spellings, [&](const auto& spelling) {
      const std::size_t length = spelling.first.size();
      return name.starts_with(spelling.first) && (name.size() == length || name[length] == '_');
    });
    const std::string_view word = known != spellings.end() ? known->first : name.substr(0, name.find('_'));
    words.append(words.empty() ? "" : " ").append(known != spellings.end() ? known->second : word);
    name.remove_prefix(std::min(word.size() + 1, name.size()));
  }
  return words;
}

std::string in_years(double years) {
  return fmt::format("{} year{}", in_digits(years, 6), years == 1 ? "" : "s");
}

}  // namespace cramer
