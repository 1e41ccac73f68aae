// `baseline`, `diff`, `compare` and `merge`.
#include <functional>
#include <iostream>

#include "reports/baseline_update.h"
#include "reports/compare/writers.h"
#include "reports/diff.h"
#include "reports/findings/findings.h"
#include "reports/merge.h"
#include "reports/report_json.h"
#include "reports/summary.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/declared.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {
namespace {

void RequireInputs(const Options& options, size_t count) {
  if (options.inputs.size() != count) {
    throw InputError(fmt::format("the command takes {} report{}, not {}", count, count == 1 ? "" : "s",
                                 options.inputs.size()));
  }
}

// An empty file, as mktemp leaves, has no reasons to keep. Any other that is no baseline is not overwritten.
Baseline ExistingBaseline(const std::string& path) {
  if (!FileExists(path) || IsEmptyFile(path)) return {};
  const std::string bytes = ReadFile(path, kMaxJsonBytes);
  const JsonDocument document(bytes, path);
  Baseline baseline = ReadBaseline(document.root());
  if (document.HasComments()) {
    ReplaceFileWith(path + ".orig", [&](std::ostream& out) { out << bytes; });
    Warn(fmt::format("comments are not carried over; they remain in {}.orig", path));
  }
  return baseline;
}

}  // namespace

int BaselineCommand(const Options& options) {
  RequireInputs(options, 1);
  CheckOutputs(options, options.inputs);
  const Report report = ReadReportFile(options.inputs[0]);
  if (!report.unsupported.empty()) {
    throw InputError(fmt::format("{}: the run tested nothing: {}", options.inputs[0], report.unsupported));
  }
  if (report.device.name.empty()) {
    throw InputError(fmt::format("{}: the run tested nothing: its device never opened", options.inputs[0]));
  }
  const Baseline previous = ExistingBaseline(options.output);
  const Expectations expectations = LoadExpectations();
  std::vector<CaseResult> suite;
  for (Case& test : SelectCases(expectations, {DepthToList(report, previous), {}})) {
    suite.push_back({.id = std::move(test.id), .depth = test.depth});
  }
  const Baseline baseline = BaselineOf(report, previous, suite);
  ReplaceFileWith(options.output, [&](std::ostream& out) { WriteBaseline(out, baseline); });
  const auto results = static_cast<size_t>(
      std::count_if(report.cases.begin(), report.cases.end(), std::mem_fn(&CaseResult::HasResult)));
  const Depth depth = DepthOfUpdate(report, previous);
  std::erase_if(suite, [&](const CaseResult& result) { return result.depth > depth; });
  if (results < suite.size()) {
    Warn(fmt::format("the report has results for {} of {} cases; the baseline learns nothing of the others",
                     results, suite.size()));
  }
  if (!previous.device.name.empty() && previous.device.Text() != report.device.Text()) {
    Warn("the baseline was for " + previous.device.Text());
  }
  std::cerr << fmt::format("{}: {} known failures in {} entries\n", Printable(options.output),
                           TallyOf(report.cases).failures(), baseline.known.size());
  return kExitClean;
}

int DiffCommand(const Options& options) {
  RequireInputs(options, 2);
  const Report before = ReadReportFile(options.inputs[0]);
  const Report after = ReadReportFile(options.inputs[1]);
  return WriteDiff(std::cout, before, after) == 0 ? kExitClean : kExitFailure;
}

int CompareCommand(const Options& options) {
  CheckOutputs(options, options.inputs);
  std::vector<compare::Digest> drivers;
  for (const std::string& path : options.inputs)
    drivers.push_back(compare::DigestOf(ReadReportFile(path), path));
  const compare::Comparison comparison = compare::Compare(std::move(drivers));
  if (!options.html.empty()) {
    ReplaceFileWith(options.html, [&](std::ostream& out) { compare::WriteHtml(out, comparison); });
  }
  compare::WriteText(SummaryStream(options), comparison);
  return kExitClean;
}

int MergeCommand(const Options& options) {
  CheckOutputs(options, options.inputs);
  Merger merger;
  for (const std::string& path : options.inputs) merger.Add(ReadReportFile(path), path);
  Report report = merger.Finish();
  report.command = options.arguments;
  if (LacksDeclarations(report)) {
    const Expectations expectations = LoadExpectations();
    AddDeclarations(SelectCases(expectations, {report.depth, report.filters}), expectations, report);
  }
  AddFindings(report);
  WriteOutputs(options, report);
  WriteFindings(SummaryStream(options), report);
  WriteVerdict(SummaryStream(options), report);
  return ExitCodeOf(report);
}

}  // namespace tilecheck
