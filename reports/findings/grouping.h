#pragma once

#include "reports/findings/population.h"

namespace tilecheck::findings {

// Points that are taken to have one cause.
struct Group {
  std::vector<const Point*> points;
  Features shared;
  Passes witnesses;
  size_t exceptions = 0;  // The witnesses that have all that is shared, and passed.
};

[[nodiscard]] Features RulesOf(const Group& group);

// Every trouble is in one group. Failures and warnings never share one, nor do known and new failures.
[[nodiscard]] std::vector<Group> GroupByCause(const Population& population);

}  // namespace tilecheck::findings
