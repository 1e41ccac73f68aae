#include "suite/harness/data/placement.h"

#include <algorithm>

#include "backends/parts/memory.h"
#include "suite/harness/data/diagnosis.h"
#include "suite/harness/data/signs.h"
#include "suite/harness/random.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

// Heap tiles for each page, at home and away. A run is a page, or one tile of a scattered tail.
struct HeapLayout {
  std::vector<std::array<std::vector<Binding>, 2>> pages;
  std::vector<uint64_t> guarded;
  uint64_t tiles = 0;
};
constexpr size_t kHome = 0;
constexpr size_t kAway = 1;

HeapLayout LayOutHeap(const TileGrid& grid, const Pages& pages, bool scatter_tails, uint64_t seed) {
  HeapLayout layout;
  layout.pages.resize(pages.size());
  std::vector<Binding*> runs;
  for (size_t i = 0; i < pages.size(); ++i) {
    for (std::vector<Binding>& bindings : layout.pages[i]) {
      const TileRegion region = grid.RegionOf(pages[i]);
      if (!scatter_tails) bindings.push_back({region, {}});
      for (const TileCoord& tile : scatter_tails ? TilesIn(region) : Pages{}) {
        bindings.push_back({{tile}, {}});
      }
      for (Binding& binding : bindings) runs.push_back(&binding);
    }
  }
  constexpr size_t kMostGuards = 8;
  const size_t spacing = DivideUp(runs.size(), kMostGuards);
  Random(seed).Shuffle(runs);
  // The heap's first and last tiles belong to pages.
  for (size_t i = 0; i < runs.size(); ++i) {
    if (i > 0 && (i % spacing == 0 || runs[i - 1]->region.start.packed))
      layout.guarded.push_back(layout.tiles++);
    runs[i]->heap_tile.tile = layout.tiles;
    layout.tiles += Volume(runs[i]->region.size);
  }
  return layout;
}

class Prover {
 public:
  Prover(CheckedGpu& gpu, TiledResource& tiled, const Pages& pages, const Placement& placement)
      : gpu_(gpu),
        tiled_(tiled),
        pages_(pages),
        placement_(placement),
        layout_(LayOutHeap(tiled.grid, pages, placement.scatter_tails, gpu.context().NextSeed())),
        guards_(gpu, tiled, layout_.tiles, layout_.guarded) {}

  void Prove() {
    if (tiled_.desc().usage == Usage::kTarget) {
      ClearOnEachSide();
    } else {
      if (!tiled_.grid.keeps_moved_data()) WriteOnEachSide();
      MapAll(kAway);
      gpu_.Write(tiled_, pages_, placement_.write);
      placement_.write.split == BoxSplit::kPage ? VisitOneByOne() : VisitByHalves();
    }
    guards_.Verify();
  }

 private:
  template <typename Side>
  void MapWhere(Side side_of, size_t first, size_t end) {
    std::vector<Binding> bindings;
    for (size_t i = first; i < end; ++i) {
      for (const Binding& binding : layout_.pages[i][side_of(i)]) {
        bindings.push_back({binding.region, guards_.heap() + binding.heap_tile.tile});
      }
    }
    gpu_.Map(tiled_, bindings);
  }
  void MapAll(size_t side) {
    MapWhere([&](size_t) { return side; }, 0, pages_.size());
  }

  // With one page at home at a time, a mapping that moves any other box of texels sends the write astray.
  void VisitOneByOne() {
    for (size_t i = 0; i < pages_.size(); ++i) {
      MapWhere([&](size_t page) { return page == i ? kHome : kAway; }, i == 0 ? 0 : i - 1, i + 1);
      gpu_.Write(tiled_, std::span(pages_).subspan(i, 1), placement_.write);
    }
    VerifyBothSides();
  }

  // For ways that take whole subresources. Any two pages are on different sides in some round.
  void VisitByHalves() {
    for (size_t bit = 1; bit <= pages_.size(); bit <<= 1) {
      MapWhere([&](size_t page) { return ((page + 1) & bit) != 0 ? kHome : kAway; }, 0, pages_.size());
      gpu_.Write(tiled_, pages_, placement_.write);
      VerifyBothSides();
    }
  }

  // A target loses its contents when it is remapped, and must then be cleared whole before any part of it.
  void ClearOnEachSide() {
    for (const size_t side : {kAway, kHome}) {
      MapAll(side);
      gpu_.Write(tiled_, pages_, kInitialiseTarget);
      gpu_.Verify(tiled_, pages_, "after a clear of each subresource", placement_.read);
      gpu_.Write(tiled_, pages_, placement_.write);
      gpu_.Verify(tiled_, pages_, "after each tile was given a value of its own", placement_.read);
    }
  }

  // What can fail an image whose later mismatches only warn, since they follow a return to former memory.
  void WriteOnEachSide() {
    for (const size_t side : {kAway, kHome}) {
      MapAll(side);
      gpu_.Write(tiled_, pages_, placement_.write);
      gpu_.Verify(tiled_, pages_, "after each tile was mapped and written", placement_.read);
    }
    guards_.Verify();
  }

  void VerifyBothSides() {
    MapAll(kAway);
    gpu_.Verify(tiled_, pages_, "after each tile was written elsewhere and mapped back", placement_.read);
    MapAll(kHome);
    gpu_.Verify(tiled_, pages_, "after each tile was mapped to its second heap tile again", placement_.read);
  }

  CheckedGpu& gpu_;
  TiledResource& tiled_;
  const Pages& pages_;
  Placement placement_;
  HeapLayout layout_;
  Guards guards_;
};

}  // namespace

Guards::Guards(CheckedGpu& gpu, TiledResource& tiled, uint64_t heap_tiles,
               const std::vector<uint64_t>& guarded)
    : gpu_(gpu) {
  static const ResourceDesc kTexture = Texture2d(FormatNamed("r32g32b32a32_uint"), 1, 1);
  if (guarded.empty() || (!TryWith(BufferDesc(1), tiled, heap_tiles, guarded) &&
                          !TryWith(kTexture, tiled, heap_tiles, guarded))) {
    heap_ = gpu.CreateHeap(heap_tiles, {&tiled});
  }
  gpu.context().About(tiled.desc());
}

bool Guards::TryWith(const ResourceDesc& kind, TiledResource& tiled, uint64_t heap_tiles,
                     const std::vector<uint64_t>& guarded) {
  const uint64_t tile_bytes = tiled.grid.tile_bytes();
  const auto count = static_cast<uint32_t>(guarded.size());
  TiledResource* guard = nullptr;
  try {
    Require(count * tile_bytes <= UINT32_MAX, "too many guards");
    guard = &gpu_.Create(kind.IsBuffer() ? BufferDesc(static_cast<uint32_t>(count * tile_bytes))
                                         : SizedInTiles(gpu_.context(), kind, {count, 1, 1}),
                         "the guard resource");
    Require(kind.IsBuffer() ? guard->grid.tile_bytes() <= tile_bytes : guard->grid.tile_bytes() == tile_bytes,
            "the tiles differ in size");
    heap_ = gpu_.CreateHeap(heap_tiles, {&tiled, guard});
  } catch (const Unsupported&) {
    return false;
  }

  if (!KeepsStep()) {
    gpu_.Write(*guard, {});  // Later steps keep their numbers.
    return true;
  }

  // The model counts a heap in one size of tile, so a guard with smaller ones is mapped past it.
  const auto scale = static_cast<uint32_t>(tile_bytes / guard->grid.tile_bytes());
  constexpr uint64_t kPastAnyHeap = uint64_t{1} << 48;
  std::vector<Mapping> mappings;
  for (uint32_t i = 0; i < count; ++i) {
    mappings.push_back(
        {{{.at = {i * scale, 0, 0}}, {scale, 1, 1}}, heap_.pool->heap.get(), guarded[i] * scale});
  }
  pages_ = guard->grid.PagesOf({{}, {count * scale, 1, 1}});
  for (const Page& page : pages_) gpu_.model().Map(*guard, page, heap_ + (kPastAnyHeap + page.at[0]));
  gpu_.context().device().Get<MemoryPart>().Map(*guard->resource, mappings);
  gpu_.Write(*guard, pages_);
  guard_ = guard;
  guarded_ = guarded;
  return true;
}

void Guards::Verify() {
  if (!KeepsStep() || guard_ == nullptr) return;
  std::vector<std::byte> data = gpu_.Read(*guard_, pages_);
  const size_t tile_bytes = data.size() / guarded_.size();
  std::vector<std::byte> expected(data.size() / pages_.size());
  for (size_t i = 0; i < pages_.size(); ++i) {
    const std::span<const std::byte> found = std::span(data).subspan(i * expected.size(), expected.size());
    const PageModel::Entry* writer = gpu_.model().Contents(*guard_, pages_[i]);
    if (writer == nullptr) continue;
    writer->pattern.Generate(guard_->desc(), guard_->grid.BoxesOf(pages_[i]), expected);
    if (SameBytes(expected, found)) continue;
    const auto values = FirstDifference(expected, found);
    gpu_.context().Show(values.first, values.second);
    const Diagnosis whose = WhoseData(gpu_.model(), *guard_, pages_[i], expected, found);
    gpu_.context().NoteWrongData(whose.kind);
    NoteSigns(gpu_.context(), whose.signs);
    NoteSigns(gpu_.context(), "guard");
    const std::string message =
        fmt::format("heap tile {}, which none of its tiles is mapped to, was overwritten: {}",
                    guarded_[i * found.size() / tile_bytes], whose.text);
    BlameByModel(message);
    throw Mismatch(message);
  }
}

void ProvePlacement(CheckedGpu& gpu, TiledResource& tiled, const Pages& pages, const Placement& placement) {
  Prover(gpu, tiled, pages, placement).Prove();
}

}  // namespace tilecheck
