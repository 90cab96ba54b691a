#include "studies/common/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>

namespace cramer {

void Findings::show(std::string caption, std::string table, std::vector<std::string> columns,
                    std::vector<std::string> where) {
  result_.excerpts.push_back({std::move(caption), std::move(table), std::move(columns), std::move(where)});
}

void Findings::note(std::string_view subject, std::string_view text, std::string_view where) {
  add_note("note", subject, text, where);
}
void Findings::warn(std::string_view subject, std::string_view text, std::string_view where) {
  add_note("warning", subject, text, where);
}

bool Findings::has_note(std::string_view subject) const {
  return std::ranges::count(notes_, subject, &Note::subject) > 0;
}

void Findings::withdraw(std::string_view subject) {
  std::erase_if(notes_, [&](const Note& note) { return note.subject == subject; });
}

void Findings::add_note(std::string_view kind, std::string_view subject, std::string_view text,
                        std::string_view where) {
  auto note = std::ranges::find_if(
      notes_, [&](const Note& other) { return other.subject == subject && other.text == text; });
  if (note == notes_.end())
    note = notes_.insert(note, {std::string(kind), std::string(subject), std::string(text), {}});
  const auto recent = std::span(note->places).last(std::min<std::size_t>(note->places.size(), 1000));
  if (!where.empty() && std::ranges::find(recent, where) == recent.end()) note->places.emplace_back(where);
}

void Findings::finish() {
  const auto row_of = [threshold = 1e-4 / static_cast<double>(checks_.size())](const Check& check) -> Row {
    return {{"name", check.name},
            {"estimate", check.estimate},
            {"reference", check.reference},
            {"std_error", check.std_error},
            {"z", check.z},
            {"passed", check.p_value >= threshold}};
  };
  Table& checks = table("checks");
  checks.declare(row_of({}));
  for (const Check& check : checks_) checks.add(row_of(check));

  Table& notes = table("notes");
  notes.declare({{"kind", ""}, {"subject", ""}, {"note", ""}});
  for (const Note& note : notes_) {
    const auto listed = std::span(note.places).first(std::min<std::size_t>(note.places.size(), 3));
    const std::size_t more = note.places.size() - listed.size();
    const std::string places =
        fmt::format(" ({}{})", fmt::join(listed, "; "), more > 0 ? fmt::format("; and {} more", more) : "");
    notes.add({{"kind", note.kind},
               {"subject", note.subject},
               {"note", listed.empty() ? note.text : note.text + places}});
  }
}

Row fields(const Estimate& estimate, const Numeric& numeric) {
  return fields(estimate) + Row{{"numeric", numeric.value}, {"numeric_error", numeric.error}};
}

Row fields(const Estimate& estimate) {
  return {{"estimate", estimate.value},
          {"std_error", estimate.std_error},
          {"ci_low", estimate.ci_low},
          {"ci_high", estimate.ci_high}};
}

}  // namespace cramer
