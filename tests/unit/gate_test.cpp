#include "reports/gate.h"

#include <fmt/format.h>

#include <sstream>

#include "reports/baseline_update.h"
#include "reports/patterns.h"
#include "support/json_input.h"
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
    for (const char* format : {"bc1_unorm", "bc1_unorm_srgb", "r8_typeless", "r8_uint"}) {
      for (const char* variant : {"", ".2d", ".2d.x", ".3d", ".8x8", ".8x8.x", ".8xmax.x", ".8x8x8"}) {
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
  std::ostringstream file;
  WriteBaseline(file, BaselineOf(report, previous, suite));
  return ReadBaseline(JsonDocument(file.str(), "baseline").root());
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

TEST(Globs, AHashIsOneExtent) {
  EXPECT_TRUE(GlobMatches("*.#x#x#", "a.b.64xmaxx1"));
  EXPECT_FALSE(GlobMatches("*.#x#x#", "a.b.maxxmax"));
  EXPECT_FALSE(GlobMatches("*.#x#", "a.b.4x"));
}

TEST(Patterns, FoldWhatRulesAndFormatsShare) {
  const std::vector<std::string> globs{"a.b.r8.*", "a.b.r16.*", "a.c.r8.*", "a.c.r16.*",
                                       "d.e.f",    "d.e.f.g",   "*"};
  EXPECT_EQ(FoldGlobs(globs), (std::vector<std::string>{"*", "a.{b,c}.{r16,r8}.*", "d.e.f{,.g}"}));
}

TEST(Patterns, ALongOneIsBrokenAndReadBack) {
  std::vector<std::string> globs;
  for (int i = 100; i < 200; ++i) globs.push_back(fmt::format("a.b.{}.*", i));
  const std::string text = PatternsText(globs, 4);
  for (const std::string& line : Split(text, '\n')) EXPECT_LE(line.size(), 120U);
  EXPECT_EQ(ReadPatterns(JsonDocument(text, "text").root().Items()), globs);
}

TEST(Gate, AnOldBaselineSaysNothingOfLaterCases) {
  const auto exit_code = [](uint32_t edition, const char* id, Status status) {
    const Baseline baseline{.known = {{{"shape.2d.*"}, {Status::kFail}, "why"}},
                            .coverage = Coverage{Depth::kDefault, {"shape.*"}, {}},
                            .edition = edition};
    return Gated({.cases = {{.id = id, .status = status}}}, baseline);
  };
  for (const Status status : {Status::kSkip, Status::kPass}) {
    EXPECT_EQ(exit_code(1, "shape.2d.r8_unorm", status), kExitFailure);
    EXPECT_EQ(exit_code(1, "shape.2d.r8_unorm.later", status), kExitClean);
    EXPECT_EQ(exit_code(1, "shape.2d.r8_unorm.target", status), kExitClean);  // It was of the full depth.
    EXPECT_EQ(exit_code(kEdition, "shape.2d.r8_unorm.later", status), kExitFailure);
  }
  EXPECT_EQ(exit_code(1, "shape.2d.r8_unorm.later", Status::kCrash), kExitFailure);
}

TEST(Gate, AnUpdateKeepsAGlobThoughOneOfItsCasesCrashesForAnotherKnownReason) {
  const Baseline old{
      .known = {{{"shape.2d.*"}, {Status::kFail}, "wrong"}, {{"shape.*"}, {Status::kCrash}, "racy", true}}};
  const Report report{.cases = {{.id = "shape.2d.a", .status = Status::kFail},
                                {.id = "shape.2d.b", .status = Status::kCrash}}};
  EXPECT_EQ(BaselineOf(report, old, {}).known.front().cases, old.known.front().cases);
}

TEST(Globs, ManyStarsTakeNoExponentialTime) {
  EXPECT_FALSE(GlobMatches("*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b", std::string(200, 'a')));
}

}  // namespace
}  // namespace tilecheck
