#include "suite/harness/cases.h"

#include <gtest/gtest.h>

#include "tests/unit/built_in.h"

namespace tilecheck {
namespace {

std::vector<std::string> Ids(CaseList& list) {
  std::vector<std::string> ids;
  for (const Case& test : list.Take()) ids.push_back(test.id);
  return ids;
}

void Nothing(Context& /*context*/) {}

TEST(Cases, CrossDeriveAndPrune) {
  CaseList list(BuiltIn(), {Depth::kDefault});
  Cases(list)
      .Cross("count", {1, 2, 3})
      .Expand("part",
              [](int count) {
                return std::vector<int>{10 * count, 10 * count + 1};
              })
      .Derive([](int count, int part) { return count + part; })
      .Where([](int, int, int sum) { return sum != 12; })
      .AtDepth([](int count) { return DefaultIf(count < 3); })
      .With("variant", "")
      .Query("count.total", Nothing);
  const std::vector<Case> cases = list.Take();
  ASSERT_EQ(cases.size(), 3U);
  EXPECT_EQ(cases[2].id, "count.total.2.21");
  EXPECT_EQ(cases[2].depth, Depth::kDefault);
  EXPECT_EQ(ParametersOf(cases[2]), (Parameters{{"count", "2"}, {"part", "21"}}));
}

TEST(Cases, LayOutAnIdByItsPattern) {
  CaseList list(BuiltIn(), {});
  const Cases ways = Cases(list).With("write", "clear").Cross<Named<bool>>("read", {{"copy", true}});
  ways.Id("{write}_to_{read}.twice").Data("map.update", Nothing);
  EXPECT_THROW(ways.Id("{wirte}").Data("map.update", Nothing), std::logic_error);
  EXPECT_EQ(Ids(list), std::vector<std::string>{"map.update.clear_to_copy.twice"});
}

struct Counted {
  int* labels;
  [[nodiscard]] std::string Id() const { return std::to_string(++*labels); }
};

TEST(Cases, MakeALabelOnceAndOnlyForAWantedRule) {
  int labels = 0;
  CaseList list(BuiltIn(), {Depth::kDefault, {"count.*"}});
  const Cases cases = Cases(list).Cross("value", {Counted{&labels}});
  cases.Query("mip.suffix", Nothing);
  cases.AtDepth(Depth::kFull).Query("count.total", Nothing);
  EXPECT_EQ(labels, 0);
  cases.Query("count.total", Nothing);
  cases.Query("count.buffer", Nothing);
  EXPECT_EQ(Ids(list), (std::vector<std::string>{"count.buffer.1", "count.total.1"}));
}

}  // namespace
}  // namespace tilecheck
