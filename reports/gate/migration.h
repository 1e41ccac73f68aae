#pragma once

#include "reports/gate/baseline.h"

namespace tilecheck {

// Completes a baseline whose entries were read from a file of version 1 or 2. Those versions wrote what a run
// saw as patterns, so each pattern becomes the ids that it matched in that release and at that depth.
// Throws InputError.
void MigrateBaseline(const JsonNode& root, std::span<const CaseResult> cases, Baseline& baseline);

}  // namespace tilecheck
