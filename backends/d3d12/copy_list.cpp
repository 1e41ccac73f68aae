#include "backends/d3d12/copy_list.h"

#include <algorithm>
#include <map>

#include "backends/d3d12/parts.h"

namespace tilecheck::d3d12 {
namespace {

constexpr D3D12_RESOURCE_STATES kCommon = D3D12_RESOURCE_STATE_COMMON;

D3D12_RESOURCE_STATES StateFor(const CopyCommand& copy) {
  return copy.writes ? D3D12_RESOURCE_STATE_COPY_DEST : D3D12_RESOURCE_STATE_COPY_SOURCE;
}

// Null stands for any resource.
void AliasingBarrier(ID3D12GraphicsCommandList& list, ID3D12Resource* before, ID3D12Resource* after) {
  D3D12_RESOURCE_BARRIER barrier{};
  barrier.Type = D3D12_RESOURCE_BARRIER_TYPE_ALIASING;
  barrier.Aliasing = {before, after};
  list.ResourceBarrier(1, &barrier);
}

}  // namespace

CopyList::CopyList(Queue& queue, D3D12_COMMAND_LIST_TYPE type, Batch& batch) : device_(queue.device()) {
  for (CopyCommand& copy : batch.copies) {
    static_cast<void>(Ready(queue, *copy.resource));
    staged_.push_back(Stage(queue, copy));
  }
  Check(device_, device_.CreateCommandAllocator(type, IID_ID3D12CommandAllocator, Out(allocator_)),
        "CreateCommandAllocator");
  Check(device_,
        device_.CreateCommandList(0, type, allocator_.get(), nullptr, IID_ID3D12GraphicsCommandList,
                                  Out(list_)),
        "CreateCommandList");
  Record(batch.barrier);
  Check(device_, list_->Close(), "Close");
}

CopyList::Staged CopyList::Stage(const Queue& queue, CopyCommand& copy) const {
  Staged staged{copy, Footprints(copy.resource->desc(), copy.boxes), nullptr};
  const size_t bytes = staged.footprints.bytes();
  staged.buffer =
      queue.CreateCommitted(copy.writes ? D3D12_HEAP_TYPE_UPLOAD : D3D12_HEAP_TYPE_READBACK,
                            BufferDesc(static_cast<uint32_t>(bytes)),
                            copy.writes ? D3D12_RESOURCE_STATE_GENERIC_READ : D3D12_RESOURCE_STATE_COPY_DEST);
  if (copy.writes) {
    staged.footprints.Upload(device_, staged.buffer.get(), copy.data);
  } else {
    staged.footprints.Spoil(device_, staged.buffer.get());
  }
  return staged;
}

// Textures inherit data only in the common state, and buffers in any. So with the least barrier, a buffer
// enters its first state at the start, and an aliasing barrier alone stands between two buffers' copies.
void CopyList::Record(Barrier barrier) {
  std::map<ID3D12Resource*, D3D12_RESOURCE_STATES> states;
  // Only a list that reads may run beside another queue's mapping calls, and a transition may rewrite the
  // tiles that those move. So such a list has none: its resources are promoted, and decay at its end.
  const bool promotes = std::ranges::none_of(staged_, [](const Staged& each) {
    return each.copy.writes || each.copy.resource->desc().format->HasDepth();
  });
  const auto enter = [&](ID3D12Resource* resource, D3D12_RESOURCE_STATES state) {
    const D3D12_RESOURCE_STATES former = std::exchange(states[resource], state);
    if (former != state && !promotes) Transition(*list_, resource, former, state);
  };
  const auto keeps_state = [&](const CopyCommand& copy) {
    return barrier == Barrier::kLeast && copy.resource->desc().IsBuffer();
  };
  for (const Staged& each : staged_) {
    ID3D12Resource* const resource = HandleOf(*each.copy.resource);
    if (keeps_state(each.copy) && !states.contains(resource)) enter(resource, StateFor(each.copy));
  }
  ID3D12Resource* last = nullptr;
  for (const auto& [copy, footprints, buffer] : staged_) {
    ID3D12Resource* const resource = HandleOf(*copy.resource);
    barrier == Barrier::kLeast&& last != resource ? AliasingBarrier(*list_, last, resource)
                                                  : AliasingBarrier(*list_, nullptr, nullptr);
    enter(resource, StateFor(copy));
    copy.writes ? footprints.CopyIn(*list_, resource, buffer.get())
                : footprints.CopyOut(*list_, resource, buffer.get());
    if (!keeps_state(copy)) enter(resource, kCommon);
    last = resource;
  }
  for (const Staged& each : staged_) enter(HandleOf(*each.copy.resource), kCommon);
}

void CopyList::Download() const {
  for (const auto& [copy, footprints, buffer] : staged_) {
    if (!copy.writes) footprints.Download(device_, buffer.get(), copy.data);
  }
}

}  // namespace tilecheck::d3d12
