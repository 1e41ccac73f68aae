// Queues that run as late as is legal: only so far as a wait of the host needs.
#include <algorithm>
#include <list>

#include "backends/parts/tile.h"
#include "support/os.h"
#include "tests/d3d12_runtime/objects.h"

namespace fake {
namespace {

using Kind = tilecheck::TileRange::Kind;

struct Fence : Object<Fence, ID3D12Fence> {
  static void Fill(Table& table) {
    METHOD(Fence, SetEventOnCompletion);
    METHOD(Fence, GetCompletedValue);
    METHOD(Fence, Signal);
  }
  HRESULT SetEventOnCompletion(UINT64 wanted, HANDLE event);
  [[nodiscard]] UINT64 GetCompletedValue() const { return value; }
  HRESULT Signal(UINT64 reached) {
    value = reached;
    return S_OK;
  }

  UINT64 value = 0;
};

struct Operation {
  const void* queue;
  std::function<void()> run;
  const Fence* signals = nullptr;
  UINT64 value = 0;
};

// Of all queues, in the order of the calls.
std::list<Operation> pending;
std::set<const void*> running;

void RunUntil(const Fence& fence, UINT64 wanted) {
  while (fence.value < wanted) {
    const auto signal = std::ranges::find_if(
        pending, [&](const Operation& each) { return each.signals == &fence && each.value >= wanted; });
    const void* const queue = signal != pending.end() ? signal->queue : nullptr;
    Demand(queue != nullptr && running.insert(queue).second, "a wait that would never end");
    const auto next = std::ranges::find(pending, queue, &Operation::queue);
    next->run();
    pending.erase(next);
    running.erase(queue);
  }
}

HRESULT Fence::SetEventOnCompletion(UINT64 wanted, HANDLE event) {
  Demand(event == nullptr, "an event, which this runtime cannot signal");
  try {
    Global().removed == S_OK ? RunUntil(*this, wanted) : pending.clear();
  } catch (const std::exception&) {
    pending.clear();
    running.clear();
    throw;
  }
  return S_OK;
}

Kind KindOf(D3D12_TILE_RANGE_FLAGS flags) {
  if (flags == D3D12_TILE_RANGE_FLAG_NULL) return Kind::kNull;
  if (flags == D3D12_TILE_RANGE_FLAG_SKIP) return Kind::kSkip;
  Demand(flags == D3D12_TILE_RANGE_FLAG_NONE || flags == D3D12_TILE_RANGE_FLAG_REUSE_SINGLE_TILE,
         "a range with several flags");
  return flags == D3D12_TILE_RANGE_FLAG_NONE ? Kind::kConsecutive : Kind::kReuseSingleTile;
}

class Queue : public Object<Queue, ID3D12CommandQueue> {
 public:
  explicit Queue(D3D12_COMMAND_LIST_TYPE type) : type_(type) {}

  static void Fill(Table& table) {
    METHOD(Queue, UpdateTileMappings);
    METHOD(Queue, CopyTileMappings);
    METHOD(Queue, ExecuteCommandLists);
    METHOD(Queue, Signal);
    METHOD(Queue, Wait);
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
    const auto map = [&resource, heap, regions, ranges] {
      if (heap != nullptr) resource.NoteMapping(*heap);
      resource.device().Get<tilecheck::TilePart>().MapRanges(
          resource.emulated(), regions, heap != nullptr ? heap->memory.get() : nullptr, ranges);
    };
    if (HasFault("mapping_jumps_queue")) return map();
    if (!HasFault("copy_queue_drops_mappings") || type_ != D3D12_COMMAND_LIST_TYPE_COPY) Add(map);
  }

  void CopyTileMappings(ID3D12Resource* to, const D3D12_TILED_RESOURCE_COORDINATE* to_start,
                        ID3D12Resource* from, const D3D12_TILED_RESOURCE_COORDINATE* from_start,
                        const D3D12_TILE_REGION_SIZE* size, D3D12_TILE_MAPPING_FLAGS /*flags*/) {
    Add([to, from, start = Of(to).RegionOf(*to_start, *size).start,
         region = Of(from).RegionOf(*from_start, *size)] {
      Of(to).device().Get<tilecheck::TilePart>().CopyMappings(Of(to).emulated(), start, Of(from).emulated(),
                                                              region);
    });
  }

  void ExecuteCommandLists(UINT count, ID3D12CommandList* const* lists) {
    for (ID3D12CommandList* list : std::span(lists, count)) {
      for (auto& command : Submit(list, type_)) Add(std::move(command));
    }
  }

  HRESULT Signal(ID3D12Fence* handle, UINT64 value) {
    auto* fence = static_cast<Fence*>(handle);
    if (Global().removed == S_OK) pending.push_back({this, [=] { fence->value = value; }, fence, value});
    return S_OK;
  }

  HRESULT Wait(ID3D12Fence* fence, UINT64 value) {
    Add([=] { RunUntil(*static_cast<Fence*>(fence), value); });
    return S_OK;
  }

 private:
  void Add(std::function<void()> run) {
    if (Global().removed == S_OK) pending.push_back({this, std::move(run)});
  }

  D3D12_COMMAND_LIST_TYPE type_;
};

}  // namespace

bool HasFault(std::string_view name) {
  static const std::string kFault = tilecheck::os::Environment("TILECHECK_FAKE_FAULT");
  return kFault == name;
}

HRESULT CreateQueue(D3D12_COMMAND_LIST_TYPE type, void** out) { return Queue::Create(out, type); }
HRESULT CreateFence(void** out) { return Fence::Create(out); }

}  // namespace fake
