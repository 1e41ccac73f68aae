// Prints the seconds that it takes to make a report's findings, without reading or writing it.
#include "reports/findings/findings.h"

#include <fmt/format.h>

#include <chrono>

#include "reports/report_json.h"
#include "support/os.h"

int main(int argc, char** argv) {
  tilecheck::Report report = tilecheck::ReadReportFile(tilecheck::os::Arguments(argc, argv).at(1));
  const auto start = std::chrono::steady_clock::now();
  tilecheck::AddFindings(report);
  fmt::print("{}\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}
