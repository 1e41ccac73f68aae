#pragma once

#include "backends/d3d12/api.h"

namespace tilecheck::d3d12 {

// A descriptor heap.
class Descriptors {
 public:
  Descriptors(ID3D12Device& device, D3D12_DESCRIPTOR_HEAP_TYPE type, bool shader_visible, size_t count);

  [[nodiscard]] ID3D12DescriptorHeap* heap() const { return heap_.get(); }
  [[nodiscard]] size_t count() const { return count_; }
  [[nodiscard]] D3D12_CPU_DESCRIPTOR_HANDLE Cpu(size_t index) const;
  [[nodiscard]] D3D12_GPU_DESCRIPTOR_HANDLE Gpu(size_t index) const;

 private:
  Com<ID3D12DescriptorHeap> heap_;
  size_t count_;
  UINT step_;
};

}  // namespace tilecheck::d3d12
