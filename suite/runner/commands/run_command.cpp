// `run` and `list`.
#include <iostream>

#include "reports/findings/findings.h"
#include "reports/summary.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/declared.h"
#include "suite/runner/progress.h"
#include "suite/runner/run_setup.h"
#include "suite/runner/workers/flaky_check.h"
#include "suite/runner/workers/scheduler.h"
#include "support/text.h"

namespace tilecheck {
namespace {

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

// All that the results depend on, but for the device.
Json JournalIdentity(const Options& options, const Report& report) {
  uint64_t hash = StableHash("");
  for (const CaseResult& result : report.cases) hash = StableHash(result.id, hash);
  return JsonObject()
      .Add("suite_version", report.suite_version)
      .Add("expectations_hash", report.expectations_hash)
      .Add("backend", report.device.backend)
      .Add("profile", report.profile)
      .Add("depth", NameOf(report.depth))
      .Add("seed", std::to_string(report.seed))
      .Add("timeout", fmt::format("{:g}", options.timeout.count()))
      .Add("validate", std::string_view(options.device.validate ? "on" : "off"))
      .Add("cases", fmt::format("{}, with the hash {:016x}", report.cases.size(), hash))
      .Close();
}

void RunCases(const Options& options, const Expectations& expectations, std::span<const Case> cases,
              const Gate& gate, Journal& journal, Report& report) {
  Scheduler scheduler(options, expectations, cases, gate, journal, report);
  {
    const Progress progress([&] {
      return fmt::format("{} of {} cases, {} failed", scheduler.done(), cases.size(), scheduler.failures());
    });
    scheduler.Run(RunningOrder(cases, options.fail_fast));
  }
  for (const std::string& warning : scheduler.warnings()) Warn(warning);
}

ChosenCases ChooseAndWarn(const Options& options, const Expectations& expectations) {
  ChosenCases chosen = ChooseCases(options, expectations);
  for (const std::string& warning : chosen.warnings) Warn(warning);
  return chosen;
}

}  // namespace

int RunCommand(const Options& options) {
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  const ChosenCases chosen = ChooseAndWarn(options, expectations);
  Report report = BlankReport(options, expectations, chosen);
  const Baseline baseline = BaselineFor(options, report.cases);
  CheckOutputs(options, InputsOf(options, expectations));
  Journal journal =
      options.journal.empty() ? Journal() : Journal(options.journal, JournalIdentity(options, report));
  if (journal.earlier_results() > 0) {
    Warn(fmt::format("{} of the {} results come from {}, and are not checked again",
                     journal.earlier_results(), report.cases.size(), options.journal));
  }
  os::CatchInterrupts();

  const Gate gate(baseline);
  RunCases(options, expectations, chosen.cases, gate, journal, report);
  MarkFlakyFailures(options, expectations, chosen.cases, gate, journal, report);
  journal.NoteEnd();
  AddDeclarations(chosen.cases, expectations, report);
  report.gated = !options.baseline.empty();
  if (report.gated && report.unsupported.empty()) {
    for (CaseResult& result : report.cases) gate.Judge(result);
    for (const std::string& warning : gate.Warnings(report)) Warn(warning);
  }
  report.rerun = RerunOf(options);
  AddFindings(report);
  WriteSummary(SummaryStream(options), report);
  std::cout.flush();
  WriteOutputs(options, report);
  journal.RequireWritten();
  return ExitCodeOf(report);
}

int ListCommand(const Options& options) {
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  for (const Case& test : ChooseAndWarn(options, expectations).cases) std::cout << test.id << '\n';
  return kExitClean;
}

}  // namespace tilecheck
