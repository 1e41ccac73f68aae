// The cases as GoogleTest tests: the rule is the suite, and so a test's full name is its case id.
#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>

#include "reports/gate.h"
#include "suite/cases/catalog.h"
#include "suite/runner/commands.h"
#include "suite/runner/worker.h"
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
    Report report;
    report.cases.push_back(Run(number));
    CaseResult& result = report.cases.front();
    result.id = cases_[number].id;
    result.depth = cases_[number].depth;
    if (unsupported_.empty()) gate_.Apply(report);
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
  CaseResult Run(size_t number) {
    try {
      if (!worker_ && unsupported_.empty()) {
        worker_ = std::make_unique<Worker>(options_.arguments, options_.timeout, [] { return false; });
        unsupported_ = worker_->Receive<Opening>().unsupported;
      }
      // A runner that reads only each test's result must not see a green run.
      if (!unsupported_.empty())
        return {.status = Status::kError, .message = "nothing could be tested: " + unsupported_};
      worker_->Request({&number, 1});
      auto outcome = worker_->Receive<Outcome>();
      if (outcome.tainted) worker_.reset();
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
  std::unique_ptr<Worker> worker_;
  std::string unsupported_;
};

class CaseTest : public testing::Test {
 public:
  CaseTest(Host& host, size_t number) : host_(host), number_(number) {}
  void TestBody() override { host_.Test(number_); }

 private:
  Host& host_;
  size_t number_;
};

// Flags of `run`, from the environment: other runners pass only GoogleTest's own.
std::vector<std::string> RunArguments(const std::string& program, bool only_lists) {
  if (!only_lists && os::Environment("TILECHECK_BACKEND").empty())
    throw InputError("set TILECHECK_BACKEND to the backend to test: vulkan, d3d12 or emulator");
  std::vector<std::string> arguments{program, "run", "--backend", "emulator"};
  for (const std::string_view name :
       {"BACKEND", "DEVICE", "PROFILE", "DEPTH", "SEED", "TIMEOUT", "EXPECTATIONS", "BASELINE"}) {
    const std::string value = os::Environment(fmt::format("TILECHECK_{}", name).c_str());
    if (!value.empty()) arguments.insert(arguments.end(), {"--" + Lowercase(name), value});
  }
  return arguments;
}

}  // namespace

int GoogleTestMain(const std::vector<std::string>& arguments, std::span<const Backend> backends) {
  std::vector<std::string> words = arguments;
  std::vector<char*> argv(words.size() + 1);
  std::transform(words.begin(), words.end(), argv.begin(), [](std::string& word) { return word.data(); });
  int argc = static_cast<int>(words.size());
  testing::InitGoogleTest(&argc, argv.data());
  if (argc > 1)
    throw InputError(fmt::format(
        "'{}' is not a flag of GoogleTest; with those, settings come from TILECHECK_ variables", argv[1]));

  const Options options =
      ParseOptions(RunArguments(arguments.front(), GTEST_FLAG_GET(list_tests)), backends).value();
  const Expectations expectations = LoadExpectations(options.expectations);
  const std::vector<Case> cases = SelectCases(expectations, options.selection);
  Host host(options, cases);
  for (size_t number = 0; number < cases.size(); ++number) {
    const std::string& rule = cases[number].rule->id;
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): GoogleTest owns the factory and the test.
    testing::RegisterTest(rule.c_str(), cases[number].id.c_str() + rule.size() + 1, nullptr, nullptr,
                          "tilecheck", 0, [&host, number] { return new CaseTest(host, number); });
  }
  const int code = RUN_ALL_TESTS();
  const testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  if (!GTEST_FLAG_GET(list_tests) && tests.reportable_test_count() == 0 &&
      os::Environment("GTEST_TOTAL_SHARDS").empty())
    throw InputError("--gtest_filter matches no case");
  return host.unsupported().empty() ? code : kExitUnsupported;
}

}  // namespace tilecheck
