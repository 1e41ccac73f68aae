#include "suite/repro/command.h"

#include <algorithm>
#include <iostream>

#include "suite/cases/catalog.h"
#include "suite/repro/program.h"
#include "suite/repro/templates.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/run_setup.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace repro {
namespace {

int Refuse(const std::string& message, ExitCode code) {
  std::cerr << "tilecheck: " << PrintableLines(message) << '\n';
  return code;
}

int Export(const Options& options, const Case& test) {
  CaseRunner runner(options);
  const CaseResult result = runner.RunWhole();
  if (!IsFailure(result.status)) {
    return Refuse(
        fmt::format("{} does not fail on {}: its status is {}{}", test.id, runner.device().name,
                    NameOf(result.status), result.message.empty() ? "" : " (" + result.message + ")"),
        kExitFailure);
  }
  Recording recording = RecordFailure(runner, test, result);
  const auto [program, missed_tools] =
      ProgramFor({options, test, runner.device(), result}, std::move(recording));
  ReplaceFileWith(options.output, [&text = program](std::ostream& out) { out << text; });
  if (!missed_tools.empty()) {
    std::cerr << fmt::format(
        "tilecheck: a shader would be shorter or have its listing, if {} ran from the PATH\n",
        Join(missed_tools, " and "));
  }
  SummaryStream(options) << fmt::format("wrote {}: {} lines\n", Printable(options.output),
                                        std::count(program.begin(), program.end(), '\n'));
  return kExitClean;
}

}  // namespace
}  // namespace repro

Case CaseNamed(const Options& options, const Expectations& expectations) {
  const std::string& id = options.inputs.front();
  for (Case& test : SelectCases(expectations, {Depth::kFull, {id}})) {
    if (test.id == id) return std::move(test);
  }
  const std::vector<Case> near =
      SelectCases(expectations, {Depth::kFull, {id.substr(0, id.find('.')) + ".*"}});
  std::vector<std::string_view> ids;
  for (const Case& test : near) ids.push_back(test.id);
  const std::string hint = Suggestion(id, ids);
  throw InputError(fmt::format("there is no case '{}'{}", id,
                               hint.empty() ? "; see `tilecheck list --depth full`" : hint));
}

int ReproCommand(const Options& options) {
  if (!repro::Templates::ExistFor(options.backend->name)) {
    throw InputError(fmt::format("--backend: repro writes programs for vulkan, d3d12 and d3d11, not for {}",
                                 options.backend->name));
  }
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  const Case test = CaseNamed(options, expectations);
  CheckOutputs(options, InputsOf(options, expectations));
  try {
    return repro::Export(options, test);
  } catch (const repro::Untestable& error) {
    return repro::Refuse(error.what(), kExitUnsupported);
  } catch (const repro::ExportError& error) {
    return repro::Refuse(fmt::format("{} fails, but cannot be exported: {}", test.id, error.what()),
                         kExitUnsupported);
  }
}

}  // namespace tilecheck
