#include "backends/d3d12/descriptors.h"

namespace tilecheck::d3d12 {
namespace {

// The places of GetCPUDescriptorHandleForHeapStart and GetGPUDescriptorHandleForHeapStart among the methods.
constexpr size_t kCpuStartSlot = 9;
constexpr size_t kGpuStartSlot = 10;

// Runtimes disagree on how a method returns a structure. Windows and vkd3d-proton fill a hidden argument and
// return its address; WSL returns the value. This call suits both.
UINT64 StartOf(ID3D12DescriptorHeap* heap, size_t slot) {
  using Method = uintptr_t(STDMETHODCALLTYPE*)(ID3D12DescriptorHeap*, UINT64*);
  UINT64 filled = 0;
  const uintptr_t returned = (*reinterpret_cast<Method**>(heap))[slot](heap, &filled);
  return returned == reinterpret_cast<uintptr_t>(&filled) ? filled : returned;
}

}  // namespace

Descriptors::Descriptors(ID3D12Device& device, D3D12_DESCRIPTOR_HEAP_TYPE type, bool shader_visible,
                         size_t count)
    : count_(count), step_(device.GetDescriptorHandleIncrementSize(type)) {
  const D3D12_DESCRIPTOR_HEAP_DESC desc{
      type, static_cast<UINT>(count),
      shader_visible ? D3D12_DESCRIPTOR_HEAP_FLAG_SHADER_VISIBLE : D3D12_DESCRIPTOR_HEAP_FLAG_NONE, 0};
  Check(device, device.CreateDescriptorHeap(&desc, IID_ID3D12DescriptorHeap, Out(heap_)),
        "CreateDescriptorHeap");
}

D3D12_CPU_DESCRIPTOR_HANDLE Descriptors::Cpu(size_t index) const {
  return {static_cast<SIZE_T>(StartOf(heap(), kCpuStartSlot) + index * step_)};
}

D3D12_GPU_DESCRIPTOR_HANDLE Descriptors::Gpu(size_t index) const {
  return {StartOf(heap(), kGpuStartSlot) + index * step_};
}

}  // namespace tilecheck::d3d12
