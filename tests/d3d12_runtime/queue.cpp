#include "backends/parts/tile.h"
#include "tests/d3d12_runtime/objects.h"

namespace fake {
namespace {

using Kind = tilecheck::TileRange::Kind;

struct Fence : Object<Fence, ID3D12Fence> {
  static void Fill(Table& table) { METHOD(Fence, SetEventOnCompletion); }
  HRESULT SetEventOnCompletion(UINT64 wanted, HANDLE event) const {
    Demand(event == nullptr && wanted <= value, "a wait that would never end");
    return S_OK;
  }

  UINT64 value = 0;
};

Kind KindOf(D3D12_TILE_RANGE_FLAGS flags) {
  if (flags == D3D12_TILE_RANGE_FLAG_NULL) return Kind::kNull;
  if (flags == D3D12_TILE_RANGE_FLAG_SKIP) return Kind::kSkip;
  Demand(flags == D3D12_TILE_RANGE_FLAG_NONE || flags == D3D12_TILE_RANGE_FLAG_REUSE_SINGLE_TILE,
         "a range with several flags");
  return flags == D3D12_TILE_RANGE_FLAG_NONE ? Kind::kConsecutive : Kind::kReuseSingleTile;
}

// NOLINTBEGIN(readability-convert-member-functions-to-static): the table takes methods.
struct Queue : Object<Queue, ID3D12CommandQueue> {
  static void Fill(Table& table) {
    METHOD(Queue, UpdateTileMappings);
    METHOD(Queue, CopyTileMappings);
    METHOD(Queue, ExecuteCommandLists);
    METHOD(Queue, Signal);
  }

  void UpdateTileMappings(ID3D12Resource* mapped, UINT region_count,
                          const D3D12_TILED_RESOURCE_COORDINATE* starts, const D3D12_TILE_REGION_SIZE* sizes,
                          ID3D12Heap* pool, UINT range_count, const D3D12_TILE_RANGE_FLAGS* flags,
                          const UINT* offsets, const UINT* counts,
                          D3D12_TILE_MAPPING_FLAGS /*mapping_flags*/) {
    Resource& resource = Of(mapped);
    std::vector<tilecheck::TileRegion> regions;
    for (UINT i = 0; i < region_count; ++i) regions.push_back(resource.RegionOf(starts[i], sizes[i]));
    std::vector<tilecheck::TileRange> ranges;
    for (UINT i = 0; i < range_count; ++i) ranges.push_back({KindOf(flags[i]), offsets[i], counts[i]});
    const auto* heap = static_cast<Heap*>(pool);
    if (heap != nullptr) resource.NoteMapping(*heap);
    resource.device().Get<tilecheck::TilePart>().MapRanges(
        resource.emulated(), regions, heap != nullptr ? heap->memory.get() : nullptr, ranges);
  }

  void CopyTileMappings(ID3D12Resource* to, const D3D12_TILED_RESOURCE_COORDINATE* to_start,
                        ID3D12Resource* from, const D3D12_TILED_RESOURCE_COORDINATE* from_start,
                        const D3D12_TILE_REGION_SIZE* size, D3D12_TILE_MAPPING_FLAGS /*flags*/) {
    Of(to).NoteMappingsOf(Of(from));
    Of(to).device().Get<tilecheck::TilePart>().CopyMappings(
        Of(to).emulated(), Of(to).RegionOf(*to_start, *size).start, Of(from).emulated(),
        Of(from).RegionOf(*from_start, *size));
  }

  void ExecuteCommandLists(UINT count, ID3D12CommandList* const* lists) {
    for (ID3D12CommandList* list : std::span(lists, count)) Execute(list);
  }

  HRESULT Signal(ID3D12Fence* fence, UINT64 value) {
    static_cast<Fence*>(fence)->value = value;
    return S_OK;
  }
};
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace

HRESULT CreateQueue(void** out) { return Queue::Create(out); }
HRESULT CreateFence(void** out) { return Fence::Create(out); }

}  // namespace fake
