#include "reports/gate.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "support/text.h"

namespace tilecheck {
namespace {

bool Allows(const KnownFailure& entry, Status status) {
  return std::find(entry.statuses.begin(), entry.statuses.end(), status) != entry.statuses.end();
}

bool HasResult(const CaseResult& result) {
  return result.status != Status::kNotRun && result.status != Status::kError;
}

bool SawEveryCase(const Report& report) {
  return report.filters.empty() && report.shards.IsWhole() &&
         std::all_of(report.cases.begin(), report.cases.end(), HasResult);
}

// The ids that the glob could match, found by its literal prefix.
std::span<const CaseResult> WithPrefixOf(const Report& report, std::string_view glob) {
  const std::string_view prefix = LiteralPrefix(glob);
  const auto first = std::partition_point(report.cases.begin(), report.cases.end(),
                                          [&](const auto& each) { return each.id < prefix; });
  return {first, std::partition_point(first, report.cases.end(),
                                      [&](const auto& each) { return each.id.starts_with(prefix); })};
}

template <typename Predicate>
bool MatchesAny(const Report& report, const std::string& glob, Predicate predicate) {
  const auto cases = WithPrefixOf(report, glob);
  return std::any_of(cases.begin(), cases.end(),
                     [&](const CaseResult& each) { return GlobMatches(glob, each.id) && predicate(each); });
}

// A glob is safe only where the report shows all the cases of its rule.
bool SawWholeRule(const Report& report, std::string_view rule) {
  const auto selects_rule = [&](const std::string& filter) {
    return filter.ends_with('*') && GlobMatches(filter, std::string(rule) + ".");
  };
  return report.shards.IsWhole() &&
         (report.filters.empty() || std::any_of(report.filters.begin(), report.filters.end(), selects_rule));
}

// `wanted` holds indices of cases, in order.
std::vector<std::string> GlobsFor(const Report& report, const std::vector<size_t>& wanted) {
  std::vector<std::string> globs;
  for (size_t next = 0; next < wanted.size();) {
    const std::string_view rule = report.cases[wanted[next]].rule();
    std::vector<MarkedId> ids;
    if (SawWholeRule(report, rule)) {
      for (const CaseResult& result : WithPrefixOf(report, std::string(rule) + ".")) {
        const bool is_next = next < wanted.size() && &report.cases[wanted[next]] == &result;
        ids.push_back({result.id, is_next});
        next += is_next ? 1 : 0;
      }
    }
    if (ids.empty()) ids.push_back({report.cases[wanted[next++]].id, true});
    for (std::string& glob : CoverWithGlobs(ids)) globs.push_back(std::move(glob));
  }
  return globs;
}

void Append(std::vector<std::string>& globs, const std::vector<std::string>& more) {
  globs.insert(globs.end(), more.begin(), more.end());
  std::sort(globs.begin(), globs.end());
  globs.erase(std::unique(globs.begin(), globs.end()), globs.end());
}

// What a baseline says stays as it is written, unless the report contradicts it.
template <typename Contradicts>
std::vector<std::string> StillTrue(const Report& report, const std::vector<std::string>& globs, bool saw_all,
                                   Contradicts contradicts) {
  std::vector<std::string> kept;
  for (const std::string& glob : globs) {
    if (!MatchesAny(report, glob, contradicts) && (!saw_all || MatchesAny(report, glob, HasResult)))
      kept.push_back(glob);
  }
  return kept;
}

bool WasChecked(const CaseResult& result) { return HasResult(result) && result.status != Status::kSkip; }

// Lists one rule's checked cases, or the rule and its exceptions, whichever is shorter.
void CoverRule(const Report& report, std::span<const CaseResult> cases, Coverage& coverage) {
  std::array<std::vector<size_t>, 2> by_checked;
  for (const CaseResult& result : cases) by_checked[WasChecked(result) ? 1 : 0].push_back(static_cast<size_t>(&result - report.cases.data()));
  std::vector<std::string> checked = GlobsFor(report, by_checked[1]);
  if (checked.size() > 1 && SawWholeRule(report, cases.front().rule())) {
    const std::vector<std::string> except = GlobsFor(report, by_checked[0]);
    if (except.size() + 1 < checked.size()) {
      checked = {std::string(cases.front().rule()) + ".*"};
      coverage.except.insert(coverage.except.end(), except.begin(), except.end());
    }
  }
  coverage.checked.insert(coverage.checked.end(), checked.begin(), checked.end());
}

// A report of only some cases amends the coverage: each case that it contradicts is added or excepted by its id.
Coverage Amended(const Report& report, const Gate& gate, Coverage coverage) {
  std::set<std::string_view> now_checked;
  for (const CaseResult& result : report.cases) {
    if (WasChecked(result)) now_checked.insert(result.id);
    if (WasChecked(result) && result.depth <= coverage.depth && !gate.Covers(result)) coverage.checked.push_back(result.id);
    if (result.status == Status::kSkip && gate.Covers(result)) coverage.except.push_back(result.id);
  }
  std::erase_if(coverage.except, [&](const std::string& glob) { return now_checked.contains(glob); });
  if (report.filters.empty()) coverage.filters.clear();
  if (!coverage.filters.empty()) Append(coverage.filters, report.filters);
  Append(coverage.checked, {});
  Append(coverage.except, {});
  return coverage;
}

Coverage CoverageOf(const Report& report) {
  Coverage coverage{report.depth, report.filters, {}, {}};
  for (const auto cases : SplitByRule(report.cases)) CoverRule(report, cases, coverage);
  return coverage;
}

}  // namespace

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
    if (IsFailure(result.status) ? Allows(entry, result.status) : entry.flaky) return &entry;
  }
  return matches.empty() ? nullptr : &baseline_.known[matches.front()];
}

bool Gate::Knows(const CaseResult& result) const {
  return StandingOf(result, EntryFor(result)) == Standing::kKnown;
}

bool Gate::Covers(const CaseResult& result) const {
  const std::optional<Coverage>& coverage = baseline_.coverage;
  if (!coverage || result.depth > coverage->depth || checked_.Matches(result.id).empty() || !except_.Matches(result.id).empty()) return false;
  const auto selects = [&](const std::string& filter) { return GlobMatches(filter, result.id); };
  return coverage->filters.empty() || std::any_of(coverage->filters.begin(), coverage->filters.end(), selects);
}

std::optional<Standing> Gate::StandingOf(const CaseResult& result, const KnownFailure* entry) const {
  if (IsFailure(result.status))
    return entry != nullptr && Allows(*entry, result.status) ? Standing::kKnown : Standing::kNew;
  if (!HasResult(result)) return std::nullopt;
  if (result.status == Status::kSkip) {
    const bool was_checked =
        baseline_.coverage ? Covers(result) : entry != nullptr;
    return was_checked ? std::optional(Standing::kLost) : std::nullopt;
  }
  const bool was_seen = !baseline_.coverage || result.depth <= baseline_.coverage->depth;
  return entry != nullptr && !entry->flaky && was_seen ? std::optional(Standing::kFixed) : std::nullopt;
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
    if (!named.empty() && named != found)
      warnings.push_back(fmt::format("the baseline is for the {} '{}', not '{}'", what, named, found));
  };
  compare("backend", baseline_.device.backend, report.device.backend);
  compare("device", baseline_.device.name, report.device.name);
  compare("driver", baseline_.device.driver, report.device.driver);
  compare("profile", baseline_.profile, report.profile);
  const Depth depth = baseline_.coverage ? baseline_.coverage->depth : Depth::kDefault;
  if (baseline_.coverage && depth < report.depth) {
    warnings.push_back(fmt::format(
        "the baseline was made at the {} depth: deeper cases are gated only on new failures", NameOf(depth)));
  }
  if (!SawEveryCase(report) || report.depth < depth) return warnings;
  for (const KnownFailure& entry : baseline_.known) {
    for (const std::string& glob : entry.cases) {
      if (!MatchesAny(report, glob, HasResult))
        warnings.push_back(fmt::format("the baseline's '{}' matches no case of this run", glob));
    }
  }
  return warnings;
}

Baseline BaselineOf(const Report& report, const Baseline& previous) {
  const bool saw_all = SawEveryCase(report) &&
                       report.depth >= (previous.coverage ? previous.coverage->depth : Depth::kDefault);
  const Gate old_gate(previous);
Baseline baseline{report.device, report.profile, previous.known, previous.coverage && !saw_all ? Amended(report, old_gate, *previous.coverage) : CoverageOf(report)};
  for (KnownFailure& entry : baseline.known) {
    entry.cases = StillTrue(report, entry.cases, saw_all, [&](const CaseResult& each) {
      return WasChecked(each) && !Allows(entry, each.status) && !entry.flaky;
    });
  }

  const Gate kept(baseline);
  std::map<std::tuple<std::string, std::vector<Status>, bool>, std::vector<size_t>> groups;
  for (size_t i = 0; i < report.cases.size(); ++i) {
    const CaseResult& result = report.cases[i];
    if (!IsFailure(result.status) || kept.Knows(result)) continue;
    const KnownFailure* old = old_gate.EntryFor(result);
    const std::string& reason = old != nullptr ? old->reason : result.reason;
    groups[{reason.empty() ? fmt::format("Not yet traced: fails {}.", result.rule()) : reason,
            old != nullptr && Allows(*old, result.status) ? old->statuses : std::vector{result.status},
            result.flaky || (old != nullptr && old->flaky)}]
        .push_back(i);
  }
  for (const auto& group : groups) {
    const auto same = [&](const KnownFailure& entry) {
      return std::tie(entry.reason, entry.statuses, entry.flaky) == group.first;
    };
    auto entry = std::find_if(baseline.known.begin(), baseline.known.end(), same);
    if (entry == baseline.known.end()) {
      entry = baseline.known.insert(
          entry, {{}, std::get<1>(group.first), std::get<0>(group.first), std::get<2>(group.first)});
    }
    Append(entry->cases, GlobsFor(report, group.second));
  }
  std::erase_if(baseline.known, [](const KnownFailure& entry) { return entry.cases.empty(); });
  return baseline;
}

}  // namespace tilecheck
