#pragma once

#include "suite/cases/forms.h"
#include "suite/harness/pool_script.h"

namespace tilecheck {

// What the pool.* cases start from: a resource with no tile mapped, on a device that has pools.
struct PoolBench {
  PoolBench(Context& context, const Recipe& recipe)
      : lab(context),
        script(lab),
        subject(recipe.Create(lab)),
        pages(subject.grid.AllPages()),
        count(subject.grid.TileCount(pages)) {}

  // A pool of so many times the resource's tiles.
  [[nodiscard]] Slot CreatePool(uint64_t times) { return lab.CreateHeap(times * count, {&subject}); }
  [[nodiscard]] Subject& CreateTwin() { return lab.Create(subject.desc(), "its twin"); }
  // Leaves the resource mapped there, with data that no other place has.
  void WriteAt(Subject& whose, Slot first) {
    lab.Map(whose, pages, first);
    lab.Write(whose, pages);
  }
  void WriteAt(Slot first) { WriteAt(subject, first); }
  void Verify(std::string_view step) { lab.Verify(subject, pages, step); }
  void VerifyAt(Slot first, std::string_view step) {
    lab.Map(subject, pages, first);
    Verify(step);
  }
  void RequireStrict() const {
    Require(lab.context().caps().unmapped == UnmappedAccess::kStrict,
            "below tier 2, no access may show that a tile is unmapped");
  }

  Lab lab;
  PoolScript script;
  Subject& subject;
  Pages pages;
  uint64_t count;
};

using PoolSteps = Named<void (*)(PoolBench&)>;

// Crosses the forms, in each size class, with the steps. These rules hardly depend on the format.
inline void AddPoolSteps(CaseList& list, std::string_view rule, std::initializer_list<Form> forms,
                         const std::vector<PoolSteps>& steps, bool aliased = false) {
  Cases(list)
      .Cross("resource", InEachClass(list, forms))
      .AtDepth([](const Recipe& recipe) { return QuickIf(recipe.IsCheap(), Depth::kFull); })
      .Cross("variant", steps)
      .Data(rule, [aliased](Context& context, const Recipe& recipe, void (*run)(PoolBench&)) {
        PoolBench bench(context, recipe.Aliased(aliased));
        run(bench);
      });
}

}  // namespace tilecheck
