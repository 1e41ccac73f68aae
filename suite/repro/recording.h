#pragma once

#include "suite/repro/case_runner.h"

namespace tilecheck::repro {

// The calls of one run that fails.
struct Recording {
  std::vector<Statement> statements;
  Verdict verdict;
  bool sometimes_passes = false;  // The case passed in another run.
};

// Finds the shortest run that shows the failure best. `result` is that of CaseRunner::RunWhole. Throws
// ExportError.
[[nodiscard]] Recording RecordFailure(CaseRunner& runner, const Case& test, const CaseResult& result);

}  // namespace tilecheck::repro
