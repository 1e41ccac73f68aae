#include "reports/findings/findings.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

namespace tilecheck {
namespace {

using Fault = std::function<void(CaseResult&)>;

// Three query rules and two data rules, on each mix of a few traits.
Report RunOn(const std::vector<Fault>& faults) {
  Report report;
  for (const std::string_view rule :
       {"count.total", "map.heaps", "map.update", "mip.suffix", "shape.bytes"}) {
    for (int mix = 0; mix < 128; ++mix) {
      const auto pick = [&](int bit, const char* with, const char* without) {
        return (mix >> bit) % 2 == 1 ? with : without;
      };
      CaseResult result{.id = fmt::format("{}.{:03}", rule, mix), .status = Status::kPass};
      result.parameters =
          fmt::format("format=f{} form={} size={}", mix / 16, pick(0, "3d", "2d"), mix / 2 % 8);
      result.traits = fmt::format("texture {} {} {} {} {}", pick(0, "3d", "2d"), pick(1, "tail", "no_tail"),
                                  pick(2, "compressed", "uncompressed"), pick(3, "array", "one_slice"),
                                  rule.starts_with("map") ? "data" : "query");
      for (const Fault& fault : faults) {
        if (result.status == Status::kPass) fault(result);
      }
      report.cases.push_back(result);
    }
  }
  AddFindings(report);
  return report;
}

// `words` are traits, or a rule.
Fault Failing(const std::string& words, const Symptom& symptom, Status status = Status::kFail) {
  return [=](CaseResult& result) {
    const std::vector<std::string_view> wanted = WordsOf(words);
    if (!std::all_of(wanted.begin(), wanted.end(), [&](std::string_view word) {
          return HasWord(result.traits, word) || result.rule() == word;
        }))
      return;
    result.status = status;
    result.symptom = symptom;
    result.message = "the same words for every fault";
  };
}

// The fault's failures get the traits `signs`.
Fault Leaving(const std::string& signs, const Fault& fault) {
  return [=](CaseResult& result) {
    fault(result);
    if (result.status != Status::kPass) AddWord(result.traits, signs);
  };
}

std::vector<std::string> Summaries(const Report& report) {
  std::vector<std::string> summaries;
  for (const Finding& finding : report.findings) summaries.push_back(finding.summary);
  return summaries;
}

TEST(Findings, NameWhatFailingCasesShareAndPassingOnesLack) {
  const Report report = RunOn({Failing("3d tail", {SymptomKind::kRefused, "vkCreateImage"})});
  ASSERT_EQ(Summaries(report),
            std::vector<std::string>{"3D textures with a mip tail are refused by vkCreateImage, in 5 rules; "
                                     "the smallest case passes with size=0"});
  EXPECT_EQ(report.findings[0].count, 160U);
  EXPECT_EQ(report.findings[0].rules.size(), 5U);
  EXPECT_EQ(report.cases[report.findings[0].example].id, "map.heaps.003");
}

TEST(Findings, NameNoPassingCaseThatDiffersInTwoParameters) {
  const Fault skip_neighbours = [](CaseResult& result) {
    if (!result.id.ends_with(".000") && !result.id.ends_with(".127")) result.status = Status::kSkip;
  };
  EXPECT_EQ(Summaries(RunOn({skip_neighbours, Failing("map.heaps 3d", {SymptomKind::kZeros})})),
            std::vector<std::string>{"3D f7 textures hold zeros in the place of their data, in map.heaps"});
}

// lavapipe has this defect, but shows it only in some runs.
TEST(Findings, PutAFetchFromAnOrdinaryImageDownToThatImage) {
  Report report;
  const auto add = [&](const char* resource, const char* stage, const char* traits, Status status) {
    report.cases.push_back({.id = fmt::format("shader.status.{}.{}", resource, stage),
                            .status = status,
                            .symptom = {SymptomKind::kWrongData},
                            .parameters = fmt::format("resource={} stage={}", resource, stage),
                            .traits = traits});
  };
  add("2d", "compute", "texture mips data", Status::kPass);
  add("2d", "fragment", "texture one_mip data", Status::kPass);
  add("ordinary", "compute", "texture one_mip data", Status::kFail);
  AddFindings(report);
  EXPECT_EQ(Summaries(report),
            std::vector<std::string>{"Textures hold wrong data, in shader.status with resource=ordinary; the "
                                     "smallest case passes with resource=2d"});
}

TEST(Findings, SayMostIfOneCaseWithTheTriggerPasses) {
  const Fault all_but_one = [](CaseResult& result) {
    if (result.id != "map.update.127") Failing("3d", {SymptomKind::kRefused})(result);
  };
  EXPECT_TRUE(RunOn({all_but_one}).findings.at(0).summary.starts_with("Most 3D textures are refused"));
}

TEST(Findings, SplitOneSymptomThatHasTwoTriggers) {
  const Report report = RunOn({Failing("data 3d tail", {SymptomKind::kZeros}),
                               Failing("data 2d compressed array", {SymptomKind::kZeros})});
  ASSERT_EQ(report.findings.size(), 2U);
  EXPECT_EQ(report.findings[0].trigger, (std::vector<std::string>{"3d", "tail"}));
  EXPECT_EQ(report.findings[1].trigger, (std::vector<std::string>{"compressed", "array", "2d"}));
}

TEST(Findings, NeverJoinTwoSymptoms) {
  const Report report = RunOn({Failing("map.heaps 3d tail", {SymptomKind::kZeros}),
                               Failing("map.update 3d tail", {SymptomKind::kOlderData}),
                               Failing("count.total 3d tail", {SymptomKind::kWrongValue, "", "count.cpp:1"}),
                               Failing("mip.suffix 3d tail", {SymptomKind::kWrongValue, "", "mip.cpp:1"})});
  EXPECT_EQ(report.findings.size(), 4U);
}

TEST(Findings, NeverJoinWrongDataThatDifferentChecksFound) {
  const Report report = RunOn({Failing("map.heaps", {SymptomKind::kWrongData, "", "draw.cpp:1"}),
                               Failing("map.update", {SymptomKind::kWrongData, "", "sample.cpp:1"})});
  EXPECT_EQ(report.findings.size(), 2U);
}

TEST(Findings, NeverTakeASignForATrigger) {
  const Report report = RunOn({Leaving("saw_write_lost", Failing("data tail", {SymptomKind::kZeros}))});
  ASSERT_EQ(report.findings.size(), 1U);
  EXPECT_EQ(report.findings[0].trigger, std::vector<std::string>{"tail"});
}

TEST(Findings, JoinAWrongAnswerToTheCasesThatCannotComputeWithIt) {
  const auto judged_by = [](const std::string& rule) {
    return RunOn(
        {Failing("shape.bytes", {SymptomKind::kWrongValue, "", "shape.cpp:1"}),
         Leaving("judged_by_" + rule, Failing("data", {SymptomKind::kImpossibleValue, "", "grid.cpp:1"}))});
  };
  EXPECT_EQ(judged_by("shape.bytes").findings.size(), 1U);
  EXPECT_EQ(judged_by("mip.suffix").findings.size(), 2U);
}

TEST(Findings, SplitFewCasesByRuleAndKindOfFormat) {
  const Fault few = [](CaseResult& result) {
    if (result.id.ends_with(".000") || result.id.ends_with(".004") || result.id.ends_with(".016"))
      Failing("data", {SymptomKind::kZeros})(result);
  };
  const Report report = RunOn({few});
  ASSERT_EQ(report.findings.size(), 4U);
  for (const Finding& finding : report.findings) EXPECT_EQ(finding.rules.size(), 1U);
}

TEST(Findings, KeepWholeAFaultWithNoTriggerThatReachesManyRules) {
  const auto in_rules = [](int count) {
    Report report;
    for (int rule = 0; rule < count; ++rule) {
      for (const Status status : {Status::kFail, Status::kPass}) {
        report.cases.push_back({.id = fmt::format("map.r{}.{}", rule, NameOf(status)),
                                .status = status,
                                .symptom = {SymptomKind::kZeros},
                                .traits = "texture data"});
      }
    }
    AddFindings(report);
    return Summaries(report);
  };
  EXPECT_EQ(in_rules(8).size(), 8U);
  EXPECT_EQ(in_rules(9),
            std::vector<std::string>{"Some textures hold zeros in the place of their data, in 9 rules"});
}

TEST(Findings, SplitByRuleAloneIfKindsOfFormatGiveTooMany) {
  Report report;
  for (const char* rule : {"map.defaults", "map.region", "pool.order"}) {
    for (const char* kind : {"buffer", "compressed", "depth_or_stencil"}) {
      report.cases.push_back({.id = fmt::format("{}.{}", rule, kind),
                              .status = Status::kFail,
                              .symptom = {SymptomKind::kZeros},
                              .traits = kind});
    }
  }
  AddFindings(report);
  ASSERT_EQ(report.findings.size(), 3U);
  for (const Finding& finding : report.findings) EXPECT_EQ(finding.rules.size(), 1U);
}

TEST(Findings, AreOrderedByHarmBeforeSize) {
  const Report report = RunOn({Failing("count.total", {SymptomKind::kDoubt}, Status::kWarn),
                               Failing("mip.suffix", {SymptomKind::kWrongValue}),
                               Failing("map.heaps 3d", {SymptomKind::kZeros}),
                               Failing("map.update 3d tail", {}, Status::kTimeout),
                               Failing("shape.bytes 3d tail array", {}, Status::kCrash)});
  std::vector<SymptomKind> symptoms;
  for (const Finding& finding : report.findings) symptoms.push_back(finding.symptom);
  EXPECT_EQ(symptoms, (std::vector{SymptomKind::kTimeout, SymptomKind::kCrash, SymptomKind::kZeros,
                                   SymptomKind::kWrongValue, SymptomKind::kDoubt}));
}

TEST(Findings, QuoteAMessageWholeOrNotAtAll) {
  const auto quoting = [](size_t words) {
    const Fault fault = [=](CaseResult& result) {
      Failing("count.total", {SymptomKind::kWrongValue})(result);
      for (size_t i = 0; i < words; ++i) result.message += " and so on";
      result.message += " to the end";
    };
    return RunOn({fault}).findings.at(0).summary;
  };
  EXPECT_TRUE(quoting(15).ends_with(" to the end)"));
  EXPECT_EQ(quoting(50), "Textures get a wrong answer, in count.total");
}

TEST(Findings, PutNewFailuresBeforeKnownOnesAndWarnings) {
  const Symptom symptom{SymptomKind::kRefused};
  const Fault known = [&](CaseResult& result) {
    Failing("3d tail", symptom)(result);
    if (result.status == Status::kFail && result.rule() != "mip.suffix") result.standing = Standing::kKnown;
  };
  const Report report = RunOn({known, Failing("", symptom, Status::kWarn)});
  ASSERT_EQ(report.findings.size(), 3U);
  for (const CaseResult& result : report.cases) {
    EXPECT_EQ(result.finding, result.status == Status::kWarn ? 3U : result.standing ? 2U : 1U) << result.id;
  }
}

TEST(Findings, NeverJoinFailuresThatABaselineGivesDifferentReasons) {
  const auto with_reasons = [](const char* of_arrays, const char* of_others) {
    return RunOn({[=](CaseResult& result) {
      Failing("3d tail", {SymptomKind::kRefused})(result);
      if (result.status == Status::kPass) return;
      result.standing = Standing::kKnown;
      result.reason = HasWord(result.traits, "array") ? of_arrays : of_others;
    }});
  };
  EXPECT_EQ(with_reasons("one", "one").findings.size(), 1U);
  EXPECT_EQ(with_reasons("one", "another").findings.size(), 2U);
}

TEST(Findings, TellCrashesInOneCallApartByTheirInnermostFrame) {
  const auto at_offsets = [](uint64_t of_arrays, uint64_t of_others) {
    return RunOn({[=](CaseResult& result) {
      Failing("3d tail", {}, Status::kCrash)(result);
      if (result.status == Status::kPass) return;
      result.site = {"vkCreateImage",
                     {{"driver.so", HasWord(result.traits, "array") ? of_arrays : of_others}}};
    }});
  };
  EXPECT_EQ(at_offsets(16, 16).findings.size(), 1U);
  EXPECT_EQ(at_offsets(16, 32).findings.size(), 2U);
}

TEST(Findings, TellCrashesApartByTheCallInFlight) {
  const auto crashing = [](const char* rule, const char* call) {
    return [=](CaseResult& result) {
      Failing(rule, {}, Status::kCrash)(result);
      if (result.status == Status::kCrash) result.site.call = call;
    };
  };
  EXPECT_EQ(
      Summaries(RunOn({crashing("count.total", "vkCreateImage"), crashing("mip.suffix", "vkDestroyImage")})),
      (std::vector<std::string>{"Textures crash the driver in vkCreateImage, in count.total",
                                "Textures crash the driver in vkDestroyImage, in mip.suffix"}));
}

}  // namespace
}  // namespace tilecheck
