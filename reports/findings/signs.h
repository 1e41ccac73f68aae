#pragma once

#include <bitset>

#include "reports/report.h"

// What a failed check saw. Passing cases have no signs, so a sign tells causes apart but is never a trigger.
namespace tilecheck::findings {

using Signs = std::bitset<16>;

// Whether the trait tells of the failure, and not of the case.
[[nodiscard]] bool IsSign(std::string_view trait);
// Which mistakes would leave the data that was found.
[[nodiscard]] Signs OriginsOf(const CaseResult& result);
// The same, without what memory that was never written holds by chance.
[[nodiscard]] Signs WithoutChance(Signs origins);
// What the bad tiles have in common.
[[nodiscard]] Signs PlacesOf(const CaseResult& result);
// The same, without that of having no good tile.
[[nodiscard]] Signs WithoutAllBad(Signs places);
// The rules that judge the answer which the case could not compute with.
[[nodiscard]] std::vector<std::string_view> JudgesOf(const CaseResult& result);

}  // namespace tilecheck::findings
