// `baseline`, `diff`, `compare` and `merge`.
#include <iostream>

#include "expectations/weakened.h"
#include "reports/compare/writers.h"
#include "reports/diff.h"
#include "reports/findings/findings.h"
#include "reports/gate/baseline_update.h"
#include "reports/merge.h"
#include "reports/report_json.h"
#include "reports/summary.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/declared.h"
#include "suite/runner/run_setup.h"
#include "suite/runner/values.h"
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

// Every built-in case, and those that the report's own expectations added.
std::vector<CaseResult> EveryCase(const Report& report) {
  std::vector<CaseResult> cases = BlankResults(SelectCases(LoadExpectations(), {Depth::kFull, {}}));
  const size_t built_in = cases.size();
  for (const CaseResult& result : report.cases) {
    if (FindCase(std::span(cases).first(built_in), result.id) == nullptr)
      cases.push_back({.id = result.id, .depth = result.depth});
  }
  std::ranges::inplace_merge(cases, cases.begin() + static_cast<ptrdiff_t>(built_in), {}, &CaseResult::id);
  return cases;
}

// An empty file, as mktemp leaves, has no reasons to keep. Any other that is no baseline is not overwritten.
bool HoldsBaseline(const std::string& path) { return FileExists(path) && !IsEmptyFile(path); }

Baseline ReadAndKeepOriginal(const std::string& path, std::span<const CaseResult> suite) {
  const std::string bytes = ReadFile(path, kMaxJsonBytes);
  const JsonDocument document(bytes, path);
  Baseline baseline = ReadBaseline(document.root(), suite);
  const bool loses_patterns = IsOfEarlierVersion(document.root()) && baseline.coverage;
  if (document.HasComments() || loses_patterns) {
    ReplaceFileWith(path + ".orig", [&](std::ostream& out) { out << bytes; });
    Warn(fmt::format(
        "{} not carried over; they remain in {}.orig",
        loses_patterns ? "the earlier format's patterns become ids, and comments are" : "comments are",
        path));
  }
  return baseline;
}

// A report of an earlier release does not say. The levels of its rules show whether any was weakened.
void AddWhatItRestsOn(Report& report) {
  const auto profile = static_cast<Profile>(ParseChoice("", report.profile, kNames<Profile>));
  Expectations expectations = LoadExpectations();
  report.profile_rules = CountOfRules(expectations, profile);
  for (Rule& rule : expectations.rules) {
    const auto used = report.rules.find(rule.id);
    if (used == report.rules.end()) continue;
    const auto level = static_cast<Level>(ParseChoice("", used->second.level, kNames<Level>));
    rule.level = {level, level};
  }
  report.weakened = WeakenedIn(expectations, profile);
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
  if (std::ranges::none_of(report.cases, &CaseResult::HasResult)) {
    throw InputError(fmt::format("{}: the run tested nothing: no case has a result", options.inputs[0]));
  }
  const bool updates = HoldsBaseline(options.output);
  const std::vector<CaseResult> suite = updates ? EveryCase(report) : std::vector<CaseResult>();
  const Baseline previous = updates ? ReadAndKeepOriginal(options.output, suite) : Baseline();
  const Baseline baseline = Updated(previous, report, suite);
  ReplaceFileWith(options.output, [&](std::ostream& out) { WriteBaseline(out, baseline); });
  if (!SawEveryCase(report)) {
    Warn(fmt::format("the report has results for only {} cases; the baseline learns nothing of the others",
                     std::ranges::count_if(report.cases, &CaseResult::HasResult)));
  }
  if (!previous.device.name.empty() && previous.device.Text() != report.device.Text()) {
    Warn("the baseline was for " + previous.device.Text());
  }
  if (!previous.profile.empty() && previous.profile != report.profile) {
    Warn(fmt::format("the baseline was for the {} profile", previous.profile));
  }
  if (!report.weakened.empty()) {
    Warn("the run's expectations were weakened, and the baseline no longer has the cases that they turn off");
  }
  size_t names = 0;
  for (const KnownFailure& entry : baseline.known) names += entry.ids.size() + entry.patterns.size();
  std::cerr << fmt::format("{}: {} known failures in {} entries\n", Printable(options.output), names,
                           baseline.known.size());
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
  if (report.profile_rules == 0) AddWhatItRestsOn(report);
  AddFindings(report);
  WriteOutputs(options, report);
  WriteFindings(SummaryStream(options), report);
  WriteVerdict(SummaryStream(options), report);
  return ExitCodeOf(report);
}

}  // namespace tilecheck
