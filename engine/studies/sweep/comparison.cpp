#include "studies/sweep/comparison.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <set>

#include "input/scenario/sweep.hpp"
#include "studies/common/premises.hpp"
#include "studies/sweep/merge.hpp"

namespace cramer {
namespace {

using Kind = KeyFigure::Kind;

constexpr std::string_view change_heading = "change at ";

struct Difference {
  Estimate estimate;
  bool paired = false;
};

/// One figure in each variant. Either is null where a variant lacks it, and the first has no difference.
struct ComparedFigure {
  const KeyFigure* described;
  std::vector<const KeyFigure*> figures;
  std::vector<std::optional<Difference>> differences;
};

Difference difference_of(const KeyFigure& first, const KeyFigure& other,
                         std::span<const PairedDifference> paired) {
  if (const auto found = std::ranges::find(paired, first.name, &PairedDifference::name);
      found != paired.end())
    return {found->estimate, true};
  return {Estimate::normal(other.value - first.value, first.kind == Kind::fitted
                                                          ? not_a_number
                                                          : std::hypot(first.std_error, other.std_error))};
}

/// Each subject's figures stay together, in the order in which the variants first have them.
std::vector<ComparedFigure> compared_figures(std::span<const BriefedVariant> variants,
                                             std::span<const PairedDifference> paired) {
  std::vector<ComparedFigure> all;
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    const auto own_pairs = std::ranges::equal_range(paired, variant, {}, &PairedDifference::variant);
    for (const KeyFigure& figure : variants[variant].figures) {
      auto compared = std::ranges::find(all, figure.name, [](const ComparedFigure& own) -> const FigureName& {
        return own.described->name;
      });
      if (compared == all.end()) {
        const auto kin = std::ranges::find_if(all.rbegin(), all.rend(), [&](const ComparedFigure& own) {
          return own.described->name.subject == figure.name.subject;
        });
        compared = all.insert(kin == all.rend() ? all.end() : kin.base(),
                              {&figure, std::vector<const KeyFigure*>(variants.size()),
                               std::vector<std::optional<Difference>>(variants.size())});
      }
      compared->figures[variant] = &figure;
      if (variant > 0 && compared->figures.front() != nullptr)
        compared->differences[variant] = difference_of(*compared->figures.front(), figure, own_pairs);
    }
  }
  return all;
}

void tabulate(std::span<const BriefedVariant> variants, const std::vector<ComparedFigure>& all,
              Table& table) {
  const auto row_of = [](const std::string& variant, const KeyFigure& first, const KeyFigure& own,
                         const Difference& difference) {
    return Row{{"variant", variant},
               {"subject", own.name.subject},
               {"quantity", own.name.quantity},
               {"level", own.name.level}} +
           fields(difference.estimate) +
           Row{{"paired", difference.paired},
               {"value", own.value},
               {"value_std_error", own.std_error},
               {"first", first.value},
               {"first_std_error", first.std_error}};
  };
  table.declare(row_of("", {}, {}, {}));
  for (std::size_t variant = 1; variant < variants.size(); ++variant) {
    for (const ComparedFigure& compared : all) {
      if (const std::optional<Difference>& difference = compared.differences[variant])
        table.add(row_of(variants[variant].name, *compared.figures.front(), *compared.figures[variant],
                         *difference));
    }
  }
}

std::string value_words(const KeyFigure* figure, bool with_its_error) {
  if (figure == nullptr) return "";
  if (!figure->bound.empty()) return figure->bound;
  const auto [value, error] = std::pair(figure->value, figure->std_error);
  if (figure->kind == Kind::chance)
    return with_its_error ? percent_with_error(value, error) : as_percent(value, error);
  return with_its_error && figure->kind == Kind::amount ? with_error(value, error) : rounded(value, error);
}

std::string change_words(const ComparedFigure& compared, std::size_t variant) {
  const std::optional<Difference>& difference = compared.differences[variant];
  if (!difference || std::isnan(difference->estimate.value)) return "";
  const auto [value, error, low, high] = difference->estimate;
  // Two simulations agree to the last digit only if they are the same.
  const bool same = !difference->paired && compared.figures.front()->bound.empty();
  if (value == 0 && (same || !(error > 0))) return "none";
  const std::string sign = value > 0 ? "+" : "";
  if (compared.described->kind == Kind::chance) return sign + percent_with_error(value, error);
  return sign + (compared.described->kind == Kind::fitted
                     ? rounded(value, compared.figures[variant]->std_error)
                     : with_error(value, error));
}

bool is_changed(const ComparedFigure& compared) {
  const KeyFigure* first = compared.figures.front();
  return std::ranges::any_of(compared.figures, [&](const KeyFigure* own) {
    return first == nullptr || own == nullptr ||
           std::abs(own->value - first->value) > 1e-11 * std::abs(first->value);
  });
}

/// Those that no variant changes say little beside those that one does. None, if nothing changes.
std::vector<std::string> untouched_subjects(const std::vector<ComparedFigure>& all) {
  std::vector<std::string> untouched;
  std::set<std::string> touched;
  for (const ComparedFigure& compared : all) {
    if (is_changed(compared) && !compared.described->words.empty())
      touched.insert(compared.described->name.subject);
  }
  for (const ComparedFigure& compared : all) {
    const std::string& subject = compared.described->name.subject;
    if (!touched.empty() && !subject.empty() && !touched.contains(subject) &&
        (untouched.empty() || untouched.back() != subject))
      untouched.push_back(subject);
  }
  return untouched;
}

void show_side_by_side(std::span<const BriefedVariant> variants, const std::vector<ComparedFigure>& all,
                       const std::string& keys, Brief& brief) {
  Exhibit exhibit{fmt::format("Side by side, by {}", keys)};
  const std::vector<std::string> untouched = untouched_subjects(all);
  if (!untouched.empty())
    brief.remarks.insert(brief.remarks.begin(),
                         fmt::format("The same in all variants, and left out: {}.", listed(untouched)));
  for (const ComparedFigure& compared : all) {
    const std::string& subject = compared.described->name.subject;
    if (compared.described->words.empty() || std::ranges::count(untouched, subject) > 0) continue;
    std::vector<Exhibit::Cell> cells{words("of", subject), words("figure", compared.described->words)};
    for (std::size_t variant = 0; variant < variants.size(); ++variant) {
      const std::string& name = variants[variant].name;
      cells.push_back({name, value_words(compared.figures[variant], !compared.differences[variant])});
      if (variant > 0)
        cells.push_back({fmt::format("{}{}", change_heading, name), change_words(compared, variant)});
    }
    exhibit.add(cells);
  }
  for (Exhibit::Heading& heading : exhibit.headings)
    heading.follows = heading.text.starts_with(change_heading);
  exhibit.drop_empty_columns();
  if (!exhibit.headings.empty()) brief.exhibits.push_back(std::move(exhibit));
}

/// The first figure that all variants have and that changes. Fits have verdicts instead, which may differ in
/// kind.
void say_answer(std::span<const BriefedVariant> variants, const std::vector<ComparedFigure>& all,
                const std::string& keys, Brief& brief) {
  constexpr std::size_t most_named = 4;
  const auto moved = std::ranges::find_if(all, [](const ComparedFigure& compared) {
    return !compared.described->words.empty() && is_changed(compared) &&
           std::ranges::count(compared.figures, nullptr) == 0;
  });
  const bool by_figure = moved != all.end() && all.front().described->kind != Kind::fitted;
  std::vector<std::string> parts;
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    if (variants.size() > most_named && variant > 0 && variant + 1 < variants.size()) continue;
    const BriefedVariant& own = variants[variant];
    const std::string place =
        fmt::format("{}at {}", variant == 0 ? fmt::format("with {} ", keys) : "", own.name);
    parts.push_back(by_figure
                        ? fmt::format("{} {}", value_words(moved->figures[variant], false), place)
                        : fmt::format("With {} at {}: {}", keys, own.name, fmt::join(own.brief.answer, " ")));
  }
  if (!by_figure) {
    brief.answer = std::move(parts);
    return;
  }
  const std::string& subject = moved->described->name.subject;
  brief.answer.push_back(fmt::format("The {}{} is {}.", moved->described->words,
                                     subject.empty() ? "" : fmt::format(" ({})", subject), listed(parts)));
}

void explain_errors(const std::vector<ComparedFigure>& all, Brief& brief) {
  const auto any_is = [&](bool paired) {
    return std::ranges::any_of(all, [&](const ComparedFigure& compared) {
      const std::optional<Difference>& last = compared.differences.back();
      return !compared.described->words.empty() && last && last->paired == paired &&
             last->estimate.std_error > 0;
    });
  };
  std::string text =
      any_is(true) ? "A change has its own error, from pairing the variants year by year." : "";
  if (any_is(false))
    text += fmt::format(
        "{} has the error of two independent runs, which overstates it where they share random numbers.",
        text.empty() ? "A change" : " That of a price");
  if (!text.empty()) brief.remarks.insert(brief.remarks.begin(), text);
}

/// The sentences that all variants have, and then each one's own.
std::vector<std::string> merged_sentences(std::span<const BriefedVariant> variants,
                                          std::vector<std::string> Brief::* part) {
  const auto in_all = [&](const std::string& sentence) {
    return std::ranges::all_of(variants, [&](const BriefedVariant& own) {
      return std::ranges::count(own.brief.*part, sentence) > 0;
    });
  };
  std::vector<std::string> common;
  std::vector<std::string> particular;
  for (const BriefedVariant& variant : variants) {
    for (const std::string& sentence : variant.brief.*part) {
      if (!in_all(sentence)) {
        particular.push_back(fmt::format("At {}. {}", variant.name, sentence));
      } else if (&variant == &variants.front()) {
        common.push_back(sentence);
      }
    }
  }
  common.insert(common.end(), particular.begin(), particular.end());
  return common;
}

}  // namespace

void compare_variants(std::span<const BriefedVariant> variants, std::span<const PairedDifference> paired,
                      Result& merged) {
  const std::vector<ComparedFigure> all = compared_figures(variants, paired);
  Table& differences = merged.table("differences");
  tabulate(variants, all, differences);
  merged.excerpts.push_back(
      {"Each variant less the first",
       "differences",
       {"variant", "subject", "quantity", "level", "estimate", "std_error", "ci_low", "ci_high", "paired"},
       {}});

  std::vector<std::string> swept;
  for (const std::string& sweep : merged.input.sweeps) swept.push_back(swept_key(sweep));
  const std::string keys = fmt::format("{}", fmt::join(swept, " & "));
  Brief& brief = merged.brief;
  brief.question =
      fmt::format("{} And how does that change with {}?", variants.front().brief.question, listed(swept));
  brief.assumptions = merged_sentences(variants, &Brief::assumptions);
  brief.remarks = merged_sentences(variants, &Brief::remarks);
  say_answer(variants, all, keys, brief);
  show_side_by_side(variants, all, keys, brief);
  explain_errors(all, brief);
  constexpr std::size_t most_towers = 6;

  const bool alike = std::ranges::all_of(
      variants, [&](const BriefedVariant& own) { return own.brief.towers == variants.front().brief.towers; });
  for (const BriefedVariant& variant : variants.first(alike ? 1 : std::min(variants.size(), most_towers))) {
    for (const Tower& tower : variant.brief.towers)
      brief.towers.emplace_back(tower).title += alike ? "" : ", at " + variant.name;
  }
  for (const Chart& chart : variants.front().brief.charts) brief.charts.push_back(for_variants(chart, true));
  for (const BriefedVariant& variant : variants) {
    for (const std::string& line : variant.brief.paste)
      brief.paste.push_back(fmt::format("{}  # at {}", line, variant.name));
  }
}

}  // namespace cramer
