#pragma once

#include "suite/cases/forms.h"
#include "suite/harness/scripts/pool_script.h"

namespace tilecheck {

// What the pool.* cases start from: a resource with no tile mapped, on a device that has pools.
struct PoolFixture {
  PoolFixture(Context& context, const ResourceSpec& spec)
      : gpu(context),
        script(gpu),
        tiled(spec.Create(gpu)),
        pages(tiled.grid.AllPages()),
        count(tiled.grid.TileCount(pages)) {}

  // A pool of so many times the resource's tiles.
  [[nodiscard]] HeapTile CreatePool(uint64_t times) { return gpu.CreateHeap(times * count, {&tiled}); }
  [[nodiscard]] TiledResource& CreateTwin() { return gpu.Create(tiled.desc(), "its twin"); }
  // Leaves the resource mapped there, with data that no other place has.
  void WriteAt(TiledResource& whose, HeapTile first) {
    gpu.Map(whose, pages, first);
    gpu.Write(whose, pages);
  }
  void WriteAt(HeapTile first) { WriteAt(tiled, first); }
  void Verify(std::string_view step) { gpu.Verify(tiled, pages, step); }
  void VerifyAt(HeapTile first, std::string_view step) {
    gpu.Map(tiled, pages, first);
    Verify(step);
  }
  void RequireStrict() const {
    Require(gpu.context().caps().unmapped == UnmappedAccess::kStrict,
            "below tier 2, no access may show that a tile is unmapped");
  }

  CheckedGpu gpu;
  PoolScript script;
  TiledResource& tiled;
  Pages pages;
  uint64_t count;
};

using PoolSteps = Named<void (*)(PoolFixture&)>;

// Crosses the forms, in each size class, with the steps. These rules hardly depend on the format.
inline void AddPoolSteps(CaseList& list, std::string_view rule, std::initializer_list<Form> forms,
                         const std::vector<PoolSteps>& steps, bool aliased = false) {
  Cases(list)
      .Cross("resource", InEachClass(list, forms))
      .AtDepth([](const ResourceSpec& spec) { return QuickIf(spec.IsCheap(), Depth::kFull); })
      .Cross("variant", steps)
      .Data(rule, [aliased](Context& context, const ResourceSpec& spec, void (*run)(PoolFixture&)) {
        PoolFixture fixture(context, spec.Aliased(aliased));
        run(fixture);
      });
}

}  // namespace tilecheck
