// pool.resize, pool.single and pool.tiers: Direct3D 11's tile pools themselves.
#include <algorithm>

#include "suite/cases/catalog.h"
#include "suite/cases/pool_bench.h"

namespace tilecheck {
namespace {

void Grow(PoolBench& bench) {
  const Slot pool = bench.CreatePool(1);
  bench.WriteAt(pool);
  bench.script.Resize(pool, 2 * bench.count).Run();
  bench.Verify("after the pool grew");
  bench.WriteAt(pool + bench.count);
  bench.VerifyAt(pool, "after the pool's new tiles were written");
  bench.VerifyAt(pool + bench.count, "in the pool's new tiles");
}

// A driver may make an allocation for each step, and one range then runs through all of them.
void GrowFromNothing(PoolBench& bench) {
  const Slot pool = bench.CreatePool(0);
  bench.script.Resize(pool, 1).Resize(pool, 3).Resize(pool, 2 * bench.count).Run();
  const Binding whole{{{}, bench.subject.grid.TilesOfMip(0)}, pool};
  bench.lab.Map(bench.subject, {&whole, 1});
  bench.lab.Write(bench.subject, bench.pages);
  bench.WriteAt(pool + bench.count);
  bench.VerifyAt(pool, "after one range was written through a pool that grew from 0 in three steps");
}

// Gives the pool, whose second half the resource is still mapped to.
Slot ShrinkUnder(PoolBench& bench, uint64_t tiles) {
  const Slot pool = bench.CreatePool(2);
  bench.WriteAt(pool + bench.count);
  bench.script.Resize(pool, tiles).Run();
  // This would take the memory, if the driver had freed it.
  bench.WriteAt(bench.CreateTwin(), bench.CreatePool(1));
  bench.Verify(fmt::format("after the pool shrank to {} tiles under the mappings", tiles));
  bench.lab.Write(bench.subject, bench.pages);
  bench.Verify("after tiles past the pool's new end were written");
  return pool;
}

void Regrow(PoolBench& bench) {
  const Slot pool = ShrinkUnder(bench, 1);
  bench.script.Resize(pool, 3 * bench.count).Run();
  bench.WriteAt(bench.CreateTwin(), pool + 2 * bench.count);
  bench.Verify("after the pool grew again, and its new end was written");
  // The kept memory must be used first, but no source says that each tile gets its old number.
  bench.lab.context().Soften();
  bench.VerifyAt(pool + bench.count, "after the same tiles of the regrown pool were mapped again");
}

void ResizeToPartOfATile(PoolBench& bench) {
  const Slot pool = bench.CreatePool(2);
  bench.WriteAt(pool + bench.count);
  bench.WriteAt(pool);
  constexpr uint64_t kBytes = 65536 + 4096;
  bool refused = false;
  try {
    bench.script.Add(pool::Resize{pool.pool->heap.get(), kBytes}).Run();
  } catch (const Refused&) {
    refused = true;
    static_cast<void>(bench.lab.context().device().TakeValidationErrors());
  }
  bench.lab.context().Expect(refused, "its pool was resized to {} bytes, which are not whole tiles", kBytes);
  bench.Verify("after a resize was refused");
  bench.VerifyAt(pool + bench.count, "at the end of a pool whose resize was refused");
}

void MoveAndReturn(PoolBench& bench) {
  const Slot first = bench.CreatePool(1);
  const Slot second = bench.CreatePool(1);
  bench.WriteAt(first);
  bench.script.Map(bench.subject, bench.pages, second).WriteBoxes(bench.subject, bench.pages).Run();
  bench.VerifyAt(first, "after it went to another pool and came back");
  bench.VerifyAt(second, "in the second pool");
}

void UnmapWithoutPool(PoolBench& bench) {
  bench.WriteAt(bench.CreatePool(1));
  bench.script.Unmap(bench.subject, std::span(bench.pages).first(1), nullptr).Run();
  bench.Verify("after a call without a pool unmapped one tile");
}

// `change` is given the other pool and the first page. Every other page must then be unmapped.
template <typename Change>
void CheckPoolIsLeft(PoolBench& bench, std::string_view what, Change change) {
  bench.RequireStrict();
  const Slot first = bench.CreatePool(1);
  bench.WriteAt(first);
  change(bench.CreatePool(1), std::span(bench.pages).first(1));
  bench.script.Run();
  bench.Verify(fmt::format("after {}, which must unmap all the first pool's", what));
  bench.lab.Write(bench.subject, bench.pages);
  bench.VerifyAt(first, fmt::format("in the first pool, after {} and all were written", what));
}

void MapOther(PoolBench& bench) {
  CheckPoolIsLeft(bench, "one tile was mapped to another pool", [&](Slot other, std::span<const Page> page) {
    bench.script.Map(bench.subject, page, other);
  });
}

void UnmapNamingOther(PoolBench& bench) {
  CheckPoolIsLeft(
      bench, "one tile was unmapped by a call that names another pool",
      [&](Slot other, std::span<const Page> page) { bench.script.Unmap(bench.subject, page, other.pool); });
}

void CopyFromOther(PoolBench& bench) {
  CheckPoolIsLeft(bench, "one tile's mapping was copied from a resource in another pool",
                  [&](Slot other, std::span<const Page> page) {
                    Subject& twin = bench.CreateTwin();
                    bench.WriteAt(twin, other);
                    bench.script.CopyMappings(bench.subject, twin, page);
                  });
}

void CheckTiers(Context& context) {
  const uint32_t earlier = context.device().Get<PoolPart>().EarlierTier();
  const uint32_t tier = context.oracle().tier();
  context.Show(ToJson(tier), ToJson(earlier));
  context.Expect(earlier == tier || earlier == std::min(tier, 2U),
                 "the query of Direct3D 11.2 gives tier {}, and that of 11.3 tier {}", earlier, tier);
}

}  // namespace

void AddPoolCases(CaseList& list) {
  if (!list.MayWant("pool.")) return;
  AddPoolSteps(list, "pool.resize", {kWholeFlat, kWholeVolume, kWholeRow},
               {{"grow", Grow},
                {"from_zero", GrowFromNothing},
                {"shrink", [](PoolBench& bench) { static_cast<void>(ShrinkUnder(bench, bench.count + 1)); }},
                {"to_zero", [](PoolBench& bench) { static_cast<void>(ShrinkUnder(bench, 0)); }},
                {"regrow", Regrow},
                {"part_of_a_tile", ResizeToPartOfATile}});
  AddPoolSteps(list, "pool.single", {kChain, kWholeVolume, kWholeRow},
               {{"and_back", MoveAndReturn},
                {"unmap_without_pool", UnmapWithoutPool},
                {"map", MapOther},
                {"unmap", UnmapNamingOther},
                {"copy", CopyFromOther}},
               true);
  Cases(list).With("variant", "queries").Query("pool.tiers", CheckTiers);
}

}  // namespace tilecheck
