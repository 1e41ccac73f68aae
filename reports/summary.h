#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

// The terminal's view: a table by rule family, the failures by rule, and last the verdict.
// `rerun` is the command that runs one case, up to its --filter.
void WriteSummary(std::ostream& out, const Report& report, const std::string& rerun);
// Its last lines alone.
void WriteVerdict(std::ostream& out, const Report& report);

}  // namespace tilecheck
