#pragma once

#include "reports/report.h"

// One result, as reports and journals hold it.
namespace tilecheck {

class JsonNode;

// `trait_set` is the place of its traits in the report's list, or absent.
[[nodiscard]] Json CaseJson(const CaseResult& result, const Json& trait_set);
// Throws InputError.
[[nodiscard]] CaseResult ReadCase(const JsonNode& node, std::span<const std::string> trait_sets);

}  // namespace tilecheck
