#include <gtest/gtest.h>

#include <set>

#include "backends/backend.h"
#include "backends/parts/memory.h"
#include "suite/cases/catalog.h"
#include "suite/harness/data/checked_gpu.h"

namespace tilecheck {
namespace {

CaseResult RunBody(std::string_view rule, const std::function<void(Context&)>& body) {
  const Expectations expectations = LoadExpectations();
  const std::unique_ptr<Device> device = EmulatorBackend().open({});
  const Oracle oracle(expectations, device->info().capabilities, Profile::kDirect3d);
  const Case test{"test", &expectations.RuleNamed(rule), Depth::kQuick, true, body};
  return Context(*device, oracle, test, 1).Run();
}

TEST(Context, NeverPassesWithoutACheck) {
  EXPECT_EQ(RunBody("shape.2d", [](Context&) {}).status, Status::kSkip);
}

TEST(Context, JudgesByTheRulesLevel) {
  const auto mismatch = [](Context& context) { context.ExpectEqual("it", 1, 2); };
  EXPECT_EQ(RunBody("shape.2d", mismatch).status, Status::kFail);
  EXPECT_EQ(RunBody("alias.moved", mismatch).status, Status::kWarn);
  EXPECT_EQ(RunBody("alias.same_size", mismatch).status, Status::kSkip);
  EXPECT_EQ(RunBody("alias.moved", [](Context&) { throw DriverFailure("no"); }).status, Status::kFail);
  EXPECT_EQ(RunBody("shape.2d", [](Context&) { throw InvalidUse("no"); }).status, Status::kError);
}

TEST(CheckedGpu, SaysWhoseDataItFound) {
  const CaseResult result = RunBody("map.placement", [](Context& context) {
    CheckedGpu gpu(context);
    TiledResource& tiled = gpu.Create(Texture2d(FormatNamed("r32_uint"), 256, 256, 2));
    const Pages pages = tiled.grid.AllPages();
    const HeapTile heap = gpu.CreateHeap(pages.size(), {&tiled});
    gpu.Map(tiled, pages, heap);
    gpu.Write(tiled, pages);
    // Behind the model's back.
    context.device().Get<MemoryPart>().Map(*tiled.resource,
                                           std::vector<Mapping>{{{pages[2]}, heap.pool->heap.get(), 4}});
    gpu.Verify(tiled, pages, "at last");
  });
  EXPECT_EQ(result.message,
            "r32_uint 256x256, 2 mips: at last, 1 of 5 tiles are bad; slice 0, mip 0, tile (0,1), mapped to "
            "tile 2 of heap 0, is wrong at "
            "texel (0,128): it holds the data of slice 0, mip 1, tile (0,0)");
  EXPECT_EQ(result.tiles.text, R"({"subresource":"slice 0, mip 0","grid":[2,2,1],"bad":[[0,1,0]]})");
}

TEST(Catalog, EveryRuleOfTheDriverHasQuickCasesWithPlainIds) {
  const Expectations expectations = LoadExpectations();
  std::set<std::string> with_cases;
  for (const Case& test : SelectCases(expectations, {Depth::kQuick, {}})) with_cases.insert(test.rule->id);
  for (const Rule& rule : expectations.rules) {
    EXPECT_EQ(with_cases.contains(rule.id), rule.binds == Binds::kDriver) << rule.id;
  }
  for (const Case& test : SelectCases(expectations, {Depth::kFull, {}})) {
    ASSERT_EQ(test.id.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_."), std::string::npos)
        << test.id;
    ASSERT_EQ(RuleOf(test.id), test.rule->id);
  }
}

}  // namespace
}  // namespace tilecheck
