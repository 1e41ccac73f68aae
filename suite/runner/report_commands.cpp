// `baseline`, `diff` and `merge`.
#include <iostream>

#include "reports/baseline_update.h"
#include "reports/diff.h"
#include "reports/merge.h"
#include "reports/report_json.h"
#include "reports/summary.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands.h"
#include "suite/runner/outputs.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

void RequireInputs(const Options& options, size_t count) {
  if (options.inputs.size() != count)
    throw InputError(fmt::format("the command takes {} report{}, not {}", count, count == 1 ? "" : "s",
                                 options.inputs.size()));
}

// An empty file, as mktemp leaves, has no reasons to keep. Any other that is no baseline is not overwritten.
Baseline ExistingBaseline(const std::string& path) {
  return FileExists(path) && !IsEmptyFile(path) ? ReadBaselineFile(path) : Baseline{};
}

}  // namespace

int BaselineCommand(const Options& options) {
  RequireInputs(options, 1);
  CheckOutputs(options, options.inputs);
  const Report report = ReadReportFile(options.inputs[0]);
  if (!report.unsupported.empty())
    throw InputError(fmt::format("{}: the run tested nothing: {}", options.inputs[0], report.unsupported));
  const Baseline previous = ExistingBaseline(options.output);
  const Expectations expectations = LoadExpectations();
  std::vector<CaseResult> suite;
  for (Case& test :
       SelectCases(expectations,
                   {previous.coverage ? std::max(previous.coverage->depth, report.depth) : report.depth, {}}))
    suite.push_back({.id = std::move(test.id), .depth = test.depth});
  const Baseline baseline = BaselineOf(report, previous, suite);
  ReplaceFileWith(options.output, [&](std::ostream& out) { WriteBaseline(out, baseline); });
  const Tally tally = TallyOf(report.cases);
  if (const size_t missing = tally[Status::kNotRun] + tally[Status::kError]; missing > 0) {
    std::cerr << fmt::format(
        "warning: {} cases have no result in the report, and the baseline learns nothing of them\n", missing);
  }
  std::cerr << fmt::format("{}: {} known failures in {} entries\n", Printable(options.output),
                           tally.failures(), baseline.known.size());
  return kExitClean;
}

int DiffCommand(const Options& options) {
  RequireInputs(options, 2);
  const Report before = ReadReportFile(options.inputs[0]);
  const Report after = ReadReportFile(options.inputs[1]);
  return WriteDiff(std::cout, before, after) == 0 ? kExitClean : kExitFailure;
}

int MergeCommand(const Options& options) {
  CheckOutputs(options, options.inputs);
  Merger merger;
  for (const std::string& path : options.inputs) merger.Add(ReadReportFile(path), path);
  Report report = merger.Finish();
  report.command = options.arguments;
  WriteOutputs(options, report);
  WriteVerdict(std::cout, report);
  return ExitCodeOf(report);
}

}  // namespace tilecheck
