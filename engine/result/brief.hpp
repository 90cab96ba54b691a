#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "result/chart.hpp"

namespace cramer {

/// A small table for people. Its cells are finished text.
struct Exhibit {
  struct Heading {
    std::string text;
    bool over_words = false;  ///< Words stand to the left and may wrap; figures stand to the right.
    bool follows = false;     ///< It stays beside the column before it.
  };
  struct Cell {
    std::string heading;
    std::string text;
    bool is_words = false;
  };
  static constexpr std::size_t most_rows = 300;

  std::string caption;
  std::vector<Heading> headings{};
  std::vector<std::vector<std::string>> rows{};
  std::size_t rows_left_out = 0;

  /// A new heading adds a column, and a column that the row lacks stays empty there.
  void add(const std::vector<Cell>& cells);
  void drop_empty_columns();
};

inline Exhibit::Cell words(std::string heading, std::string text) {
  return {std::move(heading), std::move(text), true};
}

/// Layers, as a broker draws them.
struct Tower {
  struct Block {
    std::string name;
    std::string terms;       ///< None for what the cedant keeps.
    std::size_t bottom = 0;  ///< Positions among the marks.
    std::size_t top = 0;

    bool operator==(const Block&) const = default;
  };
  struct Mark {
    std::string text;
    double height = 0;  ///< From 0 to 1.

    bool operator==(const Mark&) const = default;
  };

  std::string title;
  std::vector<Mark> marks{};  ///< Ascending.
  std::vector<Block> blocks{};

  bool operator==(const Tower&) const = default;
};

/// The model that suits the data, where it takes more than the tables to tell.
struct ModelChoice {
  std::string model;
  std::string reason;
};

/// What a result has to say to a reader in a hurry. Only the words are new: every figure comes from the
/// tables.
struct Brief {
  std::string question;
  std::vector<std::string> assumptions;
  std::vector<std::string> answer;  ///< Sentences. A result without any is shown table by table.
  std::vector<Exhibit> exhibits;    ///< The first belongs to the answer.
  std::vector<std::string> paste;   ///< Lines for a scenario.
  std::vector<std::string> remarks;
  std::vector<Tower> towers;
  std::vector<Chart> charts;
  ModelChoice choice;
};

}  // namespace cramer
