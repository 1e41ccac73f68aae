// map.limits: where counters overflow. Only the tiles that are looked at are mapped or touched.
#include <algorithm>

#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"

namespace tilecheck {
namespace {

constexpr uint64_t kGibibyte = uint64_t{1} << 30;

// The corners, and the first place past each power of two that an 8- or 16-bit counter could wrap at.
Pages FarPages(const TileGrid& grid) {
  const ResourceDesc& desc = grid.desc();
  Pages pages = grid.Corners(0, 0);
  for (const Page& page : grid.Corners(desc.slices - 1, 0)) pages.push_back(page);
  pages.push_back(grid.Corners(desc.slices - 1, desc.mips - 1).back());
  if (desc.mips > 1) pages.push_back(grid.Corners(0, 1).back());
  const Vec3 tiles = grid.TilesOfMip(0);
  for (const uint32_t index : {32U, 64U, 128U, 256U, 1024U, 32768U, 65536U}) {
    if (index < desc.slices) pages.push_back(grid.Corners(index, 0).front());
    for (size_t axis = 0; axis < 3 && grid.standard_mips() > 0; ++axis) {
      Page page;
      page.at[axis] = index;
      if (index < tiles[axis]) pages.push_back(page);
    }
  }
  std::sort(pages.begin(), pages.end());
  pages.erase(std::unique(pages.begin(), pages.end()), pages.end());
  return pages;
}

void CheckFarEnds(Context& context, const ResourceDesc& desc) {
  Lab lab(context);
  Subject& subject = lab.Create(desc);
  ProvePlacement(lab, subject, FarPages(subject.grid));
}

// An offset that wraps at any power of two lands on the heap's first or second tile.
void CheckHeapEnd(Context& context, const Recipe& recipe, uint64_t bytes) {
  Lab lab(context);
  Subject& subject = recipe.Create(lab);
  subject.grid.LookOnlyAtCorners();
  const uint64_t tiles = std::min(bytes, context.caps().max_heap_bytes) / subject.grid.tile_bytes();
  Require(tiles > 2, "the device has no heap this large");
  std::vector<uint64_t> offsets{0, tiles - 1};
  for (uint64_t offset = 1; offset < tiles - 1; offset *= 2) offsets.push_back(offset);
  Pages pages = subject.grid.AllPages();
  pages.resize(std::min(pages.size(), offsets.size()));

  const Slot heap = lab.CreateHeap(tiles, {&subject});
  std::vector<Binding> bindings;
  for (size_t i = 0; i < pages.size(); ++i) {
    bindings.push_back({subject.grid.RegionOf(pages[i]), heap + offsets[i]});
  }
  lab.Map(subject, bindings);
  lab.Write(subject, pages);
  lab.Map(subject, pages, lab.CreateHeap(subject.grid.TileCount(pages), {&subject}));
  lab.Write(subject, pages);
  lab.Map(subject, bindings);
  lab.Verify(subject, pages,
             fmt::format("after tiles were written at each power of two in a heap of {} tiles", tiles));
}

void CheckManyTiles(Context& context, const Recipe& recipe, bool as_region) {
  Lab lab(context);
  Subject& subject = recipe.Create(lab);
  subject.grid.LookOnlyAtCorners();
  Pages all = subject.grid.PagesOf({{}, subject.grid.TilesOfMip(0)});
  Pages seen;
  for (size_t i = 0; i < all.size(); ++i) {
    if (i % 17 == 0 || (i + 1) % 256 < 2 || i + 3 >= all.size()) seen.push_back(all[i]);
  }
  const Slot heap = lab.CreateHeap(all.size() + seen.size(), {&subject});
  lab.Map(subject, seen, heap + all.size());
  lab.Write(subject, seen);
  // Backwards, so that a driver cannot join the single tiles into a few runs.
  std::reverse(all.begin(), all.end());
  as_region ? lab.Map(subject, std::vector<Binding>{{{{}, subject.grid.TilesOfMip(0)}, heap}})
            : lab.Map(subject, all, heap);
  lab.Write(subject, seen);
  lab.Verify(subject, seen, fmt::format("after one call mapped {} tiles", all.size()));
  lab.Map(subject, seen, heap + all.size());
  lab.Verify(
      subject, seen,
      fmt::format("after one call had mapped {} tiles elsewhere, and they were mapped back", all.size()));
}

void AddFarEnds(CaseList& list, const SizeClass& size_class) {
  const Format& format = *size_class.format;
  const Vec3& flat = size_class.shape_2d;
  const Vec3& deep = size_class.shape_3d;
  const bool is_cheap = Recipe{kFlat, &format}.IsCheap();
  const auto add = [&](std::string_view name, bool usual, const ResourceDesc& desc) {
    list.AddData("map.limits", fmt::format("{}.{}", format.name, name), QuickIf(is_cheap, DefaultIf(usual)),
                 [desc](Context& context) { CheckFarEnds(context, desc); });
  };
  const bool is_wide = format.element_bytes >= 4;
  add("widest", true, Texture2d(format, kMost, flat[1]));
  add("tallest", true, Texture2d(format, flat[0], kMost));
  add("largest", true, Texture2d(format, kMost, kMost, kMost));
  add("most_slices", is_wide, Texture2d(format, flat[0], flat[1], 1, kMost));
  add("most_tails", false, Texture2d(format, flat[0], flat[1], 3, kMost));
  add("most_tiles", false, Texture2d(format, 8 * flat[0], 8 * flat[1], 1, kMost));
  add("deepest", is_wide, Texture3d(format, {deep[0], deep[1], kMost}));
  add("widest_3d", false, Texture3d(format, {kMost, kMost, deep[2]}));
}

}  // namespace

void AddLimitCases(CaseList& list) {
  for (const SizeClass& size_class : list.expectations().classes) AddFarEnds(list, size_class);
  for (const uint64_t bytes : {kGibibyte + 4, 2 * kGibibyte + 4, 4 * kGibibyte - 65536}) {
    list.AddData("map.limits", fmt::format("buffer.{}", bytes), Depth::kQuick, [bytes](Context& context) {
      CheckFarEnds(context, BufferDesc(static_cast<uint32_t>(bytes)));
    });
  }
  for (const Recipe& recipe :
       InEachClass(list, {{"2d", Dimension::k2D, {6, 4, 1}}, {"buffer", Dimension::kBuffer, {32, 1, 1}}})) {
    const Depth depth = QuickIf(recipe.IsCheap(), Depth::kFull);
    list.AddData("map.limits", recipe.Id() + ".heap_end", depth,
                 [recipe](Context& context) { CheckHeapEnd(context, recipe, (uint64_t{1} << 28) - 65536); });
    list.AddData("map.limits", recipe.Id() + ".largest_heap_end", depth,
                 [recipe](Context& context) { CheckHeapEnd(context, recipe, 4 * kGibibyte + 131072); });
  }
  for (const Recipe& recipe : InEachClass(list, {{"2d", Dimension::k2D, {31, 68, 1}},
                                                 {"3d", Dimension::k3D, {11, 12, 16}},
                                                 {"buffer", Dimension::kBuffer, {4200, 1, 1}}})) {
    if (!recipe.IsCheap()) continue;
    const Depth depth = QuickIf(recipe.form.dimension == Dimension::k2D);
    list.AddData("map.limits", recipe.Id() + ".many_binds", depth,
                 [recipe](Context& context) { CheckManyTiles(context, recipe, false); });
    list.AddData("map.limits", recipe.Id() + ".large_region", depth,
                 [recipe](Context& context) { CheckManyTiles(context, recipe, true); });
  }
}

}  // namespace tilecheck
