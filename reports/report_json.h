#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

class JsonNode;

// One case a line, so that reports diff well and are written without a tree.
void WriteReportJson(std::ostream& out, const Report& report);
// Throws InputError, also if a tally differs from the cases. The verdict is derived again.
[[nodiscard]] Report ReadReport(const JsonNode& root);
[[nodiscard]] Report ReadReportFile(const std::string& path);

}  // namespace tilecheck
