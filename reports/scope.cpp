#include "reports/scope.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/skip_reasons.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr size_t kReasonsShown = 4;
constexpr size_t kChangesShown = 6;
using ReasonCounts = std::map<std::string, size_t>;

Scope::Reasons CommonestFirst(const ReasonCounts& counts) {
  Scope::Reasons reasons(counts.begin(), counts.end());
  std::ranges::stable_sort(reasons, std::greater(), &Scope::Reasons::value_type::second);
  return reasons;
}

size_t Total(std::span<const Scope::Reasons::value_type> reasons) {
  size_t total = 0;
  for (const auto& each : reasons) total += each.second;
  return total;
}

std::string ReasonLines(std::span<const Scope::Reasons::value_type> reasons) {
  std::string text;
  const size_t shown =
      reasons.size() == kReasonsShown + 1 ? reasons.size() : std::min(reasons.size(), kReasonsShown);
  for (const auto& [reason, count] : reasons.first(shown))
    text += fmt::format("\n{:>6}  {}", count, Printable(reason));
  if (shown < reasons.size())
    text += fmt::format("\n{:>6}  for other reasons", Total(reasons.subspan(shown)));
  return text;
}

Json ReasonsJson(const Scope::Reasons& reasons) {
  std::vector<Json> items;
  for (const auto& [reason, count] : reasons)
    items.push_back(JsonObject().Add("reason", reason).Add("count", count).Close());
  return ToJson(items);
}

}  // namespace

Scope ScopeOf(const Report& report) {
  Scope scope;
  ReasonCounts unchecked;
  ReasonCounts blocked;
  for (const auto cases : SplitByRule(report.cases)) {
    if (cases.front().message == NotInProfile(report.profile)) continue;
    const auto checked = static_cast<size_t>(std::ranges::count_if(cases, &CaseResult::WasChecked));
    const bool is_off = report.rules.find(cases.front().rule())->second.level == "off";
    if (is_off && cases.front().status == Status::kNotRun) continue;
    ReasonCounts reasons;
    for (const CaseResult& result : cases) {
      if (result.blocked) ++blocked[result.message];
      if (checked == 0)
        ++reasons[result.status == Status::kSkip ? result.message : "the cases have no result"];
    }
    ++scope.rules;
    scope.checked_cases += checked;
    ++(checked > 0 ? scope.checked_rules : unchecked[CommonestFirst(reasons).front().first]);
  }
  if (report.profile_rules > scope.rules) {
    unchecked["the run had none of their cases"] = report.profile_rules - scope.rules;
    scope.rules = report.profile_rules;
  }
  scope.unchecked_rules = CommonestFirst(unchecked);
  scope.blocked_cases = CommonestFirst(blocked);
  return scope;
}

Json ToJson(const Scope& scope) {
  return JsonObject()
      .Add("profile_rules", scope.rules)
      .Add("rules", scope.checked_rules)
      .Add("cases", scope.checked_cases)
      .Add("unchecked_rules", ReasonsJson(scope.unchecked_rules))
      .Add("blocked_cases", ReasonsJson(scope.blocked_cases))
      .Close();
}

std::vector<std::string> ScopeLines(const Report& report) {
  if (!report.unsupported.empty()) return {};
  const Scope scope = ScopeOf(report);
  std::vector<std::string> lines{
      fmt::format("rules: {} of the {} profile's {} were checked{}{}", scope.checked_rules, report.profile,
                  scope.rules, scope.unchecked_rules.empty() ? "" : "; the others were not, because:",
                  ReasonLines(scope.unchecked_rules))};
  if (const size_t count = Total(scope.blocked_cases); count > 0) {
    lines.push_back(fmt::format("blocked: {} {} skipped because another rule failed:{}", count,
                                count == 1 ? "case" : "cases", ReasonLines(scope.blocked_cases)));
  }
  if (const std::string text = BindingOnlyText(report); !text.empty()) lines.push_back("scope: " + text);
  if (!report.excluded.empty())
    lines.push_back("excluded: " + Printable(JoinSome(report.excluded, kChangesShown)));
  if (!report.weakened.empty()) {
    lines.push_back("weakened expectations: " + Printable(JoinSome(report.weakened, kChangesShown, "; ")));
  }
  return lines;
}

std::string BindingOnlyText(const Report& report) {
  if (!report.unsupported.empty() ||
      report.device.capabilities.text.find("\"binding_only\"") == std::string::npos)
    return "";
  const Scope scope = ScopeOf(report);
  return fmt::format(
      "the device has sparse binding but no residency, so only {} of {} cases, in {} of {} rules, were "
      "checked",
      scope.checked_cases, report.cases.size(), scope.checked_rules, scope.rules);
}

}  // namespace tilecheck
