#pragma once

#include "reports/report.h"

// What a verdict rests on.
namespace tilecheck {

struct Scope {
  size_t rules = 0;  // Of the profile.
  size_t checked_rules = 0;
  size_t checked_cases = 0;
  // Each reason with its count, the commonest first. A rule's reason is that of most of its cases.
  using Reasons = std::vector<std::pair<std::string, size_t>>;
  Reasons unchecked_rules;
  Reasons blocked_cases;  // They skipped because the driver fails another rule.
};

[[nodiscard]] Scope ScopeOf(const Report& report);
[[nodiscard]] Json ToJson(const Scope& scope);

// The scope, and what the run left out or weakened, as lines such as "rules: 80 of ...". Every summary has
// them.
[[nodiscard]] std::vector<std::string> ScopeLines(const Report& report);
// How much could be tested, on a device with sparse binding alone; empty on any other.
[[nodiscard]] std::string BindingOnlyText(const Report& report);

}  // namespace tilecheck
