#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

// One page that needs no other file: the JSON report, and a script that shows it.
void WriteHtml(std::ostream& out, const Report& report);

}  // namespace tilecheck
