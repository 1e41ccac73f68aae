#include "reports/crash_site.h"

#include <fmt/format.h>

#include "support/json_input.h"

namespace tilecheck {

Json ToJson(const CrashSite& site) {
  if (site == CrashSite{}) return {};
  std::vector<Json> frames;
  for (const StackFrame& frame : site.stack) {
    frames.push_back(JsonObject()
                         .Add("module", frame.module)
                         .Add("offset", frame.offset)
                         .AddIf(!frame.symbol.empty(), "symbol", frame.symbol)
                         .Close());
  }
  return JsonObject()
      .AddIf(!site.call.empty(), "call", site.call)
      .AddIf(!frames.empty(), "stack", frames)
      .Close();
}

CrashSite ReadCrashSite(const JsonNode& node) {
  node.AllowKeys({"call", "stack"});
  CrashSite site{node.StringOrEmpty("call")};
  if (const auto stack = node.Find("stack")) {
    for (const JsonNode& frame : stack->Items()) {
      frame.AllowKeys({"module", "offset", "symbol"});
      site.stack.push_back(
          {frame["module"].String(), frame["offset"].Uint64(), frame.StringOrEmpty("symbol")});
    }
  }
  return site;
}

std::string StackText(const CrashSite& site, size_t most) {
  std::string text;
  for (size_t i = 0; i < site.stack.size(); ++i) {
    if (i == most) return text + fmt::format("and {} more frames, in the report\n", site.stack.size() - i);
    const StackFrame& frame = site.stack[i];
    text += frame.module.empty() ? fmt::format("#{} code outside any module\n", i)
                                 : fmt::format("#{} {}+{:#x}{}{}\n", i, frame.module, frame.offset,
                                               frame.symbol.empty() ? "" : " ", frame.symbol);
  }
  return text;
}

}  // namespace tilecheck
