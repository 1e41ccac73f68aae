#include "reports/report.h"

#include <fmt/format.h>

#include <algorithm>

namespace tilecheck {

std::string_view RuleOf(std::string_view case_id) {
  return case_id.substr(0, case_id.find('.', case_id.find('.') + 1));
}

size_t Tally::failures() const {
  return (*this)[Status::kFail] + (*this)[Status::kCrash] + (*this)[Status::kTimeout];
}

std::string DeviceIdentity::Text() const {
  return name.empty() ? fmt::format("no {} device", backend)
                      : fmt::format("{}, {} ({})", name, driver, backend);
}

Tally TallyOf(std::span<const CaseResult> cases) {
  Tally tally;
  for (const CaseResult& result : cases) tally.Add(result.status);
  return tally;
}

std::vector<std::span<const CaseResult>> SplitByRule(std::span<const CaseResult> cases) {
  std::vector<std::span<const CaseResult>> groups;
  for (size_t first = 0, end = 0; first < cases.size(); first = end) {
    const auto is_of_rule = [rule = cases[first].rule()](const CaseResult& each) {
      return each.rule() == rule;
    };
    end = static_cast<size_t>(std::ranges::partition_point(cases.subspan(first), is_of_rule) - cases.begin());
    groups.push_back(cases.subspan(first, end - first));
  }
  return groups;
}

std::span<const CaseResult> CasesOfRule(std::span<const CaseResult> cases, std::string_view rule) {
  return {std::ranges::lower_bound(cases, rule, {}, &CaseResult::rule),
          std::ranges::upper_bound(cases, rule, {}, &CaseResult::rule)};
}

const CaseResult* FindCase(std::span<const CaseResult> cases, std::string_view id) {
  const auto found = std::ranges::lower_bound(cases, id, std::less<>(), &CaseResult::id);
  return found != cases.end() && found->id == id ? &*found : nullptr;
}

bool SawEveryCase(const Report& report) {
  return report.filters.empty() && report.excluded.empty() && !report.only && report.shards.IsWhole() &&
         std::ranges::all_of(report.cases, &CaseResult::HasResult);
}

std::string OnlyText(CaseKind only) {
  return only == CaseKind::kQueries ? "only queries were tested" : "only data cases were tested";
}

std::string WhyIncomplete(const Report& report) {
  const Tally tally = TallyOf(report.cases);
  if (!report.stopped.empty()) return report.stopped;
  if (tally[Status::kError] + tally[Status::kNotRun] > 0) return "some cases have no result";
  if (std::ranges::none_of(report.cases, &CaseResult::WasChecked)) return "no case was checked";
  if (!report.weakened.empty()) return "the expectations are less strict than the built-in ones";
  if (report.only) return OnlyText(*report.only);
  if (!report.filters.empty()) return "the run was filtered";
  if (!report.excluded.empty()) return "some cases were excluded";
  if (!report.shards.IsWhole()) {
    return fmt::format("it holds {} of {} shards", report.shards.present.size(), report.shards.count);
  }
  return tally[Status::kPass] == 0 ? "no case passed" : "";
}

Verdict VerdictOf(const Report& report) {
  if (!report.unsupported.empty()) return Verdict::kUnsupported;
  if (TallyOf(report.cases).failures() > 0) return Verdict::kNonconformant;
  return WhyIncomplete(report).empty() ? Verdict::kConformant : Verdict::kIncomplete;
}

bool IsRed(const CaseResult& result) {
  return result.IsNewFailure() || result.status == Status::kError || result.status == Status::kNotRun ||
         result.standing.value_or(Standing::kKnown) != Standing::kKnown;
}

ExitCode ExitCodeOf(const Report& report) {
  if (!report.unsupported.empty()) return kExitUnsupported;
  if (!report.stopped.empty() || std::ranges::any_of(report.cases, IsRed)) return kExitFailure;
  return std::ranges::any_of(report.cases, &CaseResult::WasChecked) ? kExitClean : kExitUnsupported;
}

}  // namespace tilecheck
