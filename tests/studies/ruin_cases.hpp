#pragma once

#include <array>

namespace cramer::test {

struct RuinCase {
  const char* name;
  const char* frequency;
  const char* severity;
  double premium;
  const char* retention;  ///< Bought for nothing.
  double initial_surplus;
  const char* horizon;
  double probability;
  double accuracy;  ///< Relative.
};

// Computed apart from this project. B: the closed-form integral for exponential claims, in high precision.
// C: Laplace inversion, checked by Seal's formula on a lattice. D: Wiener-Hopf roots or Laplace inversion,
// checked by the R package actuar or by Pollaczek-Khinchine brackets.
// clang-format off
inline constexpr auto ruin_cases = std::to_array<RuinCase>({
  {"B02", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.1, "inf", 0, "1", 0.46340065940229364, 1e-12},
  {"B04", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.1, "inf", 0, "1000", 0.908877284381008, 1e-12},
  {"B06", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.1, "inf", 1, "0.1", 0.03487010809258996, 1e-12},
  {"B08", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.1, "inf", 10, "100", 0.26053065432471045, 1e-12},
  {"B10", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.1, "inf", 100, "1000", 6.720137485602549e-05, 1e-12},
  {"B12", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.2, "inf", 100, "200", 1.7341078508165704e-09, 1e-12},
  {"B14", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.2, "inf", 200, "10000.0", 2.7818648294708385e-15, 1e-12},
  {"B16", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1.2, "inf", 40, "1", 4.029580009976185e-15, 1e-12},
  {"B18", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   2, "inf", 60, "50", 4.401025004916812e-14, 1e-12},
  {"B20", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1, "inf", 10, "100", 0.4479104123822955, 1e-12},
  {"B22", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   1, "inf", 120, "100", 5.622055040774008e-12, 1e-12},
  {"B24", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   0.8, "inf", 5, "50", 0.8290527722553176, 1e-12},
  {"B26", R"(family = "poisson", mean = 1)", R"(family = "exponential", mean = 1)",
   0.5, "inf", 50, "10", 6.630556878877284e-10, 1e-12},
  {"B28", R"(family = "poisson", mean = 250)", R"(family = "exponential", mean = 12000)",
   3300000.0, "inf", 500000.0, "1", 0.007956555700189147, 1e-12},
  {"B30", R"(family = "poisson", mean = 250)", R"(family = "exponential", mean = 12000)",
   3300000.0, "inf", 3000000.0, "5", 4.3084765160840935e-12, 1e-12},
  {"B32", R"(family = "poisson", mean = 250)", R"(family = "exponential", mean = 12000)",
   3300000.0, "inf", 100000.0, "0.1", 0.15650655199982244, 1e-12},
  {"C02", R"(family = "poisson", mean = 1)", R"(family = "gamma", shape = 3, scale = 0.3333333333333333)",
   1.1, "inf", 5, "20", 0.21669348, 1e-06},
  {"C04", R"(family = "poisson", mean = 1)", R"(family = "lognormal", meanlog = -1.62, sdlog = 1.8)",
   1.2, "inf", 50, "50", 0.055975149, 1e-06},
  {"C06", R"(family = "poisson", mean = 1)", R"(family = "lomax", shape = 1.5, scale = 0.5)",
   1.2, "inf", 20, "50", 0.13537365, 1e-06},
  {"C08", R"(family = "poisson", mean = 1)", R"(family = "mixture", weights = [0.75, 0.25], components = [{family = "exponential", mean = 0.5}, {family = "exponential", mean = 2.5}])",
   1.15, "inf", 15, "40", 0.11664862, 1e-06},
  {"C10", R"(family = "poisson", mean = 1)", R"(family = "lognormal", meanlog = -1.62, sdlog = 1.8)",
   0.85, "10", 20, "50", 0.10422571, 1e-06},
  {"C12", R"(family = "poisson", mean = 1)", R"(family = "lomax", shape = 1.5, scale = 0.5)",
   0.75, "5", 15, "50", 0.071478706, 1e-06},
  {"C14", R"(family = "poisson", mean = 100)", R"(family = "lognormal", meanlog = 9, sdlog = 1)",
   1400000.0, "50000.0", 300000.0, "1", 0.016782575, 1e-06},
  {"C16", R"(family = "poisson", mean = 1)", R"(family = "gamma", shape = 0.5, scale = 2)",
   1.2, "inf", 100, "20", 9.99413e-14, 0.0001},
  {"C18", R"(family = "poisson", mean = 1)", R"(family = "weibull", shape = 0.5, scale = 0.5)",
   1.2, "inf", 200, "10", 2.4491663e-08, 1e-06},
  {"C20", R"(family = "poisson", mean = 1)", R"(family = "lognormal", meanlog = -1.62, sdlog = 1.8)",
   1.2, "inf", 4000, "2", 3.6349816e-08, 1e-06},
  {"C22", R"(family = "poisson", mean = 1)", R"(family = "mixture", weights = [0.75, 0.25], components = [{family = "exponential", mean = 0.5}, {family = "exponential", mean = 2.5}])",
   1.15, "inf", 80, "20", 1.4541746e-08, 1e-06},
  {"C24", R"(family = "poisson", mean = 1)", R"(family = "lomax", shape = 1.5, scale = 0.5)",
   0.75, "5", 60, "50", 1.1069946e-07, 1e-06},
  {"D02", R"(family = "poisson", mean = 1)", R"(family = "gamma", shape = 3, scale = 0.3333333333333333)",
   1.2, "inf", 5, "inf", 0.23736453790181672, 1e-06},
  {"D04", R"(family = "poisson", mean = 1)", R"(family = "mixture", weights = [0.75, 0.25], components = [{family = "exponential", mean = 0.5}, {family = "exponential", mean = 2.5}])",
   1.15, "inf", 15, "inf", 0.28478561280125103, 1e-06},
  {"D06", R"(family = "renewal", wait = {family = "gamma", shape = 2, rate = 2})", R"(family = "exponential", mean = 1)",
   1.2, "inf", 0, "inf", 0.7822293561803209, 1e-06},
  {"D08", R"(family = "renewal", wait = {family = "gamma", shape = 2, rate = 2})", R"(family = "exponential", mean = 1)",
   1.2, "inf", 60, "inf", 1.65477432777663e-06, 1e-06},
  {"D10", R"(family = "renewal", wait = {family = "gamma", shape = 2, rate = 2})", R"(family = "gamma", shape = 2, scale = 0.5)",
   1.2, "inf", 40, "inf", 1.279595575296234e-06, 1e-06},
  {"D12", R"(family = "poisson", mean = 1)", R"(family = "lomax", shape = 2, scale = 1)",
   1.1, "inf", 100, "inf", 0.16485914, 1e-06},
  {"D14", R"(family = "poisson", mean = 1)", R"(family = "lomax", shape = 1.5, scale = 0.5)",
   1.2, "inf", 1000, "inf", 0.10920626, 1e-06},
  {"D16", R"(family = "poisson", mean = 1)", R"(family = "lomax", shape = 2.5, scale = 1.5)",
   1.2, "inf", 10000, "inf", 9.2250422e-06, 1e-06},
  {"D18", R"(family = "poisson", mean = 1)", R"(family = "lognormal", meanlog = -0.5, sdlog = 1)",
   1.2, "inf", 20, "inf", 0.080759457, 1e-06},
  {"D20", R"(family = "poisson", mean = 1)", R"(family = "lognormal", meanlog = -1.62, sdlog = 1.8)",
   1.2, "inf", 100, "inf", 0.17308583, 1e-06},
});
// clang-format on

}  // namespace cramer::test
