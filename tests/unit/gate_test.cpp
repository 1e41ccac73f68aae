#include "reports/gate/gate.h"

#include <fmt/format.h>

#include <sstream>

#include "reports/gate/baseline_update.h"
#include "support/json_input.h"
#include "support/text.h"
#include "tests/unit/property.h"

namespace tilecheck {
namespace {

Status AnyStatus() {
  return std::array{Status::kPass, Status::kPass, Status::kFail, Status::kSkip, Status::kCrash}.at(*Below(5));
}

// Statuses come in runs, as a driver's do. The last case always passes, so that something is checked.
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
  report.cases.push_back({.id = "z.z.z", .status = Status::kPass});
  std::ranges::sort(report.cases, {}, &CaseResult::id);
  return report;
}

Baseline Parsed(const std::string& text, std::span<const CaseResult> cases) {
  return ReadBaseline(JsonDocument(text, "baseline").root(), cases);
}

Baseline UpdatedFile(const Baseline& old, const Report& report) {
  std::ostringstream file;
  const std::vector<CaseResult> suite = AnyReport().cases;
  WriteBaseline(file, Updated(old, report, suite));
  return Parsed(file.str(), suite);
}

Report Judged(Report report, const Baseline& baseline) {
  const Gate gate(baseline);
  for (CaseResult& result : report.cases) gate.Judge(result);
  return report;
}

std::optional<Standing> StandingIn(const Baseline& baseline, CaseResult result) {
  Gate(baseline).Judge(result);
  return result.standing;
}

TEST(Gate, IsGreenOnItsOwnReportAndRedOnAnyLoss) {
  ExpectProperty([] {
    Report report = AnyReport();
    const Baseline baseline = UpdatedFile({}, report);
    RC_ASSERT(ExitCodeOf(Judged(report, baseline)) == kExitClean);
    Status& status = report.cases[*Below(report.cases.size())].status;
    const Status before = std::exchange(status, AnyStatus());
    const bool is_harmless = status == before || (before == Status::kSkip && status == Status::kPass);
    RC_ASSERT((ExitCodeOf(Judged(report, baseline)) == kExitClean) == is_harmless);
  });
}

TEST(Gate, AReasonLastsOnlyAsLongAsItsStatus) {
  ExpectProperty([] {
    const Report first = AnyReport();
    Baseline old = UpdatedFile({}, first);
    for (KnownFailure& entry : old.known) entry.reason = "traced";
    const Report second = Judged(AnyReport(), old);
    const Report judged = Judged(second, UpdatedFile(old, second));
    RC_ASSERT(ExitCodeOf(judged) == kExitClean);
    for (size_t i = 0; i < first.cases.size(); ++i) {
      if (!IsFailure(second.cases[i].status)) continue;
      RC_ASSERT((judged.cases[i].reason == "traced") == (first.cases[i].status == second.cases[i].status));
    }
  });
}

TEST(Gate, AnUpdateFromOneCaseChangesTheStandingOfNoOther) {
  ExpectProperty([] {
    Baseline old = UpdatedFile({}, AnyReport());
    old.known.push_back({"by hand", {Status::kFail}, false, {}, {IdPattern("map.a.bc*")}});
    const Report later = AnyReport();
    const size_t seen = *Below(later.cases.size());
    const Report partial{.filters = {later.cases[seen].id}, .cases = {later.cases[seen]}};
    const Report before = Judged(later, old);
    const Report after = Judged(later, UpdatedFile(old, partial));
    RC_ASSERT(!IsRed(after.cases[seen]));
    for (size_t i = 0; i < later.cases.size(); ++i) {
      RC_ASSERT(i == seen || after.cases[i].standing == before.cases[i].standing);
    }
  });
}

TEST(Gate, APatternStaysAndExcusesNoCaseThatWasSeenToPass) {
  ExpectProperty([] {
    const Baseline old{.known = {{"by hand", {Status::kFail}, false, {}, {IdPattern("map.{a,ab}.*")}}}};
    Report report = AnyReport();
    report.cases.front().status = Status::kFail;
    const Baseline updated = UpdatedFile(old, report);
    RC_ASSERT(updated.known.front().patterns.front().text() == "map.{a,ab}.*");
    RC_ASSERT(ExitCodeOf(Judged(report, updated)) == kExitClean);
    for (const CaseResult& result : report.cases) {
      RC_ASSERT(!result.Passed() || !Gate(updated).Knows({.id = result.id, .status = Status::kFail}));
    }
  });
}

TEST(Gate, AFlakyFailureMayPassButNotFailInAnotherWay) {
  const Baseline baseline{.known = {{"why", {Status::kFail}, true, {}, {IdPattern("*.a.?")}}}};
  EXPECT_EQ(StandingIn(baseline, {.id = "map.a.x", .status = Status::kPass}), std::nullopt);
  EXPECT_EQ(StandingIn(baseline, {.id = "map.a.x", .status = Status::kFail}), Standing::kKnown);
  EXPECT_EQ(StandingIn(baseline, {.id = "map.a.x", .status = Status::kCrash}), Standing::kNew);
}

TEST(Gate, AFlakyCrashIsKnownOnlyIfTheSecondTryIsAsExpected) {
  const Baseline baseline{.known = {{"racy", {Status::kCrash}, true, {}, {IdPattern("*")}},
                                    {"wrong", {Status::kFail}, false, {"a.b.fails"}}},
                          .coverage = {{"a.b.fails", "a.b.passes"}}};
  const auto is_red = [&](const char* id, Status second) {
    const CaseResult crash{.id = id, .status = Status::kCrash};
    EXPECT_TRUE(Gate(baseline).WantsSecondTry(crash));
    const Report report{.cases = {Gate(baseline).AfterSecondTry(crash, {.id = id, .status = second})}};
    return IsRed(Judged(report, baseline).cases.front());
  };
  EXPECT_FALSE(is_red("a.b.passes", Status::kPass));
  for (const Status second : {Status::kCrash, Status::kFail, Status::kSkip, Status::kError}) {
    EXPECT_TRUE(is_red("a.b.passes", second)) << NameOf(second);
  }
  EXPECT_FALSE(is_red("a.b.fails", Status::kFail));
  EXPECT_FALSE(is_red("a.b.skips", Status::kSkip));
  EXPECT_EQ(StandingIn(baseline, {.id = "a.b.fails", .status = Status::kPass}), Standing::kFixed);
}

TEST(Gate, AnUpdateKeepsAFailureThatARandomCrashHid) {
  const Baseline old{.known = {{"wrong", {Status::kFail}, false, {"shape.2d.b"}},
                               {"racy", {Status::kCrash}, true, {}, {IdPattern("shape.*")}}}};
  const Report report{.cases = {{.id = "shape.2d.b", .status = Status::kCrash, .flaky = true}}};
  EXPECT_EQ(Updated(old, report, {}).known.front().ids, old.known.front().ids);
}

TEST(Migration, AnOldPatternSpeaksOnlyOfItsOwnEditionAndDepth) {
  const std::vector<CaseResult> cases{{.id = "shape.2d.deeper", .depth = Depth::kFull},
                                      {.id = "shape.2d.later", .edition = 2},
                                      {.id = "shape.2d.seen"}};
  const Baseline baseline = Parsed(R"({"schema_version": 1,
      "known": [{"cases": "shape.2d.*", "status": "fail", "reason": "why"}],
      "coverage": {"depth": "default", "checked": ["shape.*"]}})",
                                   cases);
  EXPECT_EQ(baseline.known.front().ids, std::set<std::string>{"shape.2d.seen"});
  EXPECT_TRUE(baseline.known.front().patterns.empty());
  EXPECT_EQ(baseline.coverage, std::unordered_set<std::string>{"shape.2d.seen"});
}

TEST(Migration, AHandWrittenPatternStaysAndNoLaterCaseIsFixed) {
  const std::vector<CaseResult> cases{{.id = "shape.2d.later", .edition = 2}, {.id = "shape.2d.seen"}};
  const Baseline baseline = Parsed(
      R"({"schema_version": 1, "known": [{"cases": "shape.2d.*", "status": "fail", "reason": "why"}]})",
      cases);
  EXPECT_EQ(baseline.known.front().patterns.front().text(), "shape.2d.*");
  EXPECT_EQ(StandingIn(baseline, {.id = "shape.2d.seen", .status = Status::kPass}), Standing::kFixed);
  EXPECT_EQ(StandingIn(baseline, {.id = "shape.2d.later", .status = Status::kPass}), std::nullopt);
}

TEST(Migration, ACorrectedCaseMayStillFailOrNowPass) {
  const std::vector<CaseResult> cases{{.id = "count.total.failed"}, {.id = "count.total.passed"}};
  const Baseline baseline = Parsed(R"({"schema_version": 1,
      "known": [{"cases": "count.total.failed", "status": "fail", "reason": "why"}],
      "coverage": {"depth": "default", "checked": ["count.*"]}})",
                                   cases);
  EXPECT_EQ(StandingIn(baseline, {.id = "count.total.failed", .status = Status::kFail}), Standing::kKnown);
  EXPECT_EQ(StandingIn(baseline, {.id = "count.total.failed", .status = Status::kPass}), std::nullopt);
  EXPECT_EQ(StandingIn(baseline, {.id = "count.total.passed", .status = Status::kSkip}), Standing::kLost);
}

std::string AnyText(std::string_view letters, size_t longest) {
  std::string text(*Below(longest + 1), ' ');
  for (char& letter : text) letter = letters[*Below(letters.size())];
  return text;
}

TEST(IdPattern, MatchesWhatOneOfItsGlobsDoes) {
  ExpectProperty([] {
    constexpr std::string_view kLetters = "a1.**?";
    const std::string head = AnyText(kLetters, 2);
    const std::string one = AnyText(kLetters, 3);
    const std::string other = AnyText(kLetters, 3);
    const std::string tail = AnyText(kLetters, 2);
    const IdPattern pattern(fmt::format("{}{{{},{}}}{}", head, one, other, tail));
    for (int i = 0; i < 20; ++i) {
      const std::vector<CaseResult> cases{{.id = "a" + AnyText("a1.", 6)}};
      const std::string& id = cases.front().id;
      const bool expected = GlobMatches(fmt::format("{}{}{}", head, one, tail), id) ||
                            GlobMatches(fmt::format("{}{}{}", head, other, tail), id);
      RC_ASSERT(pattern.Matches(id) == expected);
      RC_ASSERT(pattern.MatchesIn(cases).empty() != expected);
    }
  });
}

TEST(IdPattern, AHashIsOneExtent) {
  for (const auto& [glob, id, expected] :
       {std::tuple("*.#x#x#", "a.b.64xmaxx1", true), std::tuple("*.#x#x#", "a.b.maxxmax", false),
        std::tuple("*.#x#", "a.b.4x", false)}) {
    EXPECT_EQ(GlobMatches(glob, id), expected);
    EXPECT_EQ(IdPattern(glob).Matches(id), expected);
  }
}

TEST(IdPattern, FoldsWhatFormatsShare) {
  const std::vector<std::string_view> ids{"a.b.r16", "a.b.r16.x", "a.b.r32", "a.b.r8", "a.b.r8.x", "a.c.r8"};
  EXPECT_EQ(FoldIds(ids), (std::vector<std::string>{"a.b.r32", "a.b.{r16,r8}{,.x}", "a.c.r8"}));
}

TEST(IdPattern, ManyStarsAndChoicesTakeNoExponentialTime) {
  std::string choices;
  for (int i = 0; i < 60; ++i) choices += "{*a,a*,a}";
  EXPECT_FALSE(IdPattern(choices + "b").Matches(std::string(200, 'a')));
  EXPECT_FALSE(GlobMatches("*a*a*a*a*a*a*a*a*a*a*a*a*a*a*a*b", std::string(200, 'a')));
}

}  // namespace
}  // namespace tilecheck
