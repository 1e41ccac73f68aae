#pragma once

#include "reports/gate/gate.h"
#include "suite/runner/journal.h"
#include "suite/runner/options.h"

namespace tilecheck {

// Runs the first new failures again, each in a fresh worker, and marks those that then pass. No status
// changes.
void MarkFlakyFailures(const Options& options, const Expectations& expectations, std::span<const Case> cases,
                       const Gate& gate, Journal& journal, Report& report);

}  // namespace tilecheck
