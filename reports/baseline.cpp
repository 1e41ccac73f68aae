#include "reports/baseline.h"

#include <fmt/format.h>

#include <ostream>

#include "reports/patterns.h"
#include "support/json_input.h"

namespace tilecheck {
namespace {

constexpr uint64_t kBaselineVersion = 2;

std::vector<JsonNode> OneOrMore(const JsonNode& node) {
  std::vector<JsonNode> items = node.IsArray() ? node.Items() : std::vector<JsonNode>{node};
  if (items.empty()) node.Fail("the list is empty");
  return items;
}

KnownFailure ReadKnown(const JsonNode& node) {
  node.AllowKeys({"cases", "status", "reason", "flaky"});
  KnownFailure known{ReadPatterns(OneOrMore(node["cases"])), {}, node["reason"].String(), node.Flag("flaky")};
  constexpr std::array kFailures{Status::kFail, Status::kCrash, Status::kTimeout};
  for (const JsonNode& status : OneOrMore(node["status"])) {
    known.statuses.push_back(kFailures.at(status.OneOf(Names("fail", "crash", "timeout"))));
  }
  if (known.reason.empty()) node["reason"].Fail("a known failure needs a reason");
  return known;
}

std::string KnownText(const KnownFailure& known) {
  std::vector<std::string_view> statuses;
  statuses.reserve(known.statuses.size());
  for (const Status status : known.statuses) statuses.push_back(NameOf(status));
  return fmt::format("    {{\"reason\": {},\n     \"status\": {}, {}\"cases\": {}}}",
                     ToJson(known.reason).text,
                     (statuses.size() == 1 ? ToJson(statuses.front()) : ToJson(statuses)).text,
                     known.flaky ? "\"flaky\": true, " : "", PatternsText(known.cases, 5));
}

}  // namespace

Baseline ReadBaseline(const JsonNode& root) {
  root.RequireSchemaVersion(kBaselineVersion);
  if (root.Find("verdict")) {
    root.Fail("this is a report, not a baseline; `tilecheck baseline REPORT -o FILE` makes one from it");
  }
  root.AllowKeys({"schema_version", "edition", "device", "profile", "known", "coverage"});
  Baseline baseline;
  if (root["schema_version"].Uint64() == 1) baseline.edition = 1;
  if (const auto edition = root.Find("edition")) baseline.edition = edition->Uint32(1);
  if (const auto device = root.Find("device")) {
    device->AllowKeys({"backend", "name", "driver"});
    baseline.device = {device->StringOrEmpty("backend"), device->StringOrEmpty("name"),
                       device->StringOrEmpty("driver")};
  }
  if (const auto profile = root.Find("profile")) {
    static_cast<void>(profile->OneOf(Names("direct3d", "vulkan")));
    baseline.profile = profile->String();
  }
  for (const JsonNode& node : root["known"].Items()) baseline.known.push_back(ReadKnown(node));
  if (const auto node = root.Find("coverage")) {
    node->AllowKeys({"depth", "checked", "except"});
    baseline.coverage = {(*node)["depth"].As<Depth>(), ReadPatterns((*node)["checked"].Items()), {}};
    if (const auto except = node->Find("except")) baseline.coverage->except = ReadPatterns(except->Items());
  }
  return baseline;
}

Baseline ReadBaselineFile(const std::string& path) {
  return ReadBaseline(JsonDocument::FromFile(path).root());
}

void WriteBaseline(std::ostream& out, const Baseline& baseline) {
  const DeviceIdentity& device = baseline.device;
  out << fmt::format("{{\n  \"schema_version\": {},\n  \"edition\": {},\n", kBaselineVersion,
                     baseline.edition)
      << fmt::format(R"(  "device": {{"backend": {}, "name": {}, "driver": {}}},)",
                     ToJson(device.backend).text, ToJson(device.name).text, ToJson(device.driver).text);
  if (!baseline.profile.empty()) out << "\n  \"profile\": " << ToJson(baseline.profile).text << ',';
  out << "\n  \"known\": [";
  const char* separator = "\n";
  for (const KnownFailure& known : baseline.known) out << std::exchange(separator, ",\n") << KnownText(known);
  out << "\n  ]";
  if (const auto& coverage = baseline.coverage) {
    out << ",\n  \"coverage\": {\n    \"depth\": " << ToJson(NameOf(coverage->depth)).text
        << ",\n    \"checked\": " << PatternsText(coverage->checked, 4);
    if (!coverage->except.empty()) out << ",\n    \"except\": " << PatternsText(coverage->except, 4);
    out << "\n  }";
  }
  out << "\n}\n";
}

}  // namespace tilecheck
