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
    while (end < cases.size() && cases[end].rule() == cases[first].rule()) ++end;
    groups.push_back(cases.subspan(first, end - first));
  }
  return groups;
}

std::string OnlyText(CaseKind only) {
  return only == CaseKind::kQueries ? "only queries were tested" : "only data cases were tested";
}

std::string ScopeOf(const Report& report) {
  if (!report.unsupported.empty() ||
      report.device.capabilities.text.find("\"binding_only\"") == std::string::npos)
    return "";
  size_t cases = 0;
  size_t rules = 0;
  const auto groups = SplitByRule(report.cases);
  for (const auto group : groups) {
    const Tally tally = TallyOf(group);
    const size_t checked = tally[Status::kPass] + tally[Status::kWarn] + tally.failures();
    cases += checked;
    rules += checked > 0 ? 1 : 0;
  }
  return fmt::format(
      "the device has sparse binding but no residency, so only {} of {} cases, in {} of {} rules, were "
      "checked",
      cases, report.cases.size(), rules, groups.size());
}

std::string WhyIncomplete(const Report& report) {
  const Tally tally = TallyOf(report.cases);
  if (!report.stopped.empty()) return report.stopped;
  if (tally[Status::kError] + tally[Status::kNotRun] > 0) return "some cases have no result";
  if (report.only) return OnlyText(*report.only);
  if (!report.filters.empty()) return "the run was filtered";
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

ExitCode ExitCodeOf(const Report& report) {
  if (!report.unsupported.empty()) return kExitUnsupported;
  const auto is_red = [](const CaseResult& result) {
    return result.IsNewFailure() || result.status == Status::kError || result.status == Status::kNotRun ||
           result.standing.value_or(Standing::kKnown) != Standing::kKnown;
  };
  return !report.stopped.empty() || std::any_of(report.cases.begin(), report.cases.end(), is_red)
             ? kExitFailure
             : kExitClean;
}

}  // namespace tilecheck
