#include "suite/runner/declared.h"

#include <algorithm>

#include "suite/harness/traits.h"

namespace tilecheck {

bool LacksDeclarations(const Report& report) {
  return std::all_of(report.cases.begin(), report.cases.end(),
                     [](const CaseResult& result) { return result.traits.empty(); });
}

void AddDeclarations(std::span<const Case> cases, const Expectations& expectations, Report& report) {
  const Oracle oracle(expectations, {}, Profile::kDirect3d);
  auto test = cases.begin();
  for (CaseResult& result : report.cases) {
    if (!result.WasChecked() || !result.parameters.empty()) continue;
    test = std::find_if(test, cases.end(), [&](const Case& each) { return each.id >= result.id; });
    if (test == cases.end() || test->id != result.id) continue;
    for (const auto& [name, label] : ParametersOf(*test)) AddParameter(result.parameters, name, label);
    if (!result.traits.empty()) continue;
    if (const std::optional<ResourceDesc> desc = NominalDescOf(*test, oracle))
      result.traits = TraitsOf(*desc, oracle);
    AddWord(result.traits, test->moves_data ? "data" : "query");
  }
}

}  // namespace tilecheck
