#include "reports/gate.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "support/skip_reasons.h"

namespace tilecheck {

bool SawEveryCase(const Report& report) {
  return report.filters.empty() && !report.only && report.shards.IsWhole() &&
         std::all_of(report.cases.begin(), report.cases.end(), std::mem_fn(&CaseResult::HasResult));
}

std::vector<std::string> GlobsOf(std::span<const KnownFailure> entries) {
  std::vector<std::string> globs;
  for (const KnownFailure& entry : entries) globs.insert(globs.end(), entry.cases.begin(), entry.cases.end());
  return globs;
}

Gate::Gate(const Baseline& baseline) : baseline_(baseline) {
  for (size_t i = 0; i < baseline.known.size(); ++i) {
    for (const std::string& glob : baseline.known[i].cases) known_.Add(glob, i);
  }
  if (baseline.coverage) {
    for (const std::string& glob : baseline.coverage->checked) checked_.Add(glob, 0);
    for (const std::string& glob : baseline.coverage->except) except_.Add(glob, 0);
  }
}

const KnownFailure* Gate::EntryFor(const CaseResult& result) const {
  const std::vector<size_t> matches = known_.Matches(result.id);
  for (const size_t i : matches) {
    const KnownFailure& entry = baseline_.known[i];
    if (IsFailure(result.status) ? entry.Allows(result.status) : entry.flaky) return &entry;
  }
  return matches.empty() ? nullptr : &baseline_.known[matches.front()];
}

bool Gate::Knows(const CaseResult& result) const {
  return StandingOf(result, EntryFor(result)) == Standing::kKnown;
}

bool Gate::Saw(const CaseResult& result) const {
  const std::optional<Depth> depth = DepthInEdition(baseline_.edition, result);
  return depth && (!baseline_.coverage || *depth <= baseline_.coverage->depth);
}

bool Gate::Covers(const CaseResult& result) const {
  return baseline_.coverage && !checked_.Matches(result.id).empty() && except_.Matches(result.id).empty() &&
         Saw(result) && !WasHollowInEdition(baseline_.edition, result);
}

std::optional<Standing> Gate::StandingOf(const CaseResult& result, const KnownFailure* entry) const {
  if (IsFailure(result.status)) {
    return entry != nullptr && entry->Allows(result.status) && result.HasResult() ? Standing::kKnown
                                                                                  : Standing::kNew;
  }
  if (!result.HasResult()) return std::nullopt;
  // The suite changed, and not the driver.
  if (entry != nullptr && WasTooStrictInEdition(baseline_.edition, result)) return std::nullopt;
  if (result.status == Status::kSkip) {
    if (result.message == kValidationTooOld) return std::nullopt;
    // A glob may well span cases that never ran, so without coverage only an id counts.
    const bool is_named = entry != nullptr && std::find(entry->cases.begin(), entry->cases.end(),
                                                        result.id) != entry->cases.end();
    const bool was_checked = baseline_.coverage ? Covers(result) : is_named;
    return was_checked ? std::optional(Standing::kLost) : std::nullopt;
  }
  return entry != nullptr && !entry->flaky && Saw(result) ? std::optional(Standing::kFixed) : std::nullopt;
}

std::vector<std::string> Gate::Apply(Report& report) const {
  report.gated = true;
  if (!report.unsupported.empty()) return {};
  for (CaseResult& result : report.cases) {
    const KnownFailure* entry = EntryFor(result);
    result.standing = StandingOf(result, entry);
    result.reason = result.standing && entry != nullptr ? entry->reason : "";
  }

  std::vector<std::string> warnings;
  const auto compare = [&](std::string_view what, const std::string& named, const std::string& found) {
    if (!named.empty() && named != found) {
      warnings.push_back(fmt::format("the baseline is for the {} '{}', not '{}'", what, named, found));
    }
  };
  compare("backend", baseline_.device.backend, report.device.backend);
  compare("device", baseline_.device.name, report.device.name);
  compare("driver", baseline_.device.driver, report.device.driver);
  compare("profile", baseline_.profile, report.profile);
  if (!baseline_.coverage) {
    warnings.emplace_back(
        "the baseline has no coverage, so cases that start to skip go unnoticed; `tilecheck baseline` adds "
        "it");
  }
  const Depth depth = baseline_.coverage ? baseline_.coverage->depth : Depth::kDefault;
  if (baseline_.coverage && depth < report.depth) {
    warnings.push_back(fmt::format(
        "the baseline was made at the {} depth: deeper cases are gated only on new failures", NameOf(depth)));
  }
  if (baseline_.coverage && baseline_.edition < kEdition) {
    warnings.emplace_back(
        "the baseline is from an earlier release: cases added since are gated only on new failures, until "
        "`tilecheck baseline` updates it");
  }
  if (!SawEveryCase(report) || report.depth < depth) return warnings;
  const std::vector<std::string> globs = GlobsOf(baseline_.known);
  const CasesByGlob matches(report.cases, globs);
  for (const std::string& glob : globs) {
    if (matches[glob].empty()) {
      warnings.push_back(fmt::format("the baseline's '{}' matches no case of this run", glob));
    }
  }
  return warnings;
}

}  // namespace tilecheck
