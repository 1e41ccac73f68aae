#include "reports/gate/gate.h"

#include <fmt/format.h>

#include "support/skip_reasons.h"
#include "support/text.h"

namespace tilecheck {

bool LosesCoverage(const CaseResult& result) {
  return result.status == Status::kSkip && result.message != kValidationTooOld;
}

Gate::Gate(const Baseline& baseline) : baseline_(baseline) {
  for (const KnownFailure& entry : baseline.known) {
    if (!entry.patterns.empty()) {
      with_patterns_.push_back(&entry);
      continue;
    }
    for (const std::string& id : entry.ids) by_id_.emplace(id, &entry);
  }
}

std::vector<const KnownFailure*> Gate::EntriesFor(const std::string& id) const {
  std::vector<const KnownFailure*> entries;
  for (auto [each, end] = by_id_.equal_range(id); each != end; ++each) entries.push_back(each->second);
  for (const KnownFailure* entry : with_patterns_) {
    if (entry->Names(id)) entries.push_back(entry);
  }
  std::ranges::sort(entries);
  return entries;
}

const KnownFailure* Gate::Excuse(const CaseResult& result) const {
  if (!IsFailure(result.status) || !result.HasResult()) return nullptr;
  for (const KnownFailure* entry : EntriesFor(result.id)) {
    if (entry->Allows(result.status) && (result.flaky || !entry->NeedsSecondTry())) return entry;
  }
  return nullptr;
}

bool Gate::Covers(const std::string& id) const {
  return baseline_.coverage && baseline_.coverage->contains(id);
}

bool Gate::WantsSecondTry(const CaseResult& result) const {
  if (!IsFailure(result.status) || Knows(result)) return false;
  CaseResult passed_again = result;
  passed_again.flaky = true;
  return Knows(passed_again);
}

CaseResult Gate::AfterSecondTry(CaseResult first, CaseResult second) const {
  const bool skips_as_usual = second.status == Status::kSkip && baseline_.coverage && !Covers(second.id);
  if (skips_as_usual || Knows(second)) return second;
  first.flaky = second.Passed();
  return first;
}

void Gate::Judge(CaseResult& result) const {
  const auto stand = [&](Standing standing, const KnownFailure* entry) {
    result.standing = standing;
    result.reason = entry != nullptr ? entry->reason : "";
  };
  result.standing.reset();
  result.reason.clear();
  const std::vector<const KnownFailure*> entries = EntriesFor(result.id);
  const KnownFailure* first = entries.empty() ? nullptr : entries.front();
  if (IsFailure(result.status)) {
    const KnownFailure* excuse = Excuse(result);
    return excuse != nullptr ? stand(Standing::kKnown, excuse) : stand(Standing::kNew, first);
  }
  if (baseline_.coverage ? !Covers(result.id) : baseline_.unconfirmed.contains(result.id)) return;
  if (result.Passed()) {
    const auto steady = std::ranges::find(entries, false, &KnownFailure::flaky);
    // A flaky entry of its own lets one case of a wider pattern pass. One for a random crash does not.
    const auto may_pass = [](const KnownFailure* entry) { return entry->flaky && !entry->NeedsSecondTry(); };
    if (steady != entries.end() && std::ranges::none_of(entries, may_pass)) stand(Standing::kFixed, *steady);
  } else if (LosesCoverage(result)) {
    // A pattern may well span cases that never ran, so without coverage only an id counts.
    const auto has_id = [&](const KnownFailure* entry) { return entry->ids.contains(result.id); };
    if (baseline_.coverage || std::ranges::any_of(entries, has_id)) stand(Standing::kLost, first);
  }
}

// A name that the coverage has is of a real case, which is deeper than this run.
std::vector<std::string> Gate::UnmatchedNames(const Report& report) const {
  std::vector<std::string> names;
  for (const KnownFailure& entry : baseline_.known) {
    for (const std::string& id : entry.ids) {
      if (!Covers(id) && FindCase(report.cases, id) == nullptr) names.push_back("'" + id + "'");
    }
    for (const IdPattern& pattern : entry.patterns) {
      const auto matches = [&](std::string_view id) { return pattern.Matches(id); };
      if (std::ranges::any_of(report.cases, matches, &CaseResult::id)) continue;
      if (baseline_.coverage && std::ranges::any_of(*baseline_.coverage, matches)) continue;
      names.push_back("'" + pattern.text() + "'");
    }
  }
  return names;
}

std::vector<std::string> Gate::Warnings(const Report& report) const {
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
  const auto uncovered = std::ranges::count_if(
      report.cases, [&](const CaseResult& result) { return result.WasChecked() && !Covers(result.id); });
  if (!baseline_.coverage) {
    warnings.emplace_back(
        "the baseline has no coverage, so cases that start to skip go unnoticed; `tilecheck baseline` adds "
        "it");
  } else if (uncovered > 0 && !baseline_.ServesAnyModel()) {
    warnings.push_back(fmt::format(
        "the baseline has not seen {} of the checked cases, which are gated only on new failures; `tilecheck "
        "baseline` adds them",
        uncovered));
  }
  if (const auto names = SawEveryCase(report) ? UnmatchedNames(report) : std::vector<std::string>();
      !names.empty()) {
    constexpr size_t kMostNamed = 10;
    warnings.push_back(fmt::format("the baseline's {} {} no case of this run", JoinSome(names, kMostNamed),
                                   names.size() == 1 ? "matches" : "match"));
  }
  return warnings;
}

}  // namespace tilecheck
