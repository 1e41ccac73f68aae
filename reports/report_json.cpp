#include "reports/report_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>
#include <unordered_map>

#include "reports/case_json.h"
#include "reports/findings/findings.h"
#include "reports/scope.h"
#include "support/json_input.h"

namespace tilecheck {
namespace {

constexpr uint64_t kSchemaVersion = 1;

Json TallyJson(const Tally& tally) {
  JsonObject object;
  for (size_t i = 0; i < kNames<Status>.size(); ++i) {
    object.Add(kNames<Status>[i], tally[static_cast<Status>(i)]);
  }
  return object.Close();
}

// Thousands of cases have the same traits, so the report lists each set once.
class TraitSets {
 public:
  explicit TraitSets(std::span<const CaseResult> cases) {
    for (const CaseResult& result : cases) {
      if (!result.traits.empty() && numbers_.try_emplace(result.traits, sets_.size()).second)
        sets_.push_back(result.traits);
    }
  }
  [[nodiscard]] const std::vector<std::string_view>& sets() const { return sets_; }
  [[nodiscard]] Json NumberOf(const CaseResult& result) const {
    return result.traits.empty() ? Json{} : ToJson(numbers_.at(result.traits));
  }

 private:
  std::unordered_map<std::string_view, size_t> numbers_;
  std::vector<std::string_view> sets_;
};

Json RuleJson(const Report& report, std::span<const CaseResult> cases) {
  const RuleInfo& rule = report.rules.find(cases.front().rule())->second;
  return JsonObject()
      .Add("id", cases.front().rule())
      .Add("level", rule.level)
      .Add("statement", rule.statement)
      .Add("source", rule.source)
      .Add("summary", TallyJson(TallyOf(cases)))
      .Close();
}

// A report that was cut or edited would otherwise get a verdict that its run never earned.
void CheckTally(const JsonNode& node, std::span<const CaseResult> cases) {
  node.AllowKeys(kNames<Status>);
  const Tally tally = TallyOf(cases);
  for (size_t i = 0; i < kNames<Status>.size(); ++i) {
    const JsonNode count = node[kNames<Status>[i]];
    if (count.Uint64() == tally[static_cast<Status>(i)]) continue;
    count.Fail(fmt::format("the report contradicts itself: it counts {} such cases here, and lists {}",
                           count.Uint64(), tally[static_cast<Status>(i)]));
  }
}

Shards ReadShards(const JsonNode& node) {
  constexpr uint32_t kMaxShards = 1'000'000;
  node.AllowKeys({"count", "present"});
  Shards shards{node["count"].Uint32(1, kMaxShards), {}};
  for (const JsonNode& shard : node["present"].Items()) {
    shards.present.push_back(
        shard.Uint32(shards.present.empty() ? 1 : shards.present.back() + 1, shards.count));
  }
  return shards;
}

void ReadRun(const JsonNode& root, Report& report) {
  report.suite_version = root["suite_version"].String();
  report.expectations_hash = root["expectations_hash"].String();
  report.command = root["command"].Strings();
  report.seed = root["seed"].Uint64();
  report.depth = root["depth"].As<Depth>();
  report.filters = root["filters"].Strings();
  if (const auto excluded = root.Find("excluded")) report.excluded = excluded->Strings();
  if (const auto weakened = root.Find("weakened")) report.weakened = weakened->Strings();
  if (const auto checked = root.Find("checked")) report.profile_rules = (*checked)["profile_rules"].Uint32();
  if (const auto only = root.Find("only")) report.only = only->As<CaseKind>();
  if (const auto shards = root.Find("shards")) report.shards = ReadShards(*shards);
  const JsonNode device = root["device"];
  device.AllowKeys({"backend", "name", "driver", "runtime", "capabilities"});
  static_cast<void>(device["capabilities"].Members());
  report.device = {device["backend"].String(), device["name"].String(), device["driver"].String(),
                   device["capabilities"].Text(), device.StringOrEmpty("runtime")};
  static_cast<void>(root["profile"].OneOf(Names("direct3d", "vulkan")));
  report.profile = root["profile"].String();
  report.unsupported = root.StringOrEmpty("unsupported");
  report.stopped = root.StringOrEmpty("stopped");
  report.gated = root.Flag("gated");
  report.rerun = {"tilecheck", fmt::format("--backend {} --profile {} --seed {}", report.device.backend,
                                           report.profile, report.seed)};
  if (const auto rerun = root.Find("rerun")) {
    rerun->AllowKeys({"program", "flags"});
    report.rerun = {(*rerun)["program"].String(), (*rerun)["flags"].String()};
  }
  // Findings follow from the cases, so whoever needs them makes them anew.
  if (const auto findings = root.Find("findings")) static_cast<void>(findings->Items());
}

}  // namespace

void WriteReportJson(std::ostream& out, const Report& report) {
  const auto field = [&](std::string_view key, const auto& value) {
    out << "  \"" << key << "\": " << ToJson(value).text << ",\n";
  };
  out << "{\n";
  field("schema_version", kSchemaVersion);
  field("suite_version", report.suite_version);
  field("expectations_hash", report.expectations_hash);
  field("command", report.command);
  field("seed", report.seed);
  field("depth", NameOf(report.depth));
  field("filters", report.filters);
  if (!report.excluded.empty()) field("excluded", report.excluded);
  if (report.only) field("only", NameOf(*report.only));
  if (!report.shards.IsWhole()) {
    field("shards",
          JsonObject().Add("count", report.shards.count).Add("present", report.shards.present).Close());
  }
  const DeviceIdentity& device = report.device;
  field("device", JsonObject()
                      .Add("backend", device.backend)
                      .Add("name", device.name)
                      .Add("driver", device.driver)
                      .AddIf(!device.runtime.empty(), "runtime", device.runtime)
                      .Add("capabilities", device.capabilities)
                      .Close());
  field("profile", report.profile);
  field("verdict", NameOf(VerdictOf(report)));
  if (!report.unsupported.empty()) field("unsupported", report.unsupported);
  if (const std::string scope = BindingOnlyText(report); !scope.empty()) field("scope", scope);
  if (!report.weakened.empty()) field("weakened", report.weakened);
  if (report.unsupported.empty()) field("checked", ScopeOf(report));
  if (!report.stopped.empty()) field("stopped", report.stopped);
  if (report.gated) field("gated", true);
  field("summary", TallyJson(TallyOf(report.cases)));
  field("rerun", JsonObject().Add("program", report.rerun.program).Add("flags", report.rerun.flags).Close());

  out << "  \"findings\": [";
  const char* separator = "\n    ";
  for (const Finding& finding : report.findings)
    out << std::exchange(separator, ",\n    ") << ToJson(finding, report).text;
  out << "\n  ],\n  \"rules\": [";
  separator = "\n    ";
  for (const auto cases : SplitByRule(report.cases)) {
    out << std::exchange(separator, ",\n    ") << RuleJson(report, cases).text;
  }
  out << "\n  ],\n  \"trait_sets\": [";
  separator = "\n    ";
  const TraitSets traits(report.cases);
  for (const std::string_view set : traits.sets()) {
    out << std::exchange(separator, ",\n    ") << ToJson(WordsOf(set)).text;
  }
  out << "\n  ],\n  \"cases\": [";
  separator = "\n    ";
  for (const CaseResult& result : report.cases) {
    out << std::exchange(separator, ",\n    ") << CaseJson(result, traits.NumberOf(result)).text;
  }
  out << "\n  ]\n}\n";
}

Report ReadReport(const JsonNode& root) {
  root.RequireSchemaVersion(kSchemaVersion);
  if (root.Find("known")) root.Fail("this is a baseline, not a report");
  root.AllowKeys({"schema_version", "suite_version", "expectations_hash",
                  "command",        "seed",          "depth",
                  "filters",        "only",          "shards",
                  "device",         "profile",       "verdict",
                  "unsupported",    "scope",         "stopped",
                  "gated",          "summary",       "rules",
                  "rerun",          "findings",      "trait_sets",
                  "cases",          "excluded",      "weakened",
                  "checked"});
  Report report;
  ReadRun(root, report);
  static_cast<void>(root["verdict"].As<Verdict>());
  for (const JsonNode& node : root["rules"].Items()) {
    node.AllowKeys({"id", "level", "statement", "source", "summary"});
    static_cast<void>(node["level"].OneOf(Names("fail", "warn", "off")));
    report.rules[node["id"].String()] = {node["level"].String(), node["statement"].String(),
                                         node["source"].String()};
  }
  std::vector<std::string> trait_sets;
  if (const auto sets = root.Find("trait_sets")) {
    for (const JsonNode& set : sets->Items()) trait_sets.push_back(ReadTraits(set));
  }
  const std::vector<JsonNode> cases = root["cases"].Items();
  report.cases.reserve(cases.size());
  for (const JsonNode& node : cases) {
    const CaseResult& result = report.cases.emplace_back(ReadCase(node, trait_sets));
    if (!report.rules.contains(result.rule())) node["rule"].Fail("the report's list of rules lacks this one");
  }

  const auto by_id = [](const CaseResult& a, const CaseResult& b) { return a.id < b.id; };
  if (!std::is_sorted(report.cases.begin(), report.cases.end(), by_id)) {
    std::sort(report.cases.begin(), report.cases.end(), by_id);
  }
  const auto twin = std::adjacent_find(report.cases.begin(), report.cases.end(),
                                       [](const auto& a, const auto& b) { return a.id == b.id; });
  if (twin != report.cases.end()) root["cases"].Fail(fmt::format("the case '{}' is listed twice", twin->id));
  CheckTally(root["summary"], report.cases);
  for (const JsonNode& node : root["rules"].Items()) {
    CheckTally(node["summary"], CasesOfRule(report.cases, node["id"].String()));
  }
  return report;
}

Report ReadReportFile(const std::string& path) { return ReadReport(JsonDocument::FromFile(path).root()); }

}  // namespace tilecheck
