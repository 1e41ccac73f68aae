#pragma once

#include "reports/findings/group.h"

namespace tilecheck::findings {

// Groups by cause the points that found wrong data.
[[nodiscard]] std::vector<Group> SplitWrongData(const Population& population, const Points& points);

}  // namespace tilecheck::findings
