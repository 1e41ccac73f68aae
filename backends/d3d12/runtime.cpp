#include "backends/d3d12/runtime.h"

#include <fmt/format.h>

namespace tilecheck::d3d12 {
namespace {

std::vector<std::string> UsualLibraries() {
#ifdef _WIN32
  return {"d3d12.dll"};
#else
  return {"libvkd3d-proton-d3d12.so", "libd3d12.so", "/usr/lib/wsl/lib/libd3d12.so"};
#endif
}

}  // namespace

Runtime::Runtime(const DeviceOptions& options) : library_(12, options.d3d12_library, UsualLibraries()) {
  if (options.validate) EnableDebugLayer();
}

void Runtime::EnableDebugLayer() const {
  const auto get_interface = library_.Find<PFN_D3D12_GET_DEBUG_INTERFACE>("D3D12GetDebugInterface");
  Com<ID3D12Debug> debug;
  const HRESULT result = get_interface != nullptr ? get_interface(IID_ID3D12Debug, Out(debug)) : E_NOTIMPL;
  if (FAILED(result)) {
    throw NoDevice(fmt::format("--validate needs the debug layer, but D3D12GetDebugInterface gave {}",
                               ResultName(result)));
  }
  debug->EnableDebugLayer();
}

Com<ID3D12Device> Runtime::CreateDevice(const Adapter& adapter) const {
  Com<ID3D12Device> device;
  const HRESULT result = library_.Find<PFN_D3D12_CREATE_DEVICE>("D3D12CreateDevice")(
      adapter.handle.get(), D3D_FEATURE_LEVEL_11_0, IID_ID3D12Device, Out(device));
  if (FAILED(result) || !device) {
    throw NoDevice(fmt::format("D3D12CreateDevice of {} gave {} for '{}'", library_.FileName(),
                               ResultName(result), adapter.name));
  }
  return device;
}

}  // namespace tilecheck::d3d12
