#pragma once

#include "reports/report.h"

namespace tilecheck {

// Groups the cases that failed, crashed, timed out or warned into findings, and sets each case's `finding`.
// Findings depend on the results alone, so a merge gives those of one run.
void AddFindings(Report& report);

[[nodiscard]] Json ToJson(const Finding& finding, const Report& report);
[[nodiscard]] std::string FindingId(size_t number);
// As a shell takes them. The second is empty for a backend that has no `repro`.
[[nodiscard]] std::string RerunCommand(const Report& report, const CaseResult& result);
[[nodiscard]] std::string ReproCommand(const Report& report, const CaseResult& result);

}  // namespace tilecheck
