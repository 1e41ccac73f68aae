#pragma once

#include "reports/gate/baseline.h"

namespace tilecheck {

// A baseline under which the report is green, and which says of every other case what `old` says. `suite`
// has the id and the depth of every case that there is, sorted by id.
[[nodiscard]] Baseline Updated(const Baseline& old, const Report& report, std::span<const CaseResult> suite);

}  // namespace tilecheck
