#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "numerics/correlation.hpp"

namespace cramer {

enum class CopulaFamily : std::uint8_t { gaussian, student, clayton, survival_clayton, gumbel, frank };
inline constexpr std::array<std::string_view, 6> copula_families{"gaussian",         "student", "clayton",
                                                                 "survival_clayton", "gumbel",  "frank"};

/// What a copula joins: its lines' gross annual totals, or their own counts.
enum class Joins : std::uint8_t { totals, counts };
inline constexpr std::array<std::string_view, 2> joined_quantities{"totals", "counts"};

struct Copula {
  std::vector<std::size_t> lines;
  CopulaFamily family = CopulaFamily::gaussian;
  Joins joins = Joins::totals;
  SymmetricMatrix tau;  ///< Kendall's, between those lines. An Archimedean family has one for all pairs.
  double df = 0;        ///< Student's.

  [[nodiscard]] bool is_elliptical() const {
    return family == CopulaFamily::gaussian || family == CopulaFamily::student;
  }
};

/// An elliptical copula's correlation is sin(πτ/2), whatever its degrees of freedom.
SymmetricMatrix correlation_of(SymmetricMatrix tau);
SymmetricMatrix tau_of(SymmetricMatrix correlation);

/// The least tau that a family can give to all pairs of so many lines.
double least_tau(CopulaFamily family, std::size_t dimensions);

}  // namespace cramer
