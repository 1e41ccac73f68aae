#pragma once

#include "reports/gate/baseline.h"
#include "suite/runner/selection.h"

// What `run` and the GoogleTest mode both need before the first case.
namespace tilecheck {

// A result for each case, with only its id, its depth and its edition.
[[nodiscard]] std::vector<CaseResult> BlankResults(std::span<const Case> cases);
// The profile's rules that have cases.
[[nodiscard]] size_t CountOfRules(const Expectations& expectations, Profile profile);
[[nodiscard]] Report BlankReport(const Options& options, const Expectations& expectations,
                                 const ChosenCases& chosen);
// An empty one without --baseline. Throws InputError.
[[nodiscard]] Baseline BaselineFor(const Options& options, std::span<const CaseResult> blank_results);
// The files that the run reads, and so must not write.
[[nodiscard]] std::vector<std::string> InputsOf(const Options& options, const Expectations& expectations);

}  // namespace tilecheck
