// pool.update_tiles, pool.update_box, pool.no_overwrite, pool.barrier, pool.order and pool.deferred: the
// commands of Direct3D 11's contexts.
#include <algorithm>
#include <utility>

#include "backends/parts/transfer.h"
#include "suite/cases/catalog.h"
#include "suite/cases/pool_bench.h"

namespace tilecheck {
namespace {

// An ordinary resource that keeps what a subject held in the middle of a script.
class Witness {
 public:
  // Adds the copies to the script.
  Witness(PoolBench& bench, Subject& subject, std::span<const Page> pages)
      : lab_(bench.lab), subject_(subject), pages_(pages), then_(bench.lab.model()) {
    ResourceDesc desc = subject.desc();
    desc.sparsity = Sparsity::kNone;
    ordinary_ = lab_.context().device().CreateResource(desc);
    bench.script.CopyOut(*ordinary_, subject, pages);
  }

  void Verify(std::string_view step) {
    std::vector<Box> boxes;
    std::vector<std::byte> data;
    for (const Page& page : pages_) {
      for (const Box& box : subject_.grid.BoxesOf(page)) boxes.push_back(box);
      data.resize(data.size() + subject_.grid.BytesOf(page));
    }
    lab_.context().device().Get<TransferPart>().Read(*ordinary_, Route::kCopy, boxes, data);
    const PageModel now = lab_.model();
    lab_.model().ReturnTo(then_);
    lab_.Compare(subject_, pages_, data, step);
    lab_.model().ReturnTo(now);
  }

 private:
  Lab& lab_;
  Subject& subject_;
  std::span<const Page> pages_;
  PageModel then_;
  std::unique_ptr<Resource> ordinary_;
};

// From the second tile: a box to the far corner of mip 0, or a run up to the first packed mip.
void UpdateTiles(PoolBench& bench, bool as_box) {
  const TileGrid& grid = bench.subject.grid;
  Require(grid.standard_mips() > 0, "every mip is packed");
  bench.WriteAt(bench.CreatePool(1));
  const Vec3 tiles = grid.TilesOfMip(0);
  TileRegion region{{.at = {1, 0, 0}}, {tiles[0] - 1, tiles[1], tiles[2]}};
  Pages written = grid.PagesOf(region);
  if (!as_box) {
    written.assign(bench.pages.begin() + 1, std::find_if(bench.pages.begin(), bench.pages.end(),
                                                         [](const Page& page) { return page.packed; }));
    region = {written.front(), {static_cast<uint32_t>(written.size()), 1, 1}, true};
  }
  bench.script.WriteTiles(bench.subject, region, written, false).Run();
  bench.Verify("after UpdateTiles");
}

void UpdateBoxes(PoolBench& bench, Cut cut) {
  const Slot pool = bench.CreatePool(2);
  bench.WriteAt(pool);
  bench.WriteAt(pool + bench.count);
  bench.script.WriteBoxes(bench.subject, bench.pages, cut).Run();
  bench.Verify("after UpdateSubresource");
  bench.VerifyAt(pool, "in the tiles that it had before UpdateSubresource");
}

void UpdateOverAHole(PoolBench& bench) {
  bench.RequireStrict();
  const Slot pool = bench.CreatePool(1);
  bench.WriteAt(pool);
  bench.lab.Unmap(bench.subject, std::span(bench.pages).first(1));
  bench.script.WriteBoxes(bench.subject, bench.pages, Cut::kSubresource).Run();
  bench.Verify("after UpdateSubresource over an unmapped tile");
  bench.VerifyAt(pool, "after the tile that UpdateSubresource had to skip was mapped again");
}

// `change` is given the last page, while the others are being written and read, and a twin on other tiles.
template <typename Change>
void CheckBesideWork(PoolBench& bench, Change change) {
  const Slot pool = bench.CreatePool(2);
  Subject& twin = bench.CreateTwin();
  bench.WriteAt(pool + bench.count);
  bench.lab.Map(twin, bench.pages, pool + bench.count);
  bench.WriteAt(pool);
  const auto busy = std::span(bench.pages).first(bench.pages.size() - 1);
  bench.script.WriteBoxes(bench.subject, busy);
  Witness witness(bench, bench.subject, busy);
  change(bench.script.PromiseNoOverwrite(), std::span(bench.pages).last(1), twin);
  bench.script.Run();
  witness.Verify("in a copy that was under way during a call with NO_OVERWRITE");
  bench.Verify("after a call with NO_OVERWRITE");
}

void MapBesideWork(PoolBench& bench) {
  CheckBesideWork(bench, [&](PoolScript& script, std::span<const Page> last, Subject& twin) {
    script.Map(bench.subject, last, bench.lab.model().SlotOf(twin, last.front()));
  });
}

void CopyMappingsBesideWork(PoolBench& bench) {
  CheckBesideWork(bench, [&](PoolScript& script, std::span<const Page> last, Subject& twin) {
    script.CopyMappings(bench.subject, twin, last);
  });
}

void WriteBesideWork(PoolBench& bench, bool from_buffer) {
  CheckBesideWork(bench, [&](PoolScript& script, std::span<const Page> last, Subject& /*twin*/) {
    script.WriteTiles(bench.subject, {last.front()}, last, from_buffer);
  });
}

enum class Hazard { kWriteThenRead, kReadThenWrite, kWriteThenWrite };
struct Scope {
  bool names_before;
  bool names_after;
};

void CheckBarrier(Context& context, const Recipe& recipe, Hazard hazard, Scope scope) {
  PoolBench bench(context, recipe.Aliased());
  Subject& first = bench.subject;
  Subject& second = bench.CreateTwin();
  const Slot pool = bench.CreatePool(1);
  bench.lab.Map(second, bench.pages, pool);
  bench.WriteAt(pool);
  std::optional<Witness> witness;
  if (hazard == Hazard::kReadThenWrite) {
    witness.emplace(bench, first, bench.pages);
  } else {
    bench.script.WriteBoxes(first, bench.pages, Cut::kSubresource);
  }
  bench.script.Add(pool::Barrier{scope.names_before ? first.resource.get() : nullptr,
                                 scope.names_after ? second.resource.get() : nullptr});
  if (hazard == Hazard::kWriteThenRead) {
    witness.emplace(bench, second, bench.pages);
  } else {
    bench.script.WriteBoxes(second, bench.pages, Cut::kSubresource);
  }
  bench.script.Run();
  if (witness) witness->Verify("in a copy that a barrier parts from a write through an alias");
  bench.Verify("after a barrier parted the uses of two aliases");
}

void MapWhenExecuted(PoolBench& bench) {
  const Slot pool = bench.CreatePool(2);
  bench.WriteAt(pool + bench.count);
  bench.WriteAt(pool);
  PageModel other = bench.lab.model();
  const auto recording = bench.script.Map(bench.subject, bench.pages, pool + bench.count).Record();
  std::swap(bench.lab.model(), other);
  bench.Verify("after a mapping was recorded, and before it was executed");
  for (const std::string_view step :
       {"after a recorded mapping was executed", "after it was executed again"}) {
    bench.lab.Map(bench.subject, bench.pages, pool);
    bench.script.Execute(*recording);
    bench.lab.model() = other;
    bench.Verify(step);
  }
}

void WriteAroundMapping(PoolBench& bench, bool deferred) {
  const Slot pool = bench.CreatePool(deferred ? 2 : 1);
  bench.WriteAt(pool);
  bench.script.WriteBoxes(bench.subject, bench.pages, Cut::kSubresource);
  // No source promises a resize on a deferred context, or that a mapping recorded after it may use its tiles.
  if (!deferred) bench.script.Resize(pool, 2 * bench.count);
  bench.script.Map(bench.subject, bench.pages, pool + bench.count)
      .WriteBoxes(bench.subject, bench.pages, Cut::kSubresource);
  deferred ? bench.script.Execute(*bench.script.Record()) : bench.script.Run();
  bench.Verify("after it was written, mapped elsewhere and written again, with no wait between");
  bench.VerifyAt(pool, "in the tiles that were written just before it was mapped elsewhere");
}

// The resource moves to a twin's tiles, which have other data, between two copies.
void ReadAroundMapping(PoolBench& bench, bool copies_mappings) {
  const Slot pool = bench.CreatePool(2);
  Subject& twin = bench.CreateTwin();
  bench.WriteAt(pool + bench.count);
  bench.lab.Map(twin, bench.pages, pool + bench.count);
  bench.WriteAt(pool);
  Witness before(bench, bench.subject, bench.pages);
  copies_mappings ? bench.script.CopyMappings(bench.subject, twin, bench.pages)
                  : bench.script.Map(bench.subject, bench.pages, pool + bench.count);
  Witness after(bench, bench.subject, bench.pages);
  bench.script.Run();
  before.Verify("in a copy just before it was mapped elsewhere");
  after.Verify("in a copy just after it was mapped elsewhere");
}

void CopyMappingsWhenExecuted(PoolBench& bench) {
  const Slot pool = bench.CreatePool(3);
  Subject& twin = bench.CreateTwin();
  for (const uint64_t third : {2, 1, 0}) bench.WriteAt(pool + third * bench.count);
  bench.lab.Map(twin, bench.pages, pool + bench.count);
  const auto recording = bench.script.CopyMappings(bench.subject, twin, bench.pages).Record();
  bench.lab.Map(twin, bench.pages, pool + 2 * bench.count);
  bench.script.Execute(*recording);
  // Only the model takes this: it is what the recording must have done.
  static_cast<void>(bench.script.CopyMappings(bench.subject, twin, bench.pages).Record());
  bench.Verify("after a command list copied mappings that had changed since it was recorded");
}

}  // namespace

void AddPoolCommandCases(CaseList& list) {
  if (!list.MayWant("pool.")) return;
  const auto usual = [](const Recipe& recipe) {
    return QuickIf(recipe.IsCheap(), DefaultIf(recipe.form.mips == 1 || recipe.format->element_bytes == 8));
  };
  Cases(list)
      .Cross("resource", InEachClass(list, {kFlat, kVolume, kChain, kDeepArray, kWholeRow}))
      .AtDepth(usual)
      .Cross<Named<bool>>("region", {{"box", true}, {"run", false}})
      .Data("pool.update_tiles", [](Context& context, const Recipe& recipe, bool as_box) {
        PoolBench bench(context, recipe);
        UpdateTiles(bench, as_box);
      });
  Cases(list)
      .Cross("resource", InEachClass(list, {kFlat, kVolume, kUnevenChain, kArray, kRow}))
      .AtDepth([](const Recipe& recipe) {
        return QuickIf(recipe.IsCheap(), DefaultIf(recipe.format->element_bytes == 8));
      })
      .Cross<PoolSteps>("variant",
                        {{"tiles", [](PoolBench& bench) { UpdateBoxes(bench, Cut::kPage); }},
                         {"whole", [](PoolBench& bench) { UpdateBoxes(bench, Cut::kSubresource); }},
                         {"askew", [](PoolBench& bench) { UpdateBoxes(bench, Cut::kAskew); }},
                         {"hole", UpdateOverAHole}})
      .Data("pool.update_box", [](Context& context, const Recipe& recipe, void (*run)(PoolBench&)) {
        PoolBench bench(context, recipe);
        run(bench);
      });

  AddPoolSteps(list, "pool.no_overwrite", {kWholeFlat, kWholeVolume, kWholeRow},
               {{"map", MapBesideWork},
                {"copy_mappings", CopyMappingsBesideWork},
                {"update_tiles", [](PoolBench& bench) { WriteBesideWork(bench, false); }},
                {"copy_tiles", [](PoolBench& bench) { WriteBesideWork(bench, true); }}},
               true);

  Cases(list)
      .Cross("resource", InEachClass(list, {kWholeFlat, kWholeRow}))
      .AtDepth([](const Recipe& recipe) { return QuickIf(recipe.IsCheap(), Depth::kFull); })
      .Cross<Named<Hazard>>("hazard", {{"write_read", Hazard::kWriteThenRead},
                                       {"read_write", Hazard::kReadThenWrite},
                                       {"write_write", Hazard::kWriteThenWrite}})
      .Cross<Named<Scope>>("names", {{"both", {true, true}},
                                     {"before", {true, false}},
                                     {"after", {false, true}},
                                     {"neither", {false, false}}})
      .Data("pool.barrier", CheckBarrier);

  AddPoolSteps(list, "pool.order", {kChain, kWholeVolume, kWholeRow},
               {{"write_map_write", [](PoolBench& bench) { WriteAroundMapping(bench, false); }},
                {"read_map_read", [](PoolBench& bench) { ReadAroundMapping(bench, false); }},
                {"read_copy_mappings_read", [](PoolBench& bench) { ReadAroundMapping(bench, true); }}},
               true);
  AddPoolSteps(list, "pool.deferred", {kChain, kWholeVolume, kWholeRow},
               {{"map", MapWhenExecuted},
                {"in_order", [](PoolBench& bench) { WriteAroundMapping(bench, true); }},
                {"copy_mappings", CopyMappingsWhenExecuted}},
               true);
}

}  // namespace tilecheck
