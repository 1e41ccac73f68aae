#pragma once

#include "reports/findings/trigger.h"

namespace tilecheck::findings {

// The cases of one finding.
struct Group {
  Cases cases;                     // They have one symptom.
  std::optional<Trigger> trigger;  // If SearchTrigger chose them.
  Cases dependents;                // They could not compute with the wrong answer that `cases` got.
};

// The case's own, or what its status or a report of the first release implies.
[[nodiscard]] Symptom SymptomOf(const CaseResult& result);
[[nodiscard]] bool FailsOnOrdinaryResource(const CaseResult& result);
// The routes other than a plain copy by which the case moved data, such as "by_target".
[[nodiscard]] std::vector<std::string> RoutesOf(const CaseResult& result);

// Puts each case that failed, crashed, timed out or warned into one group, by the rule in docs/findings.md.
[[nodiscard]] std::vector<Group> GroupCases(const Report& report);

}  // namespace tilecheck::findings
