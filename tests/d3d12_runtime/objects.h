#pragma once

#include <bit>
#include <functional>
#include <set>

#include "tests/d3d12_runtime/com.h"
#include "tests/d3d12_runtime/shader_reader.h"

namespace fake {

struct Heap : Object<Heap, ID3D12Heap> {
  explicit Heap(const D3D12_HEAP_DESC& described);
  static void Fill(Table& /*table*/) {}

  D3D12_HEAP_DESC desc;
  std::shared_ptr<tilecheck::Heap> memory;
};

[[nodiscard]] const tilecheck::Format* FormatOf(DXGI_FORMAT format);

class Resource : public Object<Resource, ID3D12Resource> {
 public:
  // With no heap type it is reserved.
  Resource(const D3D12_RESOURCE_DESC& described, D3D12_RESOURCE_STATES initial,
           std::optional<D3D12_HEAP_TYPE> heap);
  Resource(const D3D12_RESOURCE_DESC& described, D3D12_RESOURCE_STATES initial, const Heap& place);
  static void Fill(Table& table);

  HRESULT Map(UINT subresource, const D3D12_RANGE* range, void** data);
  void Unmap(UINT subresource, const D3D12_RANGE* written);

  [[nodiscard]] const tilecheck::ResourceDesc& desc() const { return desc_; }
  [[nodiscard]] tilecheck::Device& device() const {
    return is_reserved_ ? *Global().tiled : *Global().ordinary;
  }
  [[nodiscard]] tilecheck::Resource& emulated() const { return *emulated_; }
  [[nodiscard]] tilecheck::Box Whole(UINT subresource) const;
  [[nodiscard]] tilecheck::TileRegion RegionOf(const D3D12_TILED_RESOURCE_COORDINATE& start,
                                               const D3D12_TILE_REGION_SIZE& size) const;

  void NoteMapping(const Heap& heap);
  void Transition(D3D12_RESOURCE_STATES from, D3D12_RESOURCE_STATES to);
  // Checks the state, and the barrier against aliases.
  void Use(D3D12_RESOURCE_STATES needed);
  // Ends a promotion that no transition has followed.
  void Decay();
  // After a target is mapped or activated, a clear or a copy must fill a subresource before any other use.
  void Activate() { cleared_.clear(); }
  void NoteFill(const tilecheck::Box& box);
  void DemandInitialised(const tilecheck::Box& box) const;
  // A staging buffer's bytes.
  [[nodiscard]] std::span<std::byte> Bytes(size_t offset, size_t count);
  [[nodiscard]] bool IsStaging() const { return !bytes_.empty(); }

 private:
  tilecheck::ResourceDesc desc_;
  bool is_reserved_;
  bool is_placed_ = false;
  bool is_readback_ = false;
  bool is_promoted_ = false;
  D3D12_RESOURCE_STATES state_;
  std::vector<std::byte> bytes_;
  std::vector<std::byte> unshared_;  // What the host sees of a device that moves no data.
  int maps_ = 0;
  std::unique_ptr<tilecheck::Resource> emulated_;
  std::vector<std::weak_ptr<tilecheck::Heap>> heaps_;  // Only for a fault.
  std::set<std::pair<uint32_t, uint32_t>> cleared_;
};

[[nodiscard]] inline Resource& Of(ID3D12Resource* resource) { return *static_cast<Resource*>(resource); }

// What a descriptor handle points at.
struct View {
  Resource* resource = nullptr;
  tilecheck::Box box;
  D3D12_DESCRIPTOR_HEAP_TYPE type{};
  bool shader_visible = false;
  // The rest is for shaders.
  bool writable = false;
  Shape shape{};
  const tilecheck::Format* format = nullptr;
  uint32_t stride = 0;
  float least_level = 0;
  bool swizzled = false;
  std::optional<D3D12_FILTER> filter;  // Of a sampler.
};

struct DescriptorHeap : Object<DescriptorHeap, ID3D12DescriptorHeap> {
  explicit DescriptorHeap(const D3D12_DESCRIPTOR_HEAP_DESC& desc)
      : views(desc.NumDescriptors, {nullptr, {}, desc.Type, desc.Flags != 0}) {}
  static void Fill(Table& table) {
    METHOD(DescriptorHeap, GetCPUDescriptorHandleForHeapStart);
    METHOD(DescriptorHeap, GetGPUDescriptorHandleForHeapStart);
  }
  D3D12_CPU_DESCRIPTOR_HANDLE GetCPUDescriptorHandleForHeapStart() {
    return {reinterpret_cast<SIZE_T>(views.data())};
  }
  D3D12_GPU_DESCRIPTOR_HANDLE GetGPUDescriptorHandleForHeapStart() {
    return {reinterpret_cast<UINT64>(views.data())};
  }

  std::vector<View> views;
};

struct QueryHeap : Object<QueryHeap, ID3D12QueryHeap> {
  explicit QueryHeap(UINT count) : stages(count) {}
  static void Fill(Table& /*table*/) {}

  enum class Stage { kUnused, kBegun, kEnded };
  std::vector<Stage> stages;
};

[[nodiscard]] inline View& ViewAt(UINT64 handle) { return *std::bit_cast<View*>(handle); }

HRESULT CreateCommandList(D3D12_COMMAND_LIST_TYPE type, void** out);
// No command takes effect before a queue runs its list.
struct Recorded {
  std::vector<std::function<void()>> commands;
  std::set<const Resource*> transitions;
  bool has_shaders = false;
  size_t submissions = 0;
};
[[nodiscard]] std::shared_ptr<const Recorded> Submit(ID3D12CommandList* list, D3D12_COMMAND_LIST_TYPE queue);
HRESULT CreateDevice(const std::string& emulated, bool debugs, void** out);
HRESULT CreateDebug(void** out);
HRESULT CreateInfoQueue(void** out);
[[nodiscard]] bool IsGoneForGood();
// Whether TILECHECK_FAKE_FAULT names it.
[[nodiscard]] bool HasFault(std::string_view name);
HRESULT CreateQueue(D3D12_COMMAND_LIST_TYPE type, void** out);
HRESULT CreateFence(void** out);
// With TILECHECK_FAKE_OVER_VULKAN set, the interface by which vkd3d-proton gives its Vulkan handles.
HRESULT QueryVulkanHandles(REFIID id, void** out);

}  // namespace fake
