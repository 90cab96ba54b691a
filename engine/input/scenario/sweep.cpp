#include "input/scenario/sweep.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "cramer/input_error.hpp"
#include "input/scenario/node.hpp"
#include "input/text/text.hpp"
#include "numerics/digits.hpp"

namespace cramer {
namespace {

[[noreturn]] void refuse(const std::string& sweep, std::string_view cause, std::string_view remedy) {
  throw InputError(fmt::format("--sweep {}", sweep.substr(0, 100)), cause, remedy);
}

std::vector<std::string> values_of(const std::string& sweep) {
  constexpr std::string_view example = "Write, for example, --sweep layer.first.attachment=5,10,20.";
  const std::size_t equals = sweep.find('=');
  if (equals == std::string::npos) refuse(sweep, "this is not of the form key=value,value.", example);
  std::vector<std::string> values = split_values(std::string_view(sweep).substr(equals + 1));
  for (const std::string& value : values) {
    if (value.empty() && values.size() > 1)
      refuse(sweep, "a value is empty.", "Remove the comma that is too many.");
    if (value.size() == 3 && value.front() == '0' && std::ranges::all_of(value, is_digit))
      refuse(sweep, fmt::format("{} looks like part of a number, but commas separate the values.", value),
             "Write 1000000 or 1e6, with no commas inside.");
  }
  if (values.size() < 2)
    refuse(sweep, "a sweep needs two values or more.",
           values.front().starts_with('[')
               ? "Give the values without the outer brackets."
               : "Separate them by commas, and no spaces. For one value use --set.");
  return values;
}

/// Numbers as a treaty states them, and text without its quotes.
std::string name_of(const Node& value) {
  if (value.kind == Node::Kind::text) return value.text;
  if (value.kind != Node::Kind::number) return inline_text(value);
  return std::abs(value.number) >= 1e15 && !value.text.empty() ? value.text : in_short(value.number);
}

}  // namespace

std::string swept_key(const std::string& sweep) {
  return std::string(trim(sweep.substr(0, sweep.find('='))));
}

std::vector<Variant> variants_of(std::span<const std::string> sweeps) {
  std::vector<Variant> variants(1);
  std::vector<std::string> keys;
  for (const std::string& sweep : sweeps) {
    const std::vector<std::string> values = values_of(sweep);
    const std::string key = swept_key(sweep);
    if (std::ranges::count(keys, key) > 0)
      refuse(sweep, "this key is swept twice.", "Give all its values at once.");
    keys.push_back(key);
    if (variants.size() * values.size() > max_variants)
      refuse(sweep,
             fmt::format("there would be {} variants, and the limit is {}.", variants.size() * values.size(),
                         max_variants),
             "Give fewer values.");
    std::vector<std::string> names;
    for (const std::string& value : values) {
      const std::string name = name_of(parse_value(value, fmt::format("--sweep {}={:.100}", key, value)));
      if (std::ranges::count(names, name) > 0)
        refuse(sweep, fmt::format("the value {} is given twice.", quote(name)), "Give each once.");
      names.push_back(name);
    }
    std::vector<Variant> longer;
    for (const Variant& variant : variants) {
      for (std::size_t k = 0; k < values.size(); ++k) {
        Variant& next = longer.emplace_back(variant);
        next.name += (next.assignments.empty() ? "" : " & ") + names[k];
        next.assignments.push_back(fmt::format("{}={}", key, values[k]));
      }
    }
    variants = std::move(longer);
  }
  return variants;
}

}  // namespace cramer
