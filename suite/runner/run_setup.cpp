#include "suite/runner/run_setup.h"

#include "expectations/weakened.h"
#include "support/json_input.h"

namespace tilecheck {

std::vector<CaseResult> BlankResults(std::span<const Case> cases) {
  std::vector<CaseResult> results;
  results.reserve(cases.size());
  for (const Case& test : cases)
    results.push_back({.id = test.id, .depth = test.depth, .edition = test.edition});
  return results;
}

size_t CountOfRules(const Expectations& expectations, Profile profile) {
  const auto counts = [&](const Rule& rule) {
    return rule.binds == Binds::kDriver && rule.IsPartOf(profile);
  };
  return static_cast<size_t>(std::ranges::count_if(expectations.rules, counts));
}

Report BlankReport(const Options& options, const Expectations& expectations, const ChosenCases& chosen) {
  Report report{TILECHECK_VERSION,
                expectations.hash,
                options.arguments,
                options.seed,
                options.selection.depth,
                chosen.filters,
                {options.shard_count, {options.shard}},
                {options.backend->name},
                std::string(NameOf(options.profile))};
  report.only = options.selection.only;
  report.excluded = chosen.excluded;
  report.profile_rules = CountOfRules(expectations, options.profile);
  if (!options.expectations.empty()) report.weakened = WeakenedIn(expectations, options.profile);
  report.cases = BlankResults(chosen.cases);
  for (const Rule& rule : expectations.rules) {
    report.rules[rule.id] = {std::string(NameOf(rule.level.In(options.profile))), rule.statement,
                             rule.source};
  }
  return report;
}

Baseline BaselineFor(const Options& options, std::span<const CaseResult> blank_results) {
  if (options.baseline.empty()) return {};
  return ReadBaseline(JsonDocument::FromFile(options.baseline).root(), blank_results);
}

std::vector<std::string> InputsOf(const Options& options, const Expectations& expectations) {
  std::vector<std::string> inputs = expectations.files;
  inputs.insert(inputs.end(), options.case_lists.begin(), options.case_lists.end());
  inputs.insert(inputs.end(), options.exclude_lists.begin(), options.exclude_lists.end());
  inputs.insert(inputs.end(), {options.baseline, options.device.d3d12_library, options.device.d3d11_library});
  return inputs;
}

}  // namespace tilecheck
