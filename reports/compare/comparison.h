#pragma once

#include <span>

#include "reports/compare/digest.h"

// Reports side by side. In every list, what differs comes first.
namespace tilecheck::compare {

struct Cell {
  std::string value;  // Empty if the report has none, which differs from nothing.
  Status status = Status::kSkip;
  size_t count = 0;  // Of a rule's cases that have this status.

  auto operator<=>(const Cell&) const = default;
};

struct Row {
  std::vector<std::string> names;  // All that have just these cells.
  std::string note;                // A rule's statement, or the standard shape.
  std::vector<Cell> cells;         // One a driver.
  bool differs = false;
};

struct Answer {
  Tail tail;
  std::vector<size_t> drivers;
};

struct Chain {
  std::string id;
  Texture texture;
  std::vector<Answer> answers;  // The fewest packed mips first.
  size_t variety = 0;           // How many pairs of M and N there are; a refusal counts as one.

  [[nodiscard]] bool differs() const { return variety > 1; }
};

struct Comparison {
  std::vector<Digest> drivers;
  std::vector<std::string> labels;  // Short and distinct, from the files' names.
  std::vector<Row> rules;
  std::vector<Row> shapes;
  std::vector<Chain> chains;
  std::vector<Row> capabilities;
};

[[nodiscard]] Comparison Compare(std::vector<Digest> drivers);

}  // namespace tilecheck::compare
