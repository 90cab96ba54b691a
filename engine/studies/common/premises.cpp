#include "studies/common/premises.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <filesystem>

#include "input/text/text.hpp"
#include "model/treaties/terms/terms.hpp"

namespace cramer {
namespace {

constexpr std::size_t most_listed = 12;

std::string value_words(const Node& value) {
  if (value.kind == Node::Kind::number) return in_digits(value.number, 6);
  if (value.kind == Node::Kind::text) return value.text;
  if (value.kind == Node::Kind::table) return law_words(Stated(&value));
  if (value.kind != Node::Kind::list) return inline_text(value);
  std::vector<std::string> items;
  for (const Node& child : value.children) items.push_back(value_words(child));
  return listed(items);
}

/// Where a table of data comes from, and which of its rows are used, and how.
std::string data_words(const Stated& data) {
  std::string text =
      data.has("file") ? std::filesystem::path(data.text("file")).filename().string() : "a data frame";
  if (const Node* sheet = data.find("sheet"))
    text = fmt::format("the sheet {} of {}", value_words(*sheet), text);
  if (const Node* where = data.find("where")) {
    for (const Node& condition : where->children)
      text += fmt::format(", where {} is {}", condition.key, inline_text(condition));
  }
  constexpr auto phrases =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"above", "above"},
                                                                    {"threshold", "recorded from"},
                                                                    {"limit", "capped at"},
                                                                    {"censored", "censored by"},
                                                                    {"weight", "weighted by"},
                                                                    {"covariates", "with the covariates"},
                                                                    {"factors", "with the factors"}});
  for (const auto& [key, words] : phrases) {
    if (const Node* value = data.find(key); value != nullptr && value->kind != Node::Kind::flag)
      text += fmt::format(", {} {}{}", words,
                          value->kind == Node::Kind::text && !words.starts_with("with") ? "the column " : "",
                          value_words(*value));
  }
  return text;
}

std::string joined(std::vector<std::string> parts) {
  std::erase(parts, "");
  return fmt::format("{}", fmt::join(parts, ", "));
}

template <class Term>
std::string cover_words_of(const Stated& slip) {
  if constexpr (requires { Term::cover_words(slip); }) return Term::cover_words(slip);
  return "";
}

template <class Term>
std::string price_words_of(const Stated& slip) {
  if constexpr (!requires { Term::cover_words(slip); }) return Term::price_words(slip);
  return "";
}

struct SlipWords {
  std::string cover;
  std::string price;
};

template <class... Term>
SlipWords slip_words(std::type_identity<std::tuple<Term...>> /*terms*/, const Stated& slip) {
  return {joined({cover_words_of<Term>(slip)...}), joined({price_words_of<Term>(slip)...})};
}

std::string claims_words(const Stated& line) {
  if (line.has("events"))
    return fmt::format("the event loss table in {}", data_words(line.section("events")));
  if (line.has("years")) return fmt::format("the year loss table in {}", data_words(line.section("years")));
  if (line.has("annual")) return fmt::format("the annual total is {}", law_words(line.section("annual")));
  return fmt::format("the number of claims in a year is {}, and their size is {}",
                     law_words(line.section("frequency")), law_words(line.section("severity")));
}

std::string modifier_words(const Stated& line) {
  std::vector<std::string> parts;
  for (const std::string_view key : {"factor", "threshold", "deductible", "policy_limit", "sum_insured"}) {
    if (line.has(key)) parts.push_back(fmt::format("{} {}", in_words(key), in_short(line.number(key))));
  }
  std::vector<std::string> shares;
  for (const double share : line.numbers("payments")) shares.push_back(as_rate(share));
  if (!shares.empty()) parts.push_back("yearly payments of " + listed(shares));
  return parts.empty() ? "" : ", with " + listed(parts);
}

std::string copula_words(const Stated& copula) {
  const Node* tau = copula.find(copula.has("tau") ? "tau" : "correlation");
  const std::string_view measure = copula.has("tau") ? "Kendall's tau" : "correlation";
  return fmt::format(
      "A {} copula{} joins the {} of {}, with {}.", in_words(copula.text("family")),
      copula.has("df") ? fmt::format(" of {} degrees of freedom", in_digits(copula.number("df"))) : "",
      copula.text("joins") == "counts" ? "claim counts" : "annual totals", listed(copula.texts("lines")),
      tau != nullptr && tau->kind == Node::Kind::number
          ? fmt::format("{} {}", measure, in_digits(tau->number))
          : fmt::format("a {} for each pair", measure));
}

}  // namespace

std::string listed(const std::vector<std::string>& items) {
  std::vector<std::string_view> shown(items.begin(), items.end());
  const std::string more = fmt::format("{} more", items.size() - std::min(items.size(), most_listed - 1));
  if (shown.size() > most_listed) {
    shown.resize(most_listed);
    shown.back() = more;
  }
  return list_words(shown);
}

std::string listed(const std::vector<double>& numbers) {
  std::vector<std::string> items;
  for (const double number : numbers) items.push_back(in_short(number));
  return listed(items);
}

std::string law_words(const Stated& law) {
  if (law.node() == nullptr) return "";
  std::vector<std::string> parts;
  for (const Node& key : law.node()->children) {
    if (key.key == "data") {
      parts.push_back("from the losses in " + data_words(Stated(&key)));
    } else if (key.key != "family" && key.key != "name") {
      parts.push_back(fmt::format("{} {}", in_words(key.key), value_words(key)));
    }
  }
  return fmt::format("{}{}({})", in_words(law.text("family")), law.has("family") ? " " : "",
                     fmt::join(parts, ", "));
}

std::string layer_name(const Stated& slip, std::size_t position) {
  return slip.text("name", fmt::format("layer{}", position + 1));
}

std::string cover_words(const Stated& slip) {
  const std::string terms = slip_words(std::type_identity<Terms>(), slip).cover;
  const double stage = slip.number("stage", 1);
  return joined({terms.empty() ? "all losses" : terms,
                 slip.has("lines") ? "on " + listed(slip.texts("lines")) : "",
                 stage > 1 ? fmt::format("stage {}", stage) : ""});
}

void assume_lines(Briefing& briefing) {
  const Stated& root = briefing.root;
  const std::vector<Stated> lines = root.sections("line");
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const std::string name = lines[k].text("name", lines.size() > 1 ? fmt::format("line{}", k + 1) : "");
    briefing.assume(fmt::format("{}: {}{}.", name.empty() ? "Claims" : "Line " + name, claims_words(lines[k]),
                                modifier_words(lines[k])));
  }
  for (const Stated& shock : root.sections("common_shock"))
    briefing.assume(fmt::format("Common events bring a further claim to each of {}; their number is {}.",
                                listed(shock.texts("lines")), law_words(shock.section("frequency"))));
  for (const Stated& mixing : root.sections("common_mixing"))
    briefing.assume(fmt::format("One {} factor of variance {} multiplies the frequencies of {}.",
                                in_words(mixing.text("family", "gamma")),
                                in_digits(mixing.number("variance")), listed(mixing.texts("lines"))));
  for (const Stated& copula : root.sections("copula")) briefing.assume(copula_words(copula));
  if (lines.size() > 1) {
    const bool joint = root.has("common_shock") || root.has("common_mixing") || root.has("copula");
    const auto tables = std::ranges::count_if(
        lines, [](const Stated& line) { return line.has("events") || line.has("years"); });
    briefing.assume(fmt::format("The lines are {}independent{}.", joint ? "otherwise " : "",
                                tables > 1 ? ", except where their tables share events or years" : ""));
  }
}

void assume_layers(Briefing& briefing) {
  const std::vector<Stated> slips = briefing.root.sections("layer");
  for (std::size_t k = 0; k < slips.size(); ++k) {
    const std::string price = slip_words(std::type_identity<Terms>(), slips[k]).price;
    briefing.assume(fmt::format("Layer {}: {}{}{}.", layer_name(slips[k], k), cover_words(slips[k]),
                                price.empty() ? "" : "; ", price));
  }
  if (std::ranges::any_of(slips, [](const Stated& slip) {
        return slip.has("limit") && slip.number("reinstatements", 1) > 0;
      }))
    briefing.assume(
        R"(In a layer's terms, "2 at 100%" is two reinstatements, each for the whole premium, pro rata to amount; "free" ones cost nothing.)");
  if (std::ranges::any_of(slips, [](const Stated& slip) { return slip.number("stage", 1) > 1; }))
    briefing.assume("A layer sees the claims net of all lower stages.");
  const Stated risk = briefing.root.section("risk");
  if (const double rate = risk.number("inflation", 0); rate != 0)
    briefing.assume(fmt::format("Claims inflate by {} a year until they are paid.", as_rate(rate)));
  if (const double rate = risk.number("discount_rate", 0); rate != 0)
    briefing.assume(
        fmt::format("Accounts are discounted at {} a year; all other figures are nominal.", as_rate(rate)));
}

void assume_data(Briefing& briefing, std::string_view what) {
  briefing.assume(fmt::format("The data are {} in {}.", what, data_words(briefing.root.section("data"))));
}

}  // namespace cramer
