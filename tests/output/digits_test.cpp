#include "numerics/digits.hpp"

#include "numerics/constants.hpp"
#include "support/catch.hpp"

namespace cramer::test {
namespace {

TEST_CASE("A figure has the digits that its error supports") {
  CHECK(with_error(712'481.3, 312) == "712,500 ± 300");
  CHECK(with_error(23'916.2, 1836) == "23,900 ± 1,800");
  CHECK(with_error(-1234.5678, 0.0066) == "-1,234.568 ± 0.007");
  CHECK(with_error(9.9996, 0.004) == "10.000 ± 0.004");
  CHECK(with_error(-0.001, 0.4) == "0.0 ± 0.4");
  CHECK(with_error(3.3194e-8, 1.5e-10) == "3.319e-8 ± 0.015e-8");
  CHECK(with_error(1'250'000, 0) == "1,250,000");
  CHECK(with_error(20, 1e-14) == "20");
  CHECK(with_error(1'234'567, not_a_number) == "1,230,000");
  CHECK(with_error(infinity, not_a_number) == "infinite");
  CHECK(with_error(not_a_number, not_a_number).empty());
}

TEST_CASE("A chance is never rounded to certainty") {
  CHECK(as_percent(0.71345, 4.5e-4) == "71.3%");
  CHECK(as_percent(0.71345, 0.02) == "71%");
  CHECK(as_percent(0.0008, 3e-5) == "0.080%");
  CHECK(as_percent(0.99996, 1e-5) == ">99.9%");
  CHECK(as_percent(0.997, 0.02) == ">99%");
  CHECK(as_percent(1) == "100%");
  CHECK(as_percent(1.43) == "143%");
  CHECK(as_percent(3.3194e-8, 1.5e-9) == "3.3e-8");
  CHECK(percent_with_error(0.12971, 3.4e-4) == "12.97% ± 0.03%");
  CHECK(percent_with_error(7.65e-7, 3.5e-9) == "7.65e-7 ± 0.04e-7");
  CHECK(percent_with_error(0, 5e-5) == "0.000% ± 0.005%");
  CHECK(with_error(0, 5e-21) == "0 ± 5e-21");
}

TEST_CASE("A treaty's amounts are short, and lose no digit") {
  CHECK(in_short(2e6) == "2m");
  CHECK(in_short(5e5) == "500k");
  CHECK(in_short(1.25e9) == "1.25bn");
  CHECK(in_short(1'234'567) == "1,234,567");
  CHECK(in_short(4000) == "4,000");
  CHECK(in_short(1.08) == "1.08");
  CHECK(as_rate(1 - 0.995) == "0.5%");
}

}  // namespace
}  // namespace cramer::test
