#pragma once

#include "backends/d3d12/footprints.h"
#include "backends/d3d12/queue.h"
#include "backends/parts/queue.h"

namespace tilecheck::d3d12 {

// A batch's copies as a closed command list of one type, with staging buffers that nothing else uses.
class CopyList {
 public:
  CopyList(Queue& queue, D3D12_COMMAND_LIST_TYPE type, Batch& batch);

  [[nodiscard]] ID3D12CommandList* handle() const { return list_.get(); }
  // Gives the batch what its reads found.
  void Download() const;

 private:
  struct Staged {
    CopyCommand& copy;
    Footprints footprints;
    Com<ID3D12Resource> buffer;
  };

  [[nodiscard]] Staged Stage(const Queue& queue, CopyCommand& copy) const;
  void Record(Barrier barrier);

  ID3D12Device& device_;
  std::vector<Staged> staged_;
  Com<ID3D12CommandAllocator> allocator_;
  Com<ID3D12GraphicsCommandList> list_;
};

}  // namespace tilecheck::d3d12
