#pragma once

#include <cstring>
#include <memory>
#include <string_view>

#include "backends/d3d12/headers.h"
#include "backends/device.h"
#include "backends/junk.h"

// Small tools for calling Direct3D 12.
namespace tilecheck::d3d12 {

struct Releaser {
  void operator()(IUnknown* object) const { object->Release(); }
};
template <typename Interface>
using Com = std::unique_ptr<Interface, Releaser>;

// Passes a Com as the `void**` of one call, and fills it when the statement ends.
template <typename Interface>
class Out {
 public:
  explicit Out(Com<Interface>& owner) : owner_(owner) {}
  Out(const Out&) = delete;
  Out& operator=(const Out&) = delete;
  ~Out() { owner_.reset(static_cast<Interface*>(object_)); }
  operator void**() { return &object_; }  // NOLINT(*-explicit-*): stands in for the argument.

 private:
  Com<Interface>& owner_;
  void* object_ = nullptr;
};

// "E_INVALIDARG", or the number.
[[nodiscard]] std::string ResultName(HRESULT result);
// Throws the matching failure of errors.h unless the call succeeded.
void Check(ID3D12Device& device, HRESULT result, std::string_view call);
// The same for a call that creates a tiled resource or a heap, where a failure is a refusal.
void CheckCreated(ID3D12Device& device, HRESULT result, std::string_view call);

[[nodiscard]] DXGI_FORMAT FormatOf(const Format& format);
[[nodiscard]] inline UINT SubresourceOf(const ResourceDesc& desc, uint32_t slice, uint32_t mip) {
  return slice * desc.mips + mip;
}
[[nodiscard]] D3D12_RESOURCE_DESC Describe12(const ResourceDesc& desc);

template <typename Data>
[[nodiscard]] bool Ask(ID3D12Device& device, D3D12_FEATURE feature, Data& data) {
  return SUCCEEDED(device.CheckFeatureSupport(feature, &data, sizeof data));
}

struct Reserved final : Resource {
  explicit Reserved(const ResourceDesc& desc) : Resource(desc) {}
  Com<ID3D12Resource> handle;
};
[[nodiscard]] inline ID3D12Resource* HandleOf(Resource& resource) {
  return static_cast<Reserved&>(resource).handle.get();
}

}  // namespace tilecheck::d3d12
