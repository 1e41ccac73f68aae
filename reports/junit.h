#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

// One test suite a rule. It is red exactly when the exit code is: a known failure shows as skipped.
void WriteJunit(std::ostream& out, const Report& report);

}  // namespace tilecheck
