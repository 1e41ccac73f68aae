// Prints the CPU seconds that it takes to make a report's findings, without reading or writing it.
#include "reports/findings/findings.h"

#include <fmt/format.h>

#include <ctime>

#include "reports/report_json.h"
#include "support/os.h"

int main(int argc, char** argv) {
  tilecheck::Report report = tilecheck::ReadReportFile(tilecheck::os::Arguments(argc, argv).at(1));
  const std::clock_t start = std::clock();
  tilecheck::AddFindings(report);
  fmt::print("{}\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
}
