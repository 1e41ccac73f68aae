#pragma once

#include "reports/baseline.h"

namespace tilecheck {

[[nodiscard]] Depth DepthOfUpdate(const Report& report, const Baseline& previous);
// The same, or the full depth if only that can tell whether a glob still names a case.
[[nodiscard]] Depth DepthToList(const Report& report, const Baseline& previous);

// A baseline under which the report is green. Reasons and flaky marks come from `previous`, or from the
// baseline that the report was run with. `suite` has the id and depth of every case of DepthToList, sorted
// by id: no glob then claims a case that the report lacks, and what `previous` says of such a case stays
// true.
[[nodiscard]] Baseline BaselineOf(const Report& report, const Baseline& previous,
                                  std::span<const CaseResult> suite);

}  // namespace tilecheck
