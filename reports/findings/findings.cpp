#include "reports/findings/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "reports/findings/sentence.h"
#include "reports/findings/vocabulary.h"

namespace tilecheck {
namespace findings {
namespace {

// A wrong result is a wrong value in a data case: it may be a texel, or what a call returned.
enum class Harm { kCrashOrHang, kWrongData, kWrongResult, kWrongAnswer };

Harm HarmOf(const CaseResult& result) {
  const SymptomKind kind = SymptomOf(result).kind;
  if (IsWrongData(kind)) return Harm::kWrongData;
  if (kind >= SymptomKind::kDeviceLost) return Harm::kCrashOrHang;
  const bool is_result = kind == SymptomKind::kWrongValue && HasWord(result.traits, "data");
  return is_result ? Harm::kWrongResult : Harm::kWrongAnswer;
}

// Orders cases by how hard they are to read and to run again.
auto Difficulty(const CaseResult* result) {
  const std::vector<std::string_view> traits = WordsOf(result->traits);
  const bool is_random_sequence = !ParameterOf(*result, "run").empty();
  return std::tuple(result->flaky, is_random_sequence, HasWord(result->traits, "huge"),
                    std::ranges::count_if(traits, IsComplication), traits.size(), result->depth,
                    result->id.size());
}

Cases AllCasesOf(const Group& group) {
  Cases all = group.cases;
  all.insert(all.end(), group.dependents.begin(), group.dependents.end());
  return all;
}

Finding FindingOf(const Report& report, const Group& group) {
  const CaseResult& example = **std::ranges::min_element(group.cases, {}, Difficulty);
  const Cases others = OthersInRules(report, group.cases);
  Trigger trigger = group.trigger ? *group.trigger : DescribeCases(group.cases, others);
  std::string summary = SentenceOf(group, trigger, example, others);
  std::erase_if(trigger, HasSeveralValues);
  const Cases all = AllCasesOf(group);
  return {.warns = example.status == Status::kWarn,
          .known = example.standing == Standing::kKnown,
          .symptom = SymptomOf(example).kind,
          .trigger = std::move(trigger),
          .summary = std::move(summary),
          .rules = RulesOf(all),
          .count = all.size(),
          .example = static_cast<size_t>(&example - report.cases.data())};
}

auto PlaceInList(const Group& group) {
  const CaseResult* first = group.cases.front();
  const auto count = static_cast<ptrdiff_t>(group.cases.size() + group.dependents.size());
  return std::tuple(first->status == Status::kWarn, first->standing == Standing::kKnown, HarmOf(*first),
                    -count, first);
}

}  // namespace
}  // namespace findings

void AddFindings(Report& report) {
  std::vector<findings::Group> groups = findings::GroupCases(report);
  std::ranges::sort(groups, {}, findings::PlaceInList);
  report.findings.clear();
  for (CaseResult& result : report.cases) result.finding = 0;
  for (const findings::Group& group : groups) {
    report.findings.push_back(findings::FindingOf(report, group));
    for (const CaseResult* result : findings::AllCasesOf(group)) {
      report.cases[static_cast<size_t>(result - report.cases.data())].finding =
          static_cast<uint32_t>(report.findings.size());
    }
  }
}

std::string FindingId(size_t number) { return fmt::format("f{}", number); }

std::string RerunCommand(const Report& report, const CaseResult& result) {
  return fmt::format("{} run {}{} --filter {}", report.rerun.program, report.rerun.flags,
                     result.depth == Depth::kFull ? " --depth full" : "", result.id);
}

std::string ReproCommand(const Report& report, const CaseResult& result) {
  if (report.device.backend != "vulkan" && !report.device.backend.starts_with("d3d")) return "";
  return fmt::format("{} repro {} {} -o repro.cpp", report.rerun.program, result.id, report.rerun.flags);
}

Json ToJson(const Finding& finding, const Report& report) {
  const CaseResult& example = report.cases.at(finding.example);
  const std::string repro = ReproCommand(report, example);
  return JsonObject()
      .Add("id", FindingId(example.finding))
      .Add("status", NameOf(finding.warns ? Status::kWarn : Status::kFail))
      .Add("summary", finding.summary)
      .Add("rules", finding.rules)
      .Add("count", finding.count)
      .Add("example", example.id)
      .Add("symptom", NameOf(finding.symptom))
      .Add("trigger", finding.trigger)
      .AddIf(finding.known, "known", true)
      .Add("rerun", RerunCommand(report, example))
      .AddIf(!repro.empty(), "repro", repro)
      .Close();
}

}  // namespace tilecheck
