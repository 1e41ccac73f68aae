#include "reports/baseline_update.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <tuple>

#include "reports/gate.h"

namespace tilecheck {
namespace {

bool WasChecked(const CaseResult& result) { return result.status != Status::kSkip; }

// The report's results, and for each case of that depth without one, the status that `assume` gives it.
template <typename Assume>
std::vector<CaseResult> Completed(const Report& report, std::span<const CaseResult> suite, Depth depth,
                                  Assume assume) {
  std::vector<CaseResult> cases;
  std::set_union(report.cases.begin(), report.cases.end(), suite.begin(), suite.end(),
                 std::back_inserter(cases),
                 [](const CaseResult& a, const CaseResult& b) { return a.id < b.id; });
  std::erase_if(cases, [&](const CaseResult& result) { return result.depth > depth; });
  for (CaseResult& result : cases) {
    if (!result.HasResult()) result = {result.id, assume(result), result.depth};
  }
  return cases;
}

template <typename Predicate>
std::vector<std::string> GlobsFor(std::span<const CaseResult> cases, Predicate is_wanted) {
  std::vector<MarkedId> ids;
  ids.reserve(cases.size());
  for (const CaseResult& result : cases) ids.push_back({result.id, is_wanted(result)});
  return CoverWithGlobs(ids);
}

// For each rule, its checked cases, or the rule and its exceptions, whichever is shorter.
Coverage CoverageOf(std::span<const CaseResult> all, Depth depth) {
  Coverage coverage{depth, {}, {}};
  for (const auto cases : SplitByRule(all)) {
    std::vector<std::string> checked = GlobsFor(cases, WasChecked);
    const std::vector<std::string> except = GlobsFor(cases, std::not_fn(WasChecked));
    if (except.size() + 1 < checked.size()) {
      checked = {std::string(cases.front().rule()) + ".*"};
      coverage.except.insert(coverage.except.end(), except.begin(), except.end());
    }
    coverage.checked.insert(coverage.checked.end(), checked.begin(), checked.end());
  }
  return coverage;
}

// A glob stays as its author wrote it, unless a result contradicts it. A failure that another entry knows
// does not.
void DropContradicted(KnownFailure& entry, const CasesByGlob& in_report, const Gate& old) {
  const auto contradicts = [&](const CaseResult* result) {
    return result->HasResult() && WasChecked(*result) && !entry.Allows(result->status) && !entry.flaky &&
           !old.Knows(*result);
  };
  std::erase_if(entry.cases,
                [&](const std::string& glob) { return std::ranges::any_of(in_report[glob], contradicts); });
}

// Only a whole run shows that a glob names nothing: the user's expectations may give cases that `suite`
// lacks.
void DropUnmatched(KnownFailure& entry, const CasesByGlob& in_report, const CasesByGlob& in_suite) {
  std::erase_if(entry.cases,
                [&](const std::string& glob) { return in_report[glob].empty() && in_suite[glob].empty(); });
}

Baseline StillTrue(const Baseline& previous, const Gate& old, const Report& report,
                   std::span<const CaseResult> suite) {
  Baseline kept{.known = previous.known};
  const std::vector<std::string> globs = GlobsOf(kept.known);
  const CasesByGlob in_report(report.cases, globs);
  for (KnownFailure& entry : kept.known) DropContradicted(entry, in_report, old);
  if (SawEveryCase(report) && report.depth == DepthOfUpdate(report, previous)) {
    const CasesByGlob in_suite(suite, globs);
    for (KnownFailure& entry : kept.known) DropUnmatched(entry, in_report, in_suite);
  }
  return kept;
}

// The entry that a failure belongs in, without its cases.
KnownFailure EntryFor(const CaseResult& result, const KnownFailure* old) {
  if (old != nullptr) {
    return {{},
            old->Allows(result.status) ? old->statuses : std::vector{result.status},
            old->reason,
            old->flaky || result.flaky};
  }
  return {{},
          {result.status},
          result.reason.empty() ? fmt::format("Not yet traced: fails {}.", result.rule()) : result.reason,
          result.flaky};
}

size_t IndexOf(std::vector<KnownFailure>& entries, KnownFailure wanted) {
  const auto key = [](const KnownFailure& entry) {
    return std::tie(entry.reason, entry.statuses, entry.flaky);
  };
  auto entry = std::find_if(entries.begin(), entries.end(),
                            [&](const KnownFailure& each) { return key(each) == key(wanted); });
  if (entry == entries.end()) entry = entries.insert(entry, std::move(wanted));
  return static_cast<size_t>(entry - entries.begin());
}

// Globs that were kept, and globs added over many updates, give way to fewer that say the same. That needs a
// result for every case that the entry names.
void Shorten(KnownFailure& entry, std::span<const CaseResult> all, const CasesByGlob& in_all,
             const CasesByGlob& in_report) {
  if (entry.flaky) return;
  std::vector<bool> named(all.size());
  for (const std::string& glob : entry.cases) {
    const std::vector<const CaseResult*>& matches = in_all[glob];
    const auto seen = std::ranges::count_if(in_report[glob], &CaseResult::HasResult);
    if (matches.empty() || std::ssize(matches) != seen) return;
    for (const CaseResult* match : matches)
      named[static_cast<size_t>(match - all.data())] = IsFailure(match->status);
  }
  std::vector<std::string> fresh = GlobsFor(all, [&](const CaseResult& result) {
    return static_cast<bool>(named[static_cast<size_t>(&result - all.data())]);
  });
  if (fresh.size() < entry.cases.size()) entry.cases = std::move(fresh);
}

}  // namespace

Depth DepthOfUpdate(const Report& report, const Baseline& previous) {
  return previous.coverage ? std::max(previous.coverage->depth, report.depth) : report.depth;
}

Depth DepthToList(const Report& report, const Baseline& previous) {
  const std::vector<std::string> globs = GlobsOf(previous.known);
  const CasesByGlob in_report(report.cases, globs);
  const auto is_unmatched = [&](const std::string& glob) { return in_report[glob].empty(); };
  return SawEveryCase(report) && std::ranges::any_of(globs, is_unmatched) ? Depth::kFull
                                                                          : DepthOfUpdate(report, previous);
}

Baseline BaselineOf(const Report& report, const Baseline& previous, std::span<const CaseResult> suite) {
  const Gate old(previous);
  const Depth depth = DepthOfUpdate(report, previous);
  const Coverage coverage = CoverageOf(
      Completed(report, suite, depth,
                [&](const CaseResult& unseen) { return old.Covers(unseen) ? Status::kPass : Status::kSkip; }),
      depth);
  const std::vector<CaseResult> all = Completed(report, suite, depth, [&](const CaseResult& unseen) {
    const KnownFailure* entry = old.EntryFor(unseen);
    return entry != nullptr ? entry->statuses.front() : Status::kSkip;
  });
  const Baseline kept = StillTrue(previous, old, report, suite);
  const Gate still(kept);
  Baseline baseline{report.device, report.profile, kept.known, coverage};
  // Its author has made it serve several models of one driver.
  if (previous.device.name.empty() && !previous.device.driver.empty()) baseline.device.name.clear();
  for (const auto cases : SplitByRule(all)) {
    std::map<size_t, std::vector<bool>> members;  // Of each entry that gains some of this rule's cases.
    for (size_t i = 0; i < cases.size(); ++i) {
      if (!IsFailure(cases[i].status) || still.Knows(cases[i])) continue;
      members.try_emplace(IndexOf(baseline.known, EntryFor(cases[i], old.EntryFor(cases[i]))), cases.size())
          .first->second[i] = true;
    }
    for (const auto& each : members) {
      const auto is_member = [&](const CaseResult& result) {
        return static_cast<bool>(each.second[static_cast<size_t>(&result - cases.data())]);
      };
      for (std::string& glob : GlobsFor(cases, is_member)) {
        baseline.known[each.first].cases.push_back(std::move(glob));
      }
    }
  }
  if (previous.coverage) {
    const std::vector<std::string> globs = GlobsOf(baseline.known);
    const CasesByGlob in_all(all, globs);
    const CasesByGlob in_report(report.cases, globs);
    for (KnownFailure& entry : baseline.known) Shorten(entry, all, in_all, in_report);
  }
  std::erase_if(baseline.known, [](const KnownFailure& entry) { return entry.cases.empty(); });
  return baseline;
}

}  // namespace tilecheck
