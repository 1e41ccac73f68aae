#include "reports/findings/grouping.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "reports/findings/vocabulary.h"

namespace tilecheck::findings {
namespace {

// A symptom that would make more findings than this is taken for one defect that reaches many rules.
constexpr size_t kMostParts = 8;
constexpr std::string_view kJudgedBy = "judged_by_";

template <typename KeyOf>
std::vector<Cases> SplitBy(const Cases& cases, KeyOf key_of) {
  std::map<decltype(key_of(*cases.front())), Cases> by_key;
  for (const CaseResult* result : cases) by_key[key_of(*result)].push_back(result);
  std::vector<Cases> parts;
  parts.reserve(by_key.size());
  for (auto& entry : by_key) parts.push_back(std::move(entry.second));
  return parts;
}

// Warnings, new failures and the known failures of each reason never share a finding.
auto StandingKey(const CaseResult& result) {
  return std::tuple(result.status == Status::kWarn, result.standing == Standing::kKnown,
                    std::string_view(result.reason));
}

auto SymptomKey(const CaseResult& result) {
  const bool has_frame = result.status == Status::kCrash && !result.site.stack.empty();
  const StackFrame frame = has_frame ? result.site.stack.front() : StackFrame{};
  return std::tuple(StandingKey(result), SymptomOf(result), frame.module, frame.offset,
                    FailsOnOrdinaryResource(result), HasWord(result.traits, "saw_said_mapped"),
                    HasWord(result.traits, "saw_said_unmapped"));
}

// What tells cases with one symptom apart when no trigger does.
std::vector<std::string> PartKey(const CaseResult& result) {
  if (!IsWrongData(SymptomOf(result).kind)) return {std::string(result.rule())};
  std::vector<std::string> key = RoutesOf(result);
  if (key.empty()) key.emplace_back(result.rule());
  for (const char* trait :
       {"buffer", "compressed", "depth_or_stencil", "depth_and_stencil", "special_format", "saw_other_tile",
        "saw_other_subresource", "saw_other_resource", "saw_copies_right"}) {
    if (HasWord(result.traits, trait)) key.emplace_back(trait);
  }
  return key;
}

void GroupOneSymptom(const Report& report, Cases rest, std::vector<Group>& groups) {
  while (std::optional<Trigger> trigger = SearchTrigger(report, rest)) {
    const auto others = std::stable_partition(
        rest.begin(), rest.end(), [&](const CaseResult* result) { return Meets(*result, *trigger); });
    groups.push_back({Cases(rest.begin(), others), std::move(trigger)});
    rest.erase(rest.begin(), others);
  }
  std::vector<Cases> parts = SplitBy(rest, PartKey);
  if (parts.size() > kMostParts)
    parts = SplitBy(rest, [](const CaseResult& result) { return result.rule(); });
  if (parts.size() > kMostParts) parts = {rest};
  for (Cases& part : parts) groups.push_back({std::move(part)});
}

bool IsDependent(const CaseResult& result) { return result.traits.find(kJudgedBy) != std::string::npos; }

// Adds each case to the group in which a rule that judges its answer fails for the same kind of format.
// Returns the cases for which there is none.
Cases JoinJudges(const Cases& dependents, std::vector<Group>& groups) {
  const auto key = [](const CaseResult& result, std::string_view rule) {
    std::vector<std::string_view> format = WordsOf(result.traits);
    std::erase_if(format, [](std::string_view trait) { return !DescribesFormat(trait); });
    return std::tuple(StandingKey(result), rule, format);
  };
  std::map<decltype(key({}, {})), Group*> judges;
  for (Group& group : groups) {
    if (SymptomOf(*group.cases.front()).kind != SymptomKind::kWrongValue) continue;
    for (const CaseResult* result : group.cases) judges.try_emplace(key(*result, result->rule()), &group);
  }
  Cases rest;
  for (const CaseResult* result : dependents) {
    auto judge = judges.end();
    for (const std::string_view trait : WordsOf(result->traits)) {
      if (judge == judges.end() && trait.starts_with(kJudgedBy))
        judge = judges.find(key(*result, trait.substr(kJudgedBy.size())));
    }
    (judge == judges.end() ? rest : judge->second->dependents).push_back(result);
  }
  return rest;
}

}  // namespace

Symptom SymptomOf(const CaseResult& result) {
  if (result.status == Status::kCrash) return {SymptomKind::kCrash, result.site.call};
  if (result.status == Status::kTimeout) return {SymptomKind::kTimeout, result.site.call};
  if (result.symptom.kind != SymptomKind::kUnknown) return result.symptom;
  // The first release drew a picture of wrong data, and showed the values of a wrong answer.
  if (result.tiles.present()) return {SymptomKind::kWrongData};
  if (result.expected.present()) return {SymptomKind::kWrongValue, "", std::string(result.rule())};
  return {};
}

bool FailsOnOrdinaryResource(const CaseResult& result) {
  return HasWord(result.traits, "saw_ordinary_too") || (result.control && IsFailure(result.control->status));
}

std::vector<std::string> RoutesOf(const CaseResult& result) {
  std::vector<std::string> routes;
  for (const std::string_view trait : WordsOf(result.traits)) {
    if (trait.starts_with("by_") && trait != "by_copy") routes.emplace_back(trait);
  }
  std::ranges::sort(routes);
  return routes;
}

std::vector<Group> GroupCases(const Report& report) {
  Cases direct;
  Cases dependents;
  for (const CaseResult& result : report.cases) {
    if (IsFailure(result.status) || result.status == Status::kWarn)
      (IsDependent(result) ? dependents : direct).push_back(&result);
  }
  std::vector<Group> groups;
  for (Cases& cases : SplitBy(direct, SymptomKey)) GroupOneSymptom(report, std::move(cases), groups);
  for (Cases& cases : SplitBy(JoinJudges(dependents, groups), SymptomKey))
    GroupOneSymptom(report, std::move(cases), groups);
  return groups;
}

}  // namespace tilecheck::findings
