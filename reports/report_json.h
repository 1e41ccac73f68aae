#pragma once

#include <iosfwd>

#include "reports/report.h"

namespace tilecheck {

class JsonNode;

// One case a line, so that reports diff well and are written without a tree.
void WriteReportJson(std::ostream& out, const Report& report);
// Throws InputError. Tallies and the verdict are derived again from the cases.
[[nodiscard]] Report ReadReport(const JsonNode& root);
[[nodiscard]] Report ReadReportFile(const std::string& path);

}  // namespace tilecheck
