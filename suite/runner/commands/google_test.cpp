// The cases as GoogleTest tests: the rule is the suite, and so a test's full name is its case id.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "reports/gate.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "suite/runner/workers/scheduler.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

// Runs cases in one worker, which it replaces when it must.
class Host {
 public:
  Host(const Options& options, const std::vector<Case>& cases)
      : options_(options),
        cases_(cases),
        baseline_(options.baseline.empty() ? Baseline{} : ReadBaselineFile(options.baseline)),
        gate_(baseline_) {}

  [[nodiscard]] const std::string& unsupported() const { return unsupported_; }

  void Test(size_t number) {
    Report report{.filters = {cases_[number].id}, .profile = std::string(NameOf(options_.profile))};
    report.cases.push_back(Run(number));
    report.device = device_;
    CaseResult& result = report.cases.front();
    result.id = cases_[number].id;
    result.depth = cases_[number].depth;
    if (unsupported_.empty() && !options_.baseline.empty()) {
      for (const std::string& warning : gate_.Apply(report)) {
        if (warned_.insert(warning).second) Warn(warning);
      }
    }
    if (result.status == Status::kTimeout && result.IsNewFailure()) ++timeouts_;
    const std::string message =
        Printable(result.message + (result.output.empty() ? "" : "; the driver printed: " + result.output));
    if (result.standing == Standing::kKnown) GTEST_SKIP() << "known failure: " << Printable(result.reason);
    if (ExitCodeOf(report) != kExitClean) {
      GTEST_FAIL() << NameOf(result.status)
                   << (IsFailure(result.status) || !result.standing ? ": "
                                                                    : ", which differs from the baseline: ")
                   << message;
    }
    if (result.status == Status::kSkip) GTEST_SKIP() << message;
    if (result.status == Status::kWarn) testing::Test::RecordProperty("warning", message);
  }

 private:
  std::unique_ptr<Worker> Start() {
    auto worker = std::make_unique<Worker>(options_.arguments, options_.timeout, [] { return false; });
    const Opening opening = worker->AwaitOpening();
    device_ = opening.device;
    unsupported_ = opening.unsupported;
    return worker;
  }

  CaseResult Run(size_t number) {
    if (timeouts_ == kMostTimeouts) {
      return {.message = fmt::format("stopped after {} cases timed out", kMostTimeouts)};
    }
    try {
      if (!worker_ && unsupported_.empty()) worker_ = Start();
      // A runner that reads only each test's result must not see a green run.
      if (!unsupported_.empty()) {
        return {.status = Status::kError, .message = "nothing could be tested: " + unsupported_};
      }
      const auto run_control = [this](const RoundTrip& control) {
        return RunControlIn(worker_, control, [this] { return Start(); });
      };
      if (cases_[number].moves_data) {
        const std::string why = controls_.WhyNoData(run_control);
        if (!why.empty()) return {.message = why};
        if (!worker_) worker_ = Start();
      }
      worker_->Request({&number, 1});
      auto outcome = worker_->Receive<Outcome>();
      if (outcome.CastsDoubt(cases_[number])) worker_.reset();
      controls_.Explain(outcome, run_control);
      return outcome.result;
    } catch (const WorkerLost& lost) {
      worker_.reset();
      return lost.result;
    }
  }

  const Options& options_;
  const std::vector<Case>& cases_;
  Baseline baseline_;
  Gate gate_;
  Controls controls_;
  std::unique_ptr<Worker> worker_;
  DeviceIdentity device_;
  std::string unsupported_;
  std::set<std::string> warned_;
  size_t timeouts_ = 0;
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

// GoogleTest itself passes a filter that matches nothing, and finds out late that it cannot write.
void CheckFlags(const std::vector<Case>& cases) {
  const std::vector<std::string> globs = WantedGlobs();
  const auto is_wanted = [&](const Case& test) {
    return std::any_of(globs.begin(), globs.end(),
                       [&](const std::string& glob) { return GlobMatches(glob, test.id); });
  };
  if (GTEST_FLAG_GET(filter).empty() || std::none_of(cases.begin(), cases.end(), is_wanted)) {
    throw InputError("--gtest_filter matches no case at this depth, which TILECHECK_DEPTH sets");
  }
  const std::string output = GTEST_FLAG_GET(output);
  if (output.find(':') == std::string::npos || output.ends_with('/') || output.ends_with('\\')) return;
  const std::string path = output.substr(output.find(':') + 1);
  CreateFoldersFor(path);
  RequireWritable(path);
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

  const Options options = OptionsOfEnvironment(arguments.front(), backends);
  const Expectations expectations = LoadAndAnnounceExpectations(options);
  const std::vector<Case> cases = SelectCases(expectations, options.selection);
  CheckFlags(cases);
  Host host(options, cases);
  for (size_t number = 0; number < cases.size(); ++number) {
    const std::string& rule = cases[number].rule->id;
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): GoogleTest owns the factory and the test.
    testing::RegisterTest(rule.c_str(), cases[number].id.c_str() + rule.size() + 1, nullptr, nullptr,
                          "tilecheck", 0, [&host, number] { return new CaseTest(host, number); });
  }
  const int code = RUN_ALL_TESTS();
  return host.unsupported().empty() ? code : kExitUnsupported;
}

}  // namespace tilecheck
