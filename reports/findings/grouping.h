#pragma once

#include "reports/findings/group.h"

namespace tilecheck::findings {

// Every trouble is in one group. Failures and warnings never share one, nor do known and new failures.
[[nodiscard]] std::vector<Group> GroupByCause(const Population& population);

}  // namespace tilecheck::findings
