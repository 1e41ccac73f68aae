#include "reports/gate.h"

#include <fmt/format.h>

#include "reports/baseline_update.h"
#include "support/text.h"
#include "tests/unit/property.h"

namespace tilecheck {
namespace {

Status AnyStatus() {
  return std::array{Status::kPass, Status::kPass, Status::kFail, Status::kSkip, Status::kCrash}.at(*Below(5));
}

// Statuses come in runs, as a driver's do, so that globs are found.
Report AnyReport() {
  Report report;
  Status status = Status::kPass;
  for (const char* rule : {"map.a", "map.ab"}) {
    for (const char* format : {"bc1_unorm", "bc1_unorm_srgb", "r8_sint", "r8_uint"}) {
      for (const char* variant : {"", ".2d", ".2d.x", ".3d"}) {
        if (*Below(4) == 0) status = AnyStatus();
        report.cases.push_back({.id = fmt::format("{}.{}{}", rule, format, variant), .status = status});
      }
    }
  }
  std::sort(report.cases.begin(), report.cases.end(),
            [](const CaseResult& a, const CaseResult& b) { return a.id < b.id; });
  return report;
}

Baseline Updated(const Report& report, const Baseline& previous) {
  std::vector<CaseResult> suite = AnyReport().cases;
  for (CaseResult& result : suite) result.status = Status::kNotRun;
  return BaselineOf(report, previous, suite);
}

ExitCode Gated(Report report, const Baseline& baseline) {
  Gate(baseline).Apply(report);
  return ExitCodeOf(report);
}

TEST(Gate, IsGreenOnItsOwnReportAndRedOnAnyLoss) {
  ExpectProperty([] {
    Report report = AnyReport();
    const Baseline baseline = Updated(report, {});
    RC_ASSERT(Gated(report, baseline) == kExitClean);
    Status& status = report.cases[*Below(report.cases.size())].status;
    const Status before = std::exchange(status, AnyStatus());
    const bool is_harmless = status == before || (before == Status::kSkip && status == Status::kPass);
    RC_ASSERT((Gated(report, baseline) == kExitClean) == is_harmless);
  });
}

TEST(Gate, AnUpdatedBaselineIsGreenAndKeepsReasons) {
  ExpectProperty([] {
    const Report first = AnyReport();
    Baseline old = Updated(first, {});
    for (KnownFailure& entry : old.known) entry.reason = "traced";
    Report second = AnyReport();
    const Baseline updated = Updated(second, old);
    Gate(updated).Apply(second);
    RC_ASSERT(ExitCodeOf(second) == kExitClean);
    for (size_t i = 0; i < first.cases.size(); ++i) {
      if (IsFailure(first.cases[i].status) && IsFailure(second.cases[i].status)) {
        RC_ASSERT(second.cases[i].reason == "traced");
      }
    }
  });
}

TEST(Gate, AnUpdateFromSomeCasesKeepsWhatIsKnownOfTheOthers) {
  ExpectProperty([] {
    Report whole = AnyReport();
    const Baseline old = Updated(whole, {});
    CaseResult& changed = whole.cases[*Below(whole.cases.size())];
    changed.status = AnyStatus();
    const Report partial{.filters = {changed.id}, .cases = {changed}};
    RC_ASSERT(Gated(whole, Updated(partial, old)) == kExitClean);
  });
}

TEST(Gate, FlakyMayPassButNotFailInAnotherWay) {
  const Baseline baseline{.known = {{{"*.a.?"}, {Status::kFail}, "why", true}}};
  const auto exit_code = [&](Status status) {
    return Gated({.cases = {{.id = "map.a.x", .status = status}}}, baseline);
  };
  EXPECT_EQ(exit_code(Status::kPass), kExitClean);
  EXPECT_EQ(exit_code(Status::kFail), kExitClean);
  EXPECT_EQ(exit_code(Status::kCrash), kExitFailure);
  EXPECT_EQ(exit_code(Status::kError), kExitFailure);
}

TEST(Globs, AreFewAndStayWithinARule) {
  const std::vector<MarkedId> ids{
      {"a.b.bc1_x", true}, {"a.b.bc2_x", true}, {"a.b.r8", false}, {"a.c.p", true}, {"a.c.q", true}};
  EXPECT_EQ(CoverWithGlobs(ids), (std::vector<std::string>{"a.b.bc*", "a.c.*"}));
}

TEST(Globs, ManyStarsTakeNoExponentialTime) {
  EXPECT_FALSE(GlobMatches("*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b", std::string(200, 'a')));
}

}  // namespace
}  // namespace tilecheck
