#pragma once

#include <optional>
#include <string>
#include <vector>

#include "reports/report.h"

// A trigger is a list of conditions on a case. A condition is a trait, as "3d", or a parameter with one or
// more values, as "format=r8_uint" or "kind=1d|linear".
namespace tilecheck::findings {

using Cases = std::vector<const CaseResult*>;  // In the report's order.
using Trigger = std::vector<std::string>;

// Empty if the case has no such parameter.
[[nodiscard]] std::string_view ParameterOf(const CaseResult& result, std::string_view name);
[[nodiscard]] bool Meets(const CaseResult& result, const Trigger& trigger);
[[nodiscard]] size_t CountMeeting(const Cases& cases, const Trigger& trigger);

[[nodiscard]] std::vector<std::string> RulesOf(const Cases& cases);
// The other cases of the same rules that have a result, and were not skipped.
[[nodiscard]] Cases OthersInRules(const Report& report, const Cases& cases);

// Searches for up to three conditions that at least 20 of the failures, and half of them, meet, and with
// which nine cases in ten of their rules go wrong. Of several, it gives the one that most failures meet.
[[nodiscard]] std::optional<Trigger> SearchTrigger(const Report& report, const Cases& failures);

// Describes cases for which the search found nothing. It gives every condition that by itself tells them
// from `others`, since the results cannot say which of those matters. If none does, it gives what they share.
[[nodiscard]] Trigger DescribeCases(const Cases& cases, const Cases& others);

}  // namespace tilecheck::findings
