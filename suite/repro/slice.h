#pragma once

#include "suite/repro/statement.h"

namespace tilecheck::repro {

// What a program must hold, besides whatever defines a variable that it uses.
struct SliceGoal {
  std::string roots;  // Text whose variables are needed.
  size_t last = 0;    // No call after this statement is made.
  bool keeps_last = false;
  bool keeps_work = false;  // Every action, and the releases and assumptions of the objects that are kept.
};

// The statements that the goal needs, in their order.
[[nodiscard]] std::vector<Statement> Slice(const std::vector<Statement>& statements, const SliceGoal& goal);

}  // namespace tilecheck::repro
