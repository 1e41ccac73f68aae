#pragma once

#include "reports/report.h"

// An edition is the list of cases of a release. editions/ keeps each earlier one, so that a baseline's globs
// are not read as claims about cases that came after it.
namespace tilecheck {

inline constexpr uint32_t kEdition = 2;

// The least depth that ran the case in that edition; nothing if it had no such case.
[[nodiscard]] std::optional<Depth> DepthInEdition(uint32_t edition, const CaseResult& result);
// Whether that edition could pass the case without checking what it names, where it now skips.
[[nodiscard]] bool WasHollowInEdition(uint32_t edition, const CaseResult& result);
// Whether that edition could fail the case on a legal driver.
[[nodiscard]] bool WasTooStrictInEdition(uint32_t edition, const CaseResult& result);

}  // namespace tilecheck
