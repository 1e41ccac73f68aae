#pragma once

#include <unordered_map>

#include "reports/gate/baseline.h"

namespace tilecheck {

// Whether a case that was checked before would count as lost coverage with this result.
[[nodiscard]] bool LosesCoverage(const CaseResult& result);

// Compares results with a baseline, which must outlive it.
class Gate {
 public:
  explicit Gate(const Baseline& baseline);

  [[nodiscard]] bool Knows(const CaseResult& result) const { return Excuse(result) != nullptr; }
  // Whether the failure would be known if the case passed when run again.
  [[nodiscard]] bool WantsSecondTry(const CaseResult& result) const;
  // The result of such a case. A pass makes the first failure flaky. A skip or a failure that the baseline
  // expects is what the first failure hid, and takes its place.
  [[nodiscard]] CaseResult AfterSecondTry(CaseResult first, CaseResult second) const;

  // Sets its standing and its reason.
  void Judge(CaseResult& result) const;
  // What the user should know of how well the baseline fits the run. None of it turns the gate red.
  [[nodiscard]] std::vector<std::string> Warnings(const Report& report) const;

 private:
  [[nodiscard]] std::vector<const KnownFailure*> EntriesFor(const std::string& id) const;
  [[nodiscard]] const KnownFailure* Excuse(const CaseResult& result) const;
  [[nodiscard]] bool Covers(const std::string& id) const;
  [[nodiscard]] std::vector<std::string> UnmatchedNames(const Report& report) const;

  const Baseline& baseline_;
  std::unordered_multimap<std::string_view, const KnownFailure*> by_id_;
  std::vector<const KnownFailure*> with_patterns_;
};

}  // namespace tilecheck
