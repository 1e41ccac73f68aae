#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

// Leads with the findings, and ends with the verdict.
void WriteSummary(std::ostream& out, const Report& report);
// Without those that the baseline knows.
void WriteFindings(std::ostream& out, const Report& report);
// Its last lines alone.
void WriteVerdict(std::ostream& out, const Report& report);

}  // namespace tilecheck
