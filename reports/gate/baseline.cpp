#include "reports/gate/baseline.h"

#include <fmt/format.h>

#include <ostream>

#include "reports/gate/migration.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr uint64_t kBaselineVersion = 3;
constexpr size_t kMaxPatternBytes = size_t{1} << 20;
constexpr size_t kMaxCoveredIds = 1'000'000;

std::vector<JsonNode> OneOrMore(const JsonNode& node) {
  std::vector<JsonNode> items = node.IsArray() ? node.Items() : std::vector<JsonNode>{node};
  if (items.empty()) node.Fail("the list is empty");
  return items;
}

KnownFailure ReadKnown(const JsonNode& node, size_t& pattern_bytes) {
  node.AllowKeys({"cases", "except", "status", "reason", "flaky"});
  KnownFailure known{node["reason"].String(), {}, node.Flag("flaky")};
  if (known.reason.empty()) node["reason"].Fail("a known failure needs a reason");
  constexpr std::array kFailures{Status::kFail, Status::kCrash, Status::kTimeout};
  for (const JsonNode& status : OneOrMore(node["status"])) {
    known.statuses.push_back(kFailures.at(status.OneOf(Names("fail", "crash", "timeout"))));
  }
  for (const JsonNode& item : OneOrMore(node["cases"])) {
    std::string text = ReadPattern(item);
    if (IsPlainId(text)) {
      known.ids.insert(std::move(text));
      continue;
    }
    pattern_bytes += text.size();
    if (pattern_bytes > kMaxPatternBytes) item.Fail("the patterns are longer than the limit of 1 MiB in all");
    known.patterns.emplace_back(std::move(text));
  }
  if (const auto except = node.Find("except")) {
    for (const JsonNode& item : except->Items()) {
      if (!IsPlainId(*known.except.insert(ReadPattern(item)).first))
        item.Fail("an exception is an id, not a pattern");
    }
  }
  return known;
}

std::unordered_set<std::string> ReadCoverage(const JsonNode& node, std::span<const CaseResult> cases) {
  std::vector<IdPattern> patterns;
  size_t count = 0;
  for (const JsonNode& item : node.Items()) {
    const IdPattern& pattern = patterns.emplace_back(ReadPattern(item));
    if (pattern.HasWildcards()) item.Fail("the coverage lists exact ids, and takes no *, ? or #");
    count += pattern.CountOfIds(kMaxCoveredIds);
    if (count >= kMaxCoveredIds)
      item.Fail("the coverage stands for too many ids, or too long ones; the limit is a million");
  }
  std::unordered_set<std::string> ids;
  for (const IdPattern& pattern : patterns) {
    // CTest starts the program for each case, and to spell out every rule would take longer than the case.
    const std::string_view rule = RuleOf(pattern.text());
    if (IsPlainId(rule) && CasesOfRule(cases, rule).empty()) continue;
    for (std::string& id : pattern.Ids()) ids.insert(std::move(id));
  }
  return ids;
}

// One item a line, so that a change of one is a change of one line.
std::string ListText(const std::vector<std::string>& items, std::string_view indent) {
  if (items.empty()) return "[]";
  return fmt::format("[\n{0}  {1}\n{0}]", indent, Join(items, fmt::format(",\n{}  ", indent)));
}

template <typename Strings>
std::vector<std::string> Quoted(const Strings& strings) {
  std::vector<std::string> quoted;
  quoted.reserve(strings.size());
  for (const std::string& text : strings) quoted.push_back(ToJson(text).text);
  return quoted;
}

std::string KnownText(const KnownFailure& known) {
  constexpr std::string_view kIndent = "      ";
  std::vector<std::string_view> statuses;
  statuses.reserve(known.statuses.size());
  for (const Status status : known.statuses) statuses.push_back(NameOf(status));
  std::vector<std::string> cases;
  cases.reserve(known.patterns.size() + known.ids.size());
  for (const IdPattern& pattern : known.patterns) cases.push_back(pattern.text());
  cases.insert(cases.end(), known.ids.begin(), known.ids.end());

  std::vector<std::string> fields{
      "\"reason\": " + ToJson(known.reason).text,
      "\"status\": " + (statuses.size() == 1 ? ToJson(statuses[0]) : ToJson(statuses)).text};
  if (known.flaky) fields.emplace_back("\"flaky\": true");
  fields.push_back("\"cases\": " + ListText(Quoted(cases), kIndent));
  if (!known.except.empty()) fields.push_back("\"except\": " + ListText(Quoted(known.except), kIndent));
  return fmt::format("{{\n{}{}\n    }}", kIndent, Join(fields, fmt::format(",\n{}", kIndent)));
}

}  // namespace

bool KnownFailure::Names(const std::string& id) const {
  const auto matches = [&](const IdPattern& pattern) { return pattern.Matches(id); };
  return ids.contains(id) || (std::ranges::any_of(patterns, matches) && !except.contains(id));
}

bool IsOfEarlierVersion(const JsonNode& root) { return root["schema_version"].Uint64() < kBaselineVersion; }

Baseline ReadBaseline(const JsonNode& root, std::span<const CaseResult> cases) {
  root.RequireSchemaVersion(kBaselineVersion);
  if (root.Find("verdict")) {
    root.Fail("this is a report, not a baseline; `tilecheck baseline REPORT -o FILE` makes one from it");
  }
  root.AllowKeys({"schema_version", "edition", "device", "profile", "known", "coverage"});
  Baseline baseline;
  if (const auto device = root.Find("device")) {
    device->AllowKeys({"backend", "name", "driver"});
    baseline.device = {device->StringOrEmpty("backend"), device->StringOrEmpty("name"),
                       device->StringOrEmpty("driver")};
  }
  if (const auto profile = root.Find("profile")) {
    static_cast<void>(profile->OneOf(Names("direct3d", "vulkan")));
    baseline.profile = profile->String();
  }
  size_t pattern_bytes = 0;
  for (const JsonNode& node : root["known"].Items()) baseline.known.push_back(ReadKnown(node, pattern_bytes));
  if (IsOfEarlierVersion(root)) {
    MigrateBaseline(root, cases, baseline);
  } else if (const auto coverage = root.Find("coverage")) {
    baseline.coverage = ReadCoverage(*coverage, cases);
  }
  return baseline;
}

void WriteBaseline(std::ostream& out, const Baseline& baseline) {
  const DeviceIdentity& device = baseline.device;
  out << fmt::format("{{\n  \"schema_version\": {},\n", kBaselineVersion)
      << fmt::format(R"(  "device": {{"backend": {}, "name": {}, "driver": {}}},)",
                     ToJson(device.backend).text, ToJson(device.name).text, ToJson(device.driver).text);
  if (!baseline.profile.empty()) out << "\n  \"profile\": " << ToJson(baseline.profile).text << ',';
  std::vector<std::string> entries;
  entries.reserve(baseline.known.size());
  for (const KnownFailure& known : baseline.known) entries.push_back(KnownText(known));
  out << "\n  \"known\": " << ListText(entries, "  ");
  if (baseline.coverage) {
    std::vector<std::string_view> ids(baseline.coverage->begin(), baseline.coverage->end());
    std::ranges::sort(ids);
    out << ",\n  \"coverage\": " << ListText(Quoted(FoldIds(ids)), "  ");
  }
  out << "\n}\n";
}

}  // namespace tilecheck
