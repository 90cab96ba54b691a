#pragma once

#include <string>

namespace cramer {

// Numbers as people write them: with thousands separators, and only the digits that mean something.

/// At least `digits` significant digits and the whole of the integer part, without trailing zeros: 1,234,568
/// or 0.25. NaN is empty.
std::string in_digits(double value, int digits = 4);

/// An amount as a treaty states it: 2m, 500k, 1.25bn or 7.5. No digit is lost.
std::string in_short(double amount);

/// A rate as a treaty states it: 7.5%.
std::string as_rate(double share);

/// Rounded at the first digit of its standard error, or at the second if the first is 1 or 2. Without an
/// error it gets three digits, and with an error of 0 six.
std::string rounded(double value, double std_error);

/// The same, with the error: 712,500 ± 300.
std::string with_error(double value, double std_error);

/// A share in up to three digits that its error supports. It never rounds to 100%, and below 0.0001% it is
/// written as 3.3e-8.
std::string as_percent(double share, double std_error = 0);

/// 12.97% ± 0.03%, or 3.32e-8 ± 0.02e-8.
std::string percent_with_error(double share, double std_error);

}  // namespace cramer
