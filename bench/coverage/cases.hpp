#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>
#include "result/result.hpp"

namespace cramer::bench {

/// The true value of one row of a table.
struct Truth {
  std::string label;
  std::size_t row;
  double value;
  std::string table{};   ///< If it is not the case's.
  std::string prefix{};  ///< Of the columns of the interval.
  Row where{};           ///< In place of `row`: texts that the first such row has.
};

std::size_t row_of(const Table& table, const Truth& truth);

struct Case {
  std::string name;
  std::string scenario;
  std::string table;
  std::vector<Truth> truths;
  /// For a case whose data are a sample too: the file for a seed.
  std::function<std::string(unsigned)> data{};
  /// In place of `truths`, if they take long to find.
  std::function<std::vector<Truth>()> find_truths{};
  std::vector<std::string> sweeps{};  ///< Such a case needs `data`, even if it reads none.
};

/// Every row of a table that is not constant, at its numeric value. That comes from a lattice, and no year
/// enters it. A row is called by its view and its column `kind`.
void add_numeric_truths(const Result& result, const std::string& name, std::string_view kind, Case& c);

std::vector<Case> course_cases();
std::vector<Case> fit_cases();
std::vector<Case> account_cases();
std::vector<Case> event_cases();
std::vector<Case> copula_cases();
std::vector<Case> price_cases();
std::vector<Case> rare_layer_cases();
std::vector<Case> sweep_cases();
std::vector<Case> catalogue_cases();

}  // namespace cramer::bench
