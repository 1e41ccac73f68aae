// copy.*: tile copies and their linear layout, and ordinary copies of packed mips.
#include <algorithm>

#include "backends/parts/tile.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/pool_script.h"
#include "suite/harness/witness.h"

namespace tilecheck {
namespace {

constexpr std::byte kUntouched{0x5a};

struct TileCopy {
  bool to_tiles;
  bool as_box;
};

// A tile copy takes each tile as a whole box, even where it hangs over the edge.
std::vector<Box> PaddedBoxes(const TileGrid& grid, const Page& page) {
  std::vector<Box> boxes = grid.BoxesOf(page);
  boxes.front().size = grid.shape();
  return boxes;
}

void WriteByTileCopy(Lab& lab, Subject& subject, const TileRegion& region, const Pages& copied,
                     std::span<std::byte> linear, size_t offset) {
  const std::vector<std::byte> tiles = NewLinearTiles(lab, subject, copied);
  std::copy(tiles.begin(), tiles.end(), &linear[offset]);
  lab.context().device().Get<TilePart>().WriteTiles(*subject.resource, region, linear, offset);
}

void VerifyByTileCopy(Lab& lab, Subject& subject, const TileRegion& region, const Pages& copied,
                      std::span<std::byte> linear, size_t offset) {
  const TileGrid& grid = subject.grid;
  lab.context().device().Get<TilePart>().ReadTiles(*subject.resource, region, linear, offset);
  std::vector<std::byte> tight;
  for (size_t i = 0; i < copied.size(); ++i) {
    const size_t start = tight.size();
    tight.resize(start + grid.BytesOf(copied[i]));
    CopyOverlap(grid.desc(), PaddedBoxes(grid, copied[i]), linear.subspan(offset + i * grid.tile_bytes()),
                grid.BoxesOf(copied[i]), std::span(tight).subspan(start));
  }
  lab.Compare(subject, copied, tight, "after a tile copy to a buffer");
  for (const auto margin :
       {linear.first(offset), linear.subspan(offset + copied.size() * grid.tile_bytes())}) {
    lab.context().Expect(SameBytes(std::vector<std::byte>(margin.size(), kUntouched), margin),
                         "a tile copy wrote outside its {} tiles of the buffer", copied.size());
  }
}

void CheckTileCopy(Context& context, const Recipe& recipe, const TileCopy& copy) {
  RequireTileCommands(context);
  Lab lab(context);
  Subject& subject = recipe.Create(lab);
  const Pages pages = subject.grid.AllPages();
  lab.Map(subject, pages, lab.CreateHeap(subject.grid.TileCount(pages), {&subject}));
  lab.Write(subject, pages);

  // From the second tile: a box to the far corner of mip 0, or a run up to the first packed mip.
  const Vec3 tiles = subject.grid.TilesOfMip(0);
  TileRegion region{{.at = {1, 0, 0}}, {tiles[0] - 1, tiles[1], tiles[2]}};
  Pages copied = subject.grid.PagesOf(region);
  if (!copy.as_box) {
    copied.assign(pages.begin() + 1,
                  std::find_if(pages.begin(), pages.end(), [](const Page& page) { return page.packed; }));
    region = {copied.front(), {static_cast<uint32_t>(copied.size()), 1, 1}, true};
  }
  const size_t offset = copy.as_box ? 0 : 2 * subject.grid.tile_bytes();
  std::vector<std::byte> linear(offset + (copied.size() + 1) * subject.grid.tile_bytes(), kUntouched);
  if (!copy.to_tiles) return VerifyByTileCopy(lab, subject, region, copied, linear, offset);
  WriteByTileCopy(lab, subject, region, copied, linear, offset);
  lab.Verify(subject, pages, "after a tile copy from a buffer");
}

void CheckPackedCopy(Context& context, const Recipe& recipe, const Placement& placement) {
  Lab lab(context);
  Subject& subject = recipe.Create(lab);
  const Pages tails = subject.grid.Tails();
  Require(!tails.empty(), "no mip is packed");
  ProvePlacement(lab, subject, tails, placement);
}

}  // namespace

void AddCopyCases(CaseList& list) {
  Cases(list)
      .Cross("resource", InEachClass(list, {kFlat, kVolume, kChain, kDeepArray, kWholeRow}))
      .AtDepth([](const Recipe& recipe) {
        return QuickIf(recipe.IsCheap(),
                       DefaultIf(recipe.form.mips == 1 || recipe.format->element_bytes == 8));
      })
      .Cross<Named<bool>>("direction", {{"write", true}, {"read", false}})
      .Cross<Named<bool>>("region", {{"box", true}, {"run_at_offset", false}})
      .Id("{resource}.{direction}_{region}")
      .Data("copy.linear", [](Context& context, const Recipe& recipe, bool to_tiles, bool as_box) {
        CheckTileCopy(context, recipe, {to_tiles, as_box});
      });

  Cases(list)
      .Cross("resource", InEachClass(list, {kUnevenChain, kArrayChain, kVolumeChain}))
      .AtDepth([](const Recipe& recipe) { return QuickIf(recipe.IsCheap()); })
      .Cross<Named<Placement>>("copy", {{"write_parts", {kByAskewCopy.way, kByCopy.way}},
                                        {"read_parts", {kByCopy.way, kByAskewCopy.way}}})
      .Data("copy.packed", CheckPackedCopy);
}

}  // namespace tilecheck
