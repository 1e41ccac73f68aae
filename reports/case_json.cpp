#include "reports/case_json.h"

#include "reports/findings/findings.h"
#include "support/json_input.h"

namespace tilecheck {
namespace {

Json ControlJson(const std::optional<Control>& control) {
  if (!control) return {};
  return JsonObject()
      .Add("status", NameOf(control->status))
      .Add("format", control->format)
      .Add("write", control->write)
      .Add("read", control->read)
      .Close();
}

Json ReadTiles(const JsonNode& node) {
  node.AllowKeys({"subresource", "grid", "bad"});
  static_cast<void>(node["subresource"].String());
  std::vector<JsonNode> triples = node["bad"].Items();
  triples.push_back(node["grid"]);
  for (const JsonNode& triple : triples) {
    for (const JsonNode& number : triple.Items(3)) static_cast<void>(number.Uint32());
  }
  return node.Text();
}

Control ReadControl(const JsonNode& node) {
  node.AllowKeys({"status", "format", "write", "read"});
  return {node["status"].As<Status>(), node["format"].String(), node["write"].String(),
          node["read"].String()};
}

}  // namespace

Json CaseJson(const CaseResult& result, const Json& trait_set) {
  return JsonObject()
      .Add("id", result.id)
      .Add("rule", result.rule())
      .Add("status", NameOf(result.status))
      .Add("depth", NameOf(result.depth))
      .Add("expected", result.expected)
      .Add("actual", result.actual)
      .AddIf(!result.message.empty(), "message", result.message)
      .AddIf(!result.output.empty(), "output", result.output)
      .Add("site", result.site)
      .AddIf(result.flaky, "flaky", true)
      .AddIf(result.blocked, "blocked", true)
      .Add("tiles", result.tiles)
      .Add("control", ControlJson(result.control))
      .AddIf(result.standing.has_value(), "baseline", NameOf(result.standing.value_or(Standing::kKnown)))
      .AddIf(!result.reason.empty(), "reason", result.reason)
      .Add("finding", result.finding != 0 ? ToJson(FindingId(result.finding)) : Json{})
      .Add("symptom", ToJson(result.symptom))
      .Add("parameters", ParametersJson(result.parameters))
      .Add("traits", trait_set)
      .Close();
}

CaseResult ReadCase(const JsonNode& node, std::span<const std::string> trait_sets) {
  node.AllowKeys({"id", "rule", "status", "depth", "expected", "actual", "message", "output", "flaky",
                  "tiles", "site", "control", "baseline", "reason", "finding", "symptom", "parameters",
                  "traits", "blocked"});
  CaseResult result;
  result.id = node["id"].String();
  if (result.id.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") != std::string::npos) {
    node["id"].Fail("a case id takes only a-z, 0-9, _ and .");
  }
  if (node["rule"].String() != result.rule()) {
    node["rule"].Fail("the case's id does not start with this rule");
  }
  result.status = node["status"].As<Status>();
  if (const auto depth = node.Find("depth")) result.depth = depth->As<Depth>();
  if (const auto expected = node.Find("expected")) result.expected = expected->Text();
  if (const auto actual = node.Find("actual")) result.actual = actual->Text();
  if (const auto tiles = node.Find("tiles")) result.tiles = ReadTiles(*tiles);
  if (const auto control = node.Find("control")) result.control = ReadControl(*control);
  if (const auto site = node.Find("site")) result.site = ReadCrashSite(*site);
  if (const auto standing = node.Find("baseline")) result.standing = standing->As<Standing>();
  if (const auto symptom = node.Find("symptom")) result.symptom = ReadSymptom(*symptom);
  if (const auto parameters = node.Find("parameters")) result.parameters = ReadParameters(*parameters);
  if (const auto traits = node.Find("traits")) {
    if (traits->Uint64() >= trait_sets.size()) traits->Fail("the report's trait_sets lack this one");
    result.traits = trait_sets[traits->Uint32()];
  }
  result.message = node.StringOrEmpty("message");
  result.output = node.StringOrEmpty("output");
  result.reason = node.StringOrEmpty("reason");
  result.flaky = node.Flag("flaky");
  result.blocked = node.Flag("blocked");
  return result;
}

}  // namespace tilecheck
