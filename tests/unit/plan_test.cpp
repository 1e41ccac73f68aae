#include <gtest/gtest.h>

#include "suite/runner/workers/scheduler.h"

namespace tilecheck {
namespace {

TEST(Plan, BatchesQueriesAndKeepsTheOrderOfWhatIsPutBack) {
  const Case query{.moves_data = false};
  const Case data{.moves_data = true};
  Plan plan;
  for (const Case* test : {&data, &query, &query, &query}) plan.Add(*test, Plan::Start::kInTurn);
  plan.Add(query, Plan::Start::kNever);
  plan.Add(query, Plan::Start::kFirstAndAlone);
  EXPECT_EQ(plan.Take(false), Plan::Batch{});
  EXPECT_EQ(plan.Take(true), Plan::Batch{5});
  EXPECT_EQ(plan.Take(false), Plan::Batch{0});
  EXPECT_EQ(plan.Take(false), (Plan::Batch{1, 2, 3}));
  plan.PutBack(3, false);
  plan.PutBack(2, true);
  EXPECT_EQ(plan.Take(true), Plan::Batch{2});
  EXPECT_EQ(plan.Take(false), Plan::Batch{3});
  EXPECT_EQ(plan.waiting(), 0U);
}

TEST(Scheduler, GivesAGpuAtMostFourWorkers) {
  EXPECT_EQ(DefaultJobs(false, 64), 4U);
  EXPECT_EQ(DefaultJobs(false, 2), 2U);
  EXPECT_EQ(DefaultJobs(true, 64), 64U);
}

}  // namespace
}  // namespace tilecheck
