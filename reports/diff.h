#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

// Prints, by rule, the cases whose status or reported value differs. Returns how many there are.
size_t WriteDiff(std::ostream& out, const Report& before, const Report& after);

}  // namespace tilecheck
