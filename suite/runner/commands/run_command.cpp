// `run` and `list`.
#include <algorithm>
#include <iostream>

#include "reports/findings/findings.h"
#include "reports/summary.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/declared.h"
#include "suite/runner/workers/scheduler.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

std::string HintFor(const std::string& filter, const Expectations& expectations, const Selection& selection) {
  const Depth depth = selection.depth;
  if (selection.only && !SelectCases(expectations, {depth, {filter}}).empty()) {
    return fmt::format(" with --only {}", NameOf(*selection.only));
  }
  for (const Depth deeper : {Depth::kDefault, Depth::kFull}) {
    if (deeper > depth && !SelectCases(expectations, {deeper, {filter}}).empty()) {
      return fmt::format(" at this depth; it needs --depth {}", NameOf(deeper));
    }
  }
  const std::vector<Case> cases = SelectCases(expectations, {depth, {}});
  std::vector<std::string> globs;
  for (const Rule& rule : expectations.rules) {
    if (rule.binds == Binds::kDriver) {
      globs.insert(globs.end(), {rule.id + ".*", rule.id.substr(0, rule.id.find('.')) + ".*"});
    }
  }
  std::vector<std::string_view> candidates(globs.begin(), globs.end());
  for (const Case& test : cases) candidates.emplace_back(test.id);
  const auto is_under = [&](const Case& test) { return test.id.starts_with(filter + "."); };
  return std::any_of(cases.begin(), cases.end(), is_under) ? fmt::format("; did you mean '{}.*'?", filter)
                                                           : Suggestion(filter, candidates);
}

std::vector<Case> SelectOrRefuse(const Options& options, const Expectations& expectations) {
  std::vector<Case> cases = SelectCases(expectations, options.selection);
  for (const std::string& filter : options.selection.filters) {
    if (std::any_of(cases.begin(), cases.end(),
                    [&](const Case& test) { return GlobMatches(filter, test.id); })) {
      continue;
    }
    throw InputError(fmt::format("--filter '{}' matches no case{}", filter,
                                 HintFor(filter, expectations, options.selection)));
  }
  return cases;
}

// Neighbours in id order cost about the same, so dealing them out in turn evens the shards' time too.
std::vector<size_t> NumbersInShard(const Options& options, size_t count) {
  std::vector<size_t> numbers;
  for (size_t number = options.shard - 1; number < count; number += options.shard_count) {
    numbers.push_back(number);
  }
  return numbers;
}

Report BlankReport(const Options& options, const Expectations& expectations, const std::vector<Case>& cases,
                   const std::vector<size_t>& numbers) {
  Report report{TILECHECK_VERSION,
                expectations.hash,
                options.arguments,
                options.seed,
                options.selection.depth,
                options.selection.filters,
                {options.shard_count, {options.shard}},
                {options.backend->name},
                std::string(NameOf(options.profile))};
  report.only = options.selection.only;
  report.cases.reserve(numbers.size());
  for (const size_t number : numbers) {
    report.cases.push_back({.id = cases[number].id, .depth = cases[number].depth});
  }
  for (const Rule& rule : expectations.rules) {
    report.rules[rule.id] = {std::string(NameOf(rule.level.In(options.profile))), rule.statement,
                             rule.source};
  }
  return report;
}

Rerun RerunOf(const Options& options) {
  std::string program;
  if (options.backend->name != "emulator") {
    for (const char* name :
         {"VK_DRIVER_FILES", "VK_ICD_FILENAMES", "VK_INSTANCE_LAYERS", "LD_LIBRARY_PATH", "LD_PRELOAD",
          "AMDGPU_GPU_ID", "NOUVEAU_CHIPSET", "FD_GPU_ID", "DXVK_WSI_DRIVER", "SDL_VIDEO_DRIVER"}) {
      program += os::AssignmentForShell(name);
    }
  }
  program += os::QuoteForShell(options.arguments.front());
  std::string flags = fmt::format("--backend {}", options.backend->name);
  const auto add = [&](std::string_view flag, const std::string& value, std::string_view usual = "") {
    if (value != usual) flags += fmt::format(" {} {}", flag, os::QuoteForShell(value));
  };
  add("--device", options.device.device);
  if (options.backend->name == "d3d12") {
    add("--d3d12-library", options.device.d3d12_library);
    add("--d3d12-sdk", options.device.d3d12_sdk);
  }
  if (options.backend->name == "d3d11") add("--d3d11-library", options.device.d3d11_library);
  add("--profile", std::string(NameOf(options.profile)), options.backend->default_profile);
  add("--expectations", options.expectations);
  add("--seed", std::to_string(options.seed), std::to_string(Options().seed));
  return {program, options.device.validate ? flags + " --validate" : flags};
}

}  // namespace

int RunCommand(const Options& options) {
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  const Baseline baseline = options.baseline.empty() ? Baseline{} : ReadBaselineFile(options.baseline);
  const std::vector<Case> cases = SelectOrRefuse(options, expectations);
  std::vector<std::string> inputs = expectations.files;
  inputs.push_back(options.baseline);
  CheckOutputs(options, inputs);
  os::CatchInterrupts();

  const std::vector<size_t> numbers = NumbersInShard(options, cases.size());
  Report report = BlankReport(options, expectations, cases, numbers);
  const Gate gate(baseline);
  Scheduler(options, expectations, cases, numbers, gate, report).Run();
  AddDeclarations(cases, expectations, report);
  if (!options.baseline.empty()) {
    for (const std::string& warning : gate.Apply(report)) Warn(warning);
  }
  report.rerun = RerunOf(options);
  AddFindings(report);
  WriteSummary(SummaryStream(options), report);
  std::cout.flush();
  WriteOutputs(options, report);
  return ExitCodeOf(report);
}

int ListCommand(const Options& options) {
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  const std::vector<Case> cases = SelectOrRefuse(options, expectations);
  for (const size_t number : NumbersInShard(options, cases.size())) std::cout << cases[number].id << '\n';
  return kExitClean;
}

}  // namespace tilecheck
