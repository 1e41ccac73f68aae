#pragma once

#include "reports/baseline.h"
#include "reports/globs.h"

namespace tilecheck {

// Compares results with a baseline, which must outlive it.
class Gate {
 public:
  explicit Gate(const Baseline& baseline);

  // The first entry that names the case and its status, or failing that, the case. Null if none does.
  [[nodiscard]] const KnownFailure* EntryFor(const CaseResult& result) const;
  [[nodiscard]] bool Knows(const CaseResult& result) const;
  // Whether the baseline's coverage has the case as checked.
  [[nodiscard]] bool Covers(const CaseResult& result) const;
  // Sets each case's standing. Returns warnings, which do not turn the gate red.
  std::vector<std::string> Apply(Report& report) const;

 private:
  // Whether the run that the baseline describes had the case.
  [[nodiscard]] bool Saw(const CaseResult& result) const;
  [[nodiscard]] std::optional<Standing> StandingOf(const CaseResult& result, const KnownFailure* entry) const;

  const Baseline& baseline_;
  GlobIndex known_;
  GlobIndex checked_;
  GlobIndex except_;
};

[[nodiscard]] std::vector<std::string> GlobsOf(std::span<const KnownFailure> entries);
// Whether the run has a result for every case of its depth.
[[nodiscard]] bool SawEveryCase(const Report& report);

}  // namespace tilecheck
