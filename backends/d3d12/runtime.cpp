#include "backends/d3d12/runtime.h"

#include <fmt/format.h>

#include "support/files.h"
#include "support/text.h"

namespace tilecheck::d3d12 {
namespace {

std::vector<std::string> Candidates(const std::string& named) {
  // A bare name is a file here if there is one, and otherwise the system's loader looks for it.
  if (!named.empty()) {
    return {named.find_first_of("/\\") == std::string::npos && FileExists(named) ? "./" + named : named};
  }
#ifdef _WIN32
  return {"d3d12.dll"};
#else
  return {"libvkd3d-proton-d3d12.so", "libd3d12.so", "/usr/lib/wsl/lib/libd3d12.so"};
#endif
}

std::string FileNameOf(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

#ifdef _WIN32
// The ids of the Microsoft Basic Render Driver, as DXGI's overview gives them.
bool IsWarp(const DXGI_ADAPTER_DESC1& desc) { return desc.VendorId == 0x1414 && desc.DeviceId == 0x8c; }

Adapter Inspect(Com<IDXGIAdapter1> adapter, const DXGI_ADAPTER_DESC1& desc) {
  // This is the documented way to a user-mode driver's version.
  LARGE_INTEGER version{};
  const bool known = SUCCEEDED(adapter->CheckInterfaceSupport(IID_IDXGIDevice, &version));
  const auto part = [&](int index) {
    return static_cast<uint64_t>(version.QuadPart) >> (48 - 16 * index) & 0xffff;
  };
  const std::string driver =
      known ? fmt::format("driver {}.{}.{}.{}", part(0), part(1), part(2), part(3)) : "unknown driver";
  return {Com<IUnknown>(adapter.release()), os::Narrow(desc.Description), driver};
}
#endif

}  // namespace

Runtime::Runtime(const DeviceOptions& options) {
  std::vector<std::string> failures;
  for (const std::string& path : Candidates(options.d3d12_library)) {
    try {
      libraries_.emplace_back(path);
      path_ = path;
      break;
    } catch (const std::runtime_error& error) {
      failures.emplace_back(error.what());
    }
  }
  if (libraries_.empty()) {
    throw NoDevice(fmt::format("cannot load a Direct3D 12 runtime{}: {}",
                               options.d3d12_library.empty() ? " (name one with --d3d12-library)" : "",
                               Join(failures, "; ")));
  }
  if (libraries_.front().Find<PFN_D3D12_CREATE_DEVICE>("D3D12CreateDevice") == nullptr) {
    throw NoDevice(
        fmt::format("{} is not a Direct3D 12 runtime: it does not export D3D12CreateDevice", path_));
  }
  if (options.validate) EnableDebugLayer();
}

void Runtime::EnableDebugLayer() const {
  const auto get_interface = libraries_.front().Find<PFN_D3D12_GET_DEBUG_INTERFACE>("D3D12GetDebugInterface");
  Com<ID3D12Debug> debug;
  const HRESULT result = get_interface != nullptr ? get_interface(IID_ID3D12Debug, Out(debug)) : E_NOTIMPL;
  if (FAILED(result)) {
    throw NoDevice(fmt::format("--validate needs the debug layer, but D3D12GetDebugInterface gave {}",
                               ResultName(result)));
  }
  debug->EnableDebugLayer();
}

#ifdef _WIN32
std::vector<Adapter> Runtime::Adapters() {
  Com<IDXGIFactory4> factory;
  try {
    const auto create =
        libraries_.emplace_back("dxgi.dll").Find<decltype(&CreateDXGIFactory1)>("CreateDXGIFactory1");
    const HRESULT result = create != nullptr ? create(IID_IDXGIFactory4, Out(factory)) : E_NOTIMPL;
    if (FAILED(result)) throw std::runtime_error("CreateDXGIFactory1 gave " + ResultName(result));
  } catch (const std::runtime_error& error) {
    throw NoDevice(fmt::format("cannot list the adapters: {}", error.what()));
  }

  std::vector<Adapter> adapters;
  // Another DXGI than Microsoft's may answer with any adapter, which the list below then has.
  Com<IDXGIAdapter1> warp;
  DXGI_ADAPTER_DESC1 desc{};
  const HRESULT found = factory->EnumWarpAdapter(IID_IDXGIAdapter1, Out(warp));
  const bool has_warp = SUCCEEDED(found) && SUCCEEDED(warp->GetDesc1(&desc)) && IsWarp(desc);
  if (has_warp) {
    // The loader looks beside the executable first, and the runtime then finds this copy loaded.
    std::string version = "of unknown version";
    try {
      version = libraries_.emplace_back("d3d10warp.dll").Version();
    } catch (const std::runtime_error&) {
      // Creating the device will say whether WARP works without it.
    }
    adapters.push_back({Com<IUnknown>(warp.release()), "WARP", "d3d10warp.dll " + version});
  }
  IDXGIAdapter1* next = nullptr;
  for (UINT i = 0; SUCCEEDED(factory->EnumAdapters1(i, &next)); ++i) {
    Com<IDXGIAdapter1> adapter(next);
    if (FAILED(adapter->GetDesc1(&desc)) || (has_warp && IsWarp(desc))) continue;
    adapters.push_back(Inspect(std::move(adapter), desc));
  }
  return adapters;
}
#else
std::vector<Adapter> Runtime::Adapters() {
  std::vector<Adapter> adapters;
  adapters.push_back({nullptr, "default adapter", FileNameOf(path_)});
  return adapters;
}
#endif

Com<ID3D12Device> Runtime::CreateDevice(const Adapter& adapter) const {
  Com<ID3D12Device> device;
  const HRESULT result = libraries_.front().Find<PFN_D3D12_CREATE_DEVICE>("D3D12CreateDevice")(
      adapter.handle.get(), D3D_FEATURE_LEVEL_11_0, IID_ID3D12Device, Out(device));
  if (FAILED(result) || !device) {
    throw NoDevice(fmt::format("D3D12CreateDevice of {} gave {} for '{}'", FileNameOf(path_),
                               ResultName(result), adapter.name));
  }
  return device;
}

}  // namespace tilecheck::d3d12
