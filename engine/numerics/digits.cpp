#include "numerics/digits.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <utility>

namespace cramer {
namespace {

constexpr double least_percentage = 1e-6;

int exponent_of(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-12)); }

bool is_extreme(double value) { return value != 0 && (std::abs(value) < 1e-5 || std::abs(value) >= 1e15); }

/// An error that is only rounding counts as none.
bool has_error(double value, double std_error) {
  return std::isfinite(value) && std::isfinite(std_error) &&
         std_error > std::max(1e-9 * std::abs(value), 1e-300);
}

/// The power of ten of the last digit that an error supports.
int last_place(double std_error) {
  const int first = exponent_of(std_error);
  return std_error < 2.95 * std::pow(10.0, first) ? first - 1 : first;
}

std::string at_place(double value, int place) {
  if (place > 0) value = std::round(value / std::pow(10.0, place)) * std::pow(10.0, place);
  std::string text = fmt::format("{:.{}f}", std::abs(value), std::max(-place, 0));
  for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3)
    text.insert(end - 3, 1, ',');
  return fmt::format("{}{}", value < 0 && text.find_first_not_of("0.,") != std::string::npos ? "-" : "",
                     text);
}

std::string without_trailing_zeros(std::string text) {
  if (text.find('.') == std::string::npos) return text;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

/// A number that is written with a power of ten, or with none if that is 0.
std::string in_units(double value, int place, int power) {
  if (power == 0) return at_place(value, place);
  const std::string digits = at_place(value / std::pow(10.0, power), place - power);
  return digits.find_first_not_of("0.") == std::string::npos ? "0" : fmt::format("{}e{}", digits, power);
}

int power_for(double value, double std_error) {
  const double size = std::max(std::abs(value), std_error);
  return is_extreme(size) ? exponent_of(size) : 0;
}

std::string scientific(double value, int digits) {
  const int power = exponent_of(value);
  return fmt::format("{}e{}", without_trailing_zeros(at_place(value / std::pow(10.0, power), 1 - digits)),
                     power);
}

std::string pair_in_units(double value, double std_error, int power) {
  const int place = last_place(std_error);
  return fmt::format("{} ± {}", in_units(value, place, power), in_units(std_error, place, power));
}

}  // namespace

std::string in_digits(double value, int digits) {
  if (std::isnan(value)) return "";
  if (std::isinf(value)) return value > 0 ? "infinite" : "minus infinite";
  if (std::abs(value) < 1e-300) return "0";
  if (is_extreme(value)) return scientific(value, digits);
  return without_trailing_zeros(at_place(value, std::min(exponent_of(value) + 1 - digits, 0)));
}

std::string in_short(double amount) {
  if (std::isinf(amount)) return "unlimited";
  constexpr std::array<std::pair<double, std::string_view>, 3> units{{{1e9, "bn"}, {1e6, "m"}, {1e3, "k"}}};
  for (const auto& [unit, letters] : units) {
    const double hundredths = 100 * amount / unit;
    if (amount >= std::max(unit, 1e4) && amount < 1e3 * unit &&
        std::abs(hundredths - std::round(hundredths)) < 1e-9)
      return in_digits(amount / unit, 6).append(letters);
  }
  return in_digits(amount, 10);
}

std::string as_rate(double share) { return in_digits(100 * share, 10) + '%'; }

std::string rounded(double value, double std_error) {
  if (has_error(value, std_error)) return in_units(value, last_place(std_error), power_for(value, std_error));
  if (std::isfinite(std_error)) return in_digits(value, 6);
  if (!std::isfinite(value) || value == 0 || is_extreme(value)) return in_digits(value, 3);
  return without_trailing_zeros(at_place(value, exponent_of(value) - 2));
}

std::string with_error(double value, double std_error) {
  return has_error(value, std_error) ? pair_in_units(value, std_error, power_for(value, std_error))
                                     : rounded(value, std_error);
}

std::string as_percent(double share, double std_error) {
  if (!std::isfinite(share)) return in_digits(share);
  if (std::abs(share) < 1e-300) return "0%";
  if (share > 0.9995 && share < 1) return ">99.9%";
  const int first = exponent_of(share);
  const int place =
      std::clamp(has_error(share, std_error) ? exponent_of(std_error) : first - 2, first - 2, first);
  if (std::abs(share) < least_percentage) return scientific(share, first - place + 1);
  const std::string text = at_place(100 * share, std::min(place + 2, 0));
  if (share < 1 && text.starts_with("100")) return ">99%";
  return (has_error(share, std_error) ? text : without_trailing_zeros(text)) + '%';
}

std::string percent_with_error(double share, double std_error) {
  if (!has_error(share, std_error)) return as_percent(share);
  if (const double size = std::max(std::abs(share), std_error); size < least_percentage)
    return pair_in_units(share, std_error, exponent_of(size));
  const int place = last_place(100 * std_error);
  return fmt::format("{}% ± {}%", at_place(100 * share, place), at_place(100 * std_error, place));
}

}  // namespace cramer
