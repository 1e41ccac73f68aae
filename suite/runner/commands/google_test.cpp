// The cases as GoogleTest tests: the rule is the suite, and so a test's full name is its case id.
#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>

#include "reports/scope.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/run_setup.h"
#include "suite/runner/workers/scheduler.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {
namespace {

// Gives the scheduler one case at a time, as GoogleTest asks for them.
class Host {
 public:
  Host(const Options& options, const Expectations& expectations, const ChosenCases& chosen)
      : report_(BlankReport(options, expectations, chosen)),
        was_run_(report_.cases.size()),
        baseline_(BaselineFor(options, report_.cases)),
        gate_(baseline_),
        scheduler_(options, expectations, chosen.cases, gate_, no_journal_, report_) {
    report_.gated = !options.baseline.empty();
  }

  void Test(size_t index) {
    scheduler_.Run({&index, 1});
    was_run_[index] = true;
    // A runner that reads only each test's result must not see a green run.
    if (!report_.unsupported.empty())
      GTEST_FAIL() << "nothing could be tested: " << Printable(report_.unsupported);
    CaseResult& result = report_.cases[index];
    if (report_.gated) gate_.Judge(result);
    const std::string message =
        Printable(result.status == Status::kNotRun ? report_.stopped
                  : result.output.empty()          ? result.message
                                          : result.message + "; the driver printed: " + result.output);
    if (result.standing == Standing::kKnown) GTEST_SKIP() << "known failure: " << Printable(result.reason);
    if (IsRed(result)) {
      GTEST_FAIL() << NameOf(result.status)
                   << (IsFailure(result.status) || !result.standing ? ": "
                                                                    : ", which differs from the baseline: ")
                   << message;
    }
    if (result.status == Status::kSkip) GTEST_SKIP() << message;
    if (result.status == Status::kWarn) testing::Test::RecordProperty("warning", message);
  }

  // Says what the run rests on, and gives its exit code. Call it once, after the last test.
  int Finish(int exit_code, bool cases_were_named) {
    if (!report_.unsupported.empty()) return kExitUnsupported;
    std::vector<CaseResult> cases;
    for (size_t i = 0; i < was_run_.size(); ++i) {
      if (was_run_[i]) cases.push_back(std::move(report_.cases[i]));
    }
    if (cases.size() < was_run_.size()) report_.filters.push_back(GTEST_FLAG_GET(filter));
    report_.cases = std::move(cases);
    for (const std::string& warning : scheduler_.warnings()) Warn(warning);
    if (report_.gated && !report_.cases.empty()) {
      for (const std::string& warning : gate_.Warnings(report_)) Warn(warning);
    }
    for (const std::string& line : ScopeLines(report_)) std::cout << line << '\n';
    if (exit_code != kExitClean || std::ranges::any_of(report_.cases, &CaseResult::WasChecked))
      return exit_code;
    // A runner that names each case, as CTest does, reads each result, and takes a skip for one.
    if (cases_were_named && !report_.cases.empty()) return kExitClean;
    std::cerr << "tilecheck: no case was checked\n";
    return kExitUnsupported;
  }

 private:
  Report report_;
  std::vector<bool> was_run_;
  Baseline baseline_;
  Gate gate_;
  Journal no_journal_;
  Scheduler scheduler_;
};

class CaseTest : public testing::Test {
 public:
  CaseTest(Host& host, size_t number) : host_(host), number_(number) {}
  void TestBody() override { host_.Test(number_); }

 private:
  Host& host_;
  size_t number_;
};

// The patterns of --gtest_filter, without those that exclude.
std::vector<std::string> WantedGlobs() {
  const std::string filter = GTEST_FLAG_GET(filter);
  const std::string wanted = filter.substr(0, filter.find('-'));
  return Split(wanted.empty() ? "*" : wanted, ':');
}

// Other runners pass only GoogleTest's own flags, so the rest come from the environment.
Options OptionsOfEnvironment(const std::string& program, std::span<const Backend> backends) {
  std::vector<std::string> arguments{program, "run"};
  if (os::Environment("TILECHECK_BACKEND").empty()) {
    if (!GTEST_FLAG_GET(list_tests)) {
      throw InputError("set TILECHECK_BACKEND to the backend to test: vulkan, d3d12, d3d11 or emulator");
    }
    arguments.insert(arguments.end(), {"--backend", backends.front().name});
  }
  // CTest and gtest-parallel start the program for each case, and to list all would take longer than the
  // case.
  if (const auto globs = WantedGlobs(); globs.size() == 1) {
    arguments.insert(arguments.end(), {"--filter", globs.front()});
  }
  return ParseOptions(arguments, backends).value();
}

// GoogleTest itself passes a misspelt filter.
void CheckFilter(const std::vector<Case>& cases) {
  const std::vector<std::string> globs = WantedGlobs();
  const auto is_wanted = [&](const Case& test) {
    return std::any_of(globs.begin(), globs.end(),
                       [&](const std::string& glob) { return GlobMatches(glob, test.id); });
  };
  if (GTEST_FLAG_GET(filter).empty() || std::none_of(cases.begin(), cases.end(), is_wanted)) {
    throw InputError("--gtest_filter matches no case at this depth, which TILECHECK_DEPTH sets");
  }
}

// The file that GoogleTest will write, by its own rules; empty if none.
std::string OutputFile(const std::string& program) {
  const std::string flag = GTEST_FLAG_GET(output);
  const std::string format = flag.substr(0, flag.find(':'));
  if (format != "xml" && format != "json") return "";
  if (flag == format) return "test_detail." + format;
  std::string path = flag.substr(format.size() + 1);
  if (!path.ends_with('/') && !path.ends_with('\\')) return path;
  std::string name = program.substr(program.find_last_of("/\\") + 1);
  if (Lowercase(name).ends_with(".exe")) name.resize(name.size() - 4);
  std::string file = fmt::format("{}{}.{}", path, name, format);
  for (int number = 1; FileExists(file); ++number)
    file = fmt::format("{}{}_{}.{}", path, name, number, format);
  return file;
}

// GoogleTest does not notice a write that fails. A stream cannot be read back, so it is asked to take one
// line more.
void RequireWhole(const std::string& path) {
  if (IsStream(path)) return ReplaceFileWith(path, [](std::ostream& out) { out << '\n'; });
  std::string text = ReadFile(path, kMaxJsonBytes);
  std::erase(text, '\r');
  if (!text.ends_with("</testsuites>\n") && !text.ends_with("\n}\n")) {
    throw InputError(fmt::format("{}: cannot write: the file is cut short; is the disk full?", path));
  }
}

}  // namespace

int GoogleTestMain(const std::vector<std::string>& arguments, std::span<const Backend> backends) {
  std::vector<std::string> words = arguments;
  std::vector<char*> argv(words.size() + 1);
  std::transform(words.begin(), words.end(), argv.begin(), [](std::string& word) { return word.data(); });
  int argc = static_cast<int>(words.size());
  testing::InitGoogleTest(&argc, argv.data());
  if (argc > 1) {
    throw InputError(fmt::format(
        "'{}' is not a flag of GoogleTest; with those, settings come from TILECHECK_ variables", argv[1]));
  }

  Options options = OptionsOfEnvironment(arguments.front(), backends);
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  const ChosenCases chosen{SelectCases(expectations, options.selection), options.selection.filters};
  CheckFilter(chosen.cases);
  options.output = OutputFile(arguments.front());
  CreateFoldersFor(options.output);
  CheckOutputs(options, InputsOf(options, expectations));
  Host host(options, expectations, chosen);
  for (size_t index = 0; index < chosen.cases.size(); ++index) {
    const Case& test = chosen.cases[index];
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): GoogleTest owns the factory and the test.
    testing::RegisterTest(test.rule->id.c_str(), test.id.c_str() + test.rule->id.size() + 1, nullptr, nullptr,
                          "tilecheck", 0, [&host, index] { return new CaseTest(host, index); });
  }
  const int code = RUN_ALL_TESTS();
  if (!options.output.empty()) RequireWhole(options.output);
  if (GTEST_FLAG_GET(list_tests)) return code;
  return host.Finish(code, std::ranges::all_of(WantedGlobs(), IsPlainId));
}

}  // namespace tilecheck
