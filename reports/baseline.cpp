#include "reports/baseline.h"

#include <ostream>

#include "support/json_input.h"

namespace tilecheck {
namespace {

constexpr uint64_t kSchemaVersion = 1;

std::vector<JsonNode> OneOrMore(const JsonNode& node) {
  std::vector<JsonNode> items = node.IsArray() ? node.Items() : std::vector<JsonNode>{node};
  if (items.empty()) node.Fail("the list is empty");
  return items;
}

std::vector<std::string> ReadGlobs(const std::vector<JsonNode>& nodes) {
  std::vector<std::string> globs;
  for (const JsonNode& node : nodes) {
    globs.push_back(node.String());
    if (globs.back().empty() ||
        globs.back().find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.*?") != std::string::npos) {
      node.Fail("this can match no case: ids take only a-z, 0-9, _ and ., and globs add * and ?");
    }
  }
  return globs;
}

KnownFailure ReadKnown(const JsonNode& node) {
  node.AllowKeys({"cases", "status", "reason", "flaky"});
  KnownFailure known{ReadGlobs(OneOrMore(node["cases"])), {}, node["reason"].String(), node.Flag("flaky")};
  constexpr std::array kFailures{Status::kFail, Status::kCrash, Status::kTimeout};
  for (const JsonNode& status : OneOrMore(node["status"])) {
    known.statuses.push_back(kFailures.at(status.OneOf(Names("fail", "crash", "timeout"))));
  }
  if (known.reason.empty()) node["reason"].Fail("a known failure needs a reason");
  return known;
}

}  // namespace

Baseline ReadBaseline(const JsonNode& root) {
  root.RequireSchemaVersion(kSchemaVersion);
  if (root.Find("verdict")) {
    root.Fail("this is a report, not a baseline; `tilecheck baseline REPORT -o FILE` makes one from it");
  }
  root.AllowKeys({"schema_version", "device", "profile", "known", "coverage"});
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
  for (const JsonNode& node : root["known"].Items()) baseline.known.push_back(ReadKnown(node));
  if (const auto node = root.Find("coverage")) {
    node->AllowKeys({"depth", "checked", "except"});
    baseline.coverage = {(*node)["depth"].As<Depth>(), ReadGlobs((*node)["checked"].Items()), {}};
    if (const auto except = node->Find("except")) baseline.coverage->except = ReadGlobs(except->Items());
  }
  return baseline;
}

Baseline ReadBaselineFile(const std::string& path) {
  return ReadBaseline(JsonDocument::FromFile(path).root());
}

void WriteBaseline(std::ostream& out, const Baseline& baseline) {
  std::vector<Json> entries;
  for (const KnownFailure& known : baseline.known) {
    std::vector<std::string_view> statuses;
    for (const Status status : known.statuses) statuses.push_back(NameOf(status));
    entries.push_back(JsonObject()
                          .Add("reason", known.reason)
                          .Add("status", statuses.size() == 1 ? ToJson(statuses.front()) : ToJson(statuses))
                          .AddIf(known.flaky, "flaky", true)
                          .Add("cases", known.cases)
                          .Close());
  }
  const DeviceIdentity& device = baseline.device;
  JsonObject root;
  root.Add("schema_version", kSchemaVersion)
      .Add("device", JsonObject()
                         .Add("backend", device.backend)
                         .Add("name", device.name)
                         .Add("driver", device.driver)
                         .Close())
      .AddIf(!baseline.profile.empty(), "profile", baseline.profile)
      .Add("known", entries);
  if (const auto& coverage = baseline.coverage) {
    root.Add("coverage", JsonObject()
                             .Add("depth", NameOf(coverage->depth))

                             .Add("checked", coverage->checked)
                             .AddIf(!coverage->except.empty(), "except", coverage->except)
                             .Close());
  }
  out << Indented(root.Close()) << '\n';
}

}  // namespace tilecheck
