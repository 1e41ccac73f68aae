#include "suite/runner/commands/commands.h"

#include <algorithm>
#include <iostream>

#include "suite/repro/command.h"
#include "suite/runner/workers/worker.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

int Serve(const std::vector<std::string>& arguments, std::span<const Backend> backends) {
  os::ParentChannel channel;
  const std::optional<Options> options = ParseOptions(arguments, backends);
  if (!options || options->backend == nullptr) {
    throw InputError(fmt::format("{} is for tilecheck's own use", kWorkerFlag));
  }
  if (options->command == Command::kRun) {
    ServeCases(*options, channel);
  } else if (options->command == Command::kRepro) {
    ServeRepro(*options, channel);
  } else {
    channel.Send(
        Encode(options->command == Command::kExplain ? Explain(*options) : DescribeDevices(*options)));
  }
  return kExitClean;
}

int Dispatch(std::vector<std::string> arguments, std::span<const Backend> backends) {
  if (arguments.size() > 1 && arguments[1] == kWorkerFlag) {
    arguments.erase(arguments.begin() + 1);
    return Serve(arguments, backends);
  }
  if (arguments.size() > 1 ? arguments[1].starts_with("--gtest_")
                           : !os::Environment("TILECHECK_BACKEND").empty()) {
    return GoogleTestMain(arguments, backends);
  }
  const std::optional<Options> options = ParseOptions(arguments, backends);
  if (!options) return kExitClean;
  switch (options->command) {
    case Command::kRun:
      return RunCommand(*options);
    case Command::kList:
      return ListCommand(*options);
    case Command::kDevices:
      return DevicesCommand(*options, backends);
    case Command::kExplain:
      return ExplainCommand(*options);
    case Command::kBaseline:
      return BaselineCommand(*options);
    case Command::kDiff:
      return DiffCommand(*options);
    case Command::kMerge:
      return MergeCommand(*options);
    case Command::kRepro:
      return ReproCommand(*options);
    case Command::kCompare:
      return CompareCommand(*options);
  }
  return kExitBadInput;
}

int Complain(std::string_view message, ExitCode code) {
  std::cerr << "tilecheck: " << PrintableLines(message) << '\n';
  return code;
}

}  // namespace

int Main(std::vector<std::string> arguments, std::span<const Backend> backends) {
  try {
    if (arguments.empty()) arguments.emplace_back("tilecheck");
    const int code = Dispatch(std::move(arguments), backends);
    if (std::cout.flush()) return code;
    if (std::fputc('\n', stdout) != EOF) std::fflush(stdout);  // Once more, to learn the cause.
    // A reader that has seen enough, such as `head`, is no error.
    if (errno != EPIPE) throw InputError("cannot write to standard output");
    return code;
  } catch (const InputError& error) {
    return Complain(error.what(), kExitBadInput);
  } catch (const std::bad_alloc&) {
    return Complain("there is too little memory for this input", kExitBadInput);
  } catch (const std::exception& error) {
    return Complain(fmt::format("internal error: {}", error.what()), kExitFailure);
  }
}

Reply AskWorker(const Options& options, const std::vector<std::string>& arguments) {
  try {
    return Worker(arguments, options.timeout, [] { return false; }).Receive<Reply>();
  } catch (const WorkerLost& lost) {
    return {
        kExitFailure, "",
        lost.result.message + (lost.result.output.empty() ? "" : "; its last output: " + lost.result.output)};
  }
}

}  // namespace tilecheck
