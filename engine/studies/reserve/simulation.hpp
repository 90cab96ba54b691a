#pragma once

#include "inference/reserving/log_linear.hpp"
#include "studies/reserve/distribution.hpp"

// Simulations from a fitted log-linear model.
namespace cramer {

/// For one path of one of the simulations.
double reserve_work(const Triangle& triangle);

/// The distribution of the future claims, with the coefficients drawn from their sampling distribution.
void simulate_reserve(const LogLinear& model, double work, const ReserveQuestions& questions,
                      Scheduler& scheduler, Findings& findings);

inline const Keys error_laws{"normal", "skewed", "uniform"};

/// In the order of those names.
enum class ErrorLaw : std::uint8_t { normal, skewed, uniform };

/// Draws triangles with errors of this law, and holds each predictor against the expected future claims.
void simulate_predictors(const Triangle& triangle, const LogLinear& model, ErrorLaw law,
                         const Simulation& simulation, Scheduler& scheduler, Findings& findings);

}  // namespace cramer
