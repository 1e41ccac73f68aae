#include "backends/dxgi/library.h"

#include <fmt/format.h>

#ifdef _WIN32
#include <dxgi1_4.h>
#endif

#include "backends/backend.h"
#include "backends/dxgi/com.h"
#include "support/files.h"
#include "support/text.h"

namespace tilecheck::dxgi {
namespace {

// A bare name is a file here if there is one, and otherwise the system's loader looks for it.
std::string PathOf(const std::string& named) {
  return named.find_first_of("/\\") == std::string::npos && FileExists(named) ? "./" + named : named;
}

#ifdef _WIN32
// The ids of the Microsoft Basic Render Driver, as DXGI's overview gives them.
bool IsWarp(const DXGI_ADAPTER_DESC1& desc) { return desc.VendorId == 0x1414 && desc.DeviceId == 0x8c; }

Adapter Inspect(Com<IDXGIAdapter1> adapter, const DXGI_ADAPTER_DESC1& desc) {
  // This is the documented way to a user-mode driver's version.
  LARGE_INTEGER version{};
  const bool known = SUCCEEDED(adapter->CheckInterfaceSupport(__uuidof(IDXGIDevice), &version));
  const auto part = [&](int index) {
    return static_cast<uint64_t>(version.QuadPart) >> (48 - 16 * index) & 0xffff;
  };
  const std::string driver =
      known ? fmt::format("driver {}.{}.{}.{}", part(0), part(1), part(2), part(3)) : "unknown driver";
  return {Com<IUnknown>(adapter.release()), os::Narrow(desc.Description), driver};
}
#endif

}  // namespace

std::string NameAndVersion(const os::SharedLibrary& library) {
  const std::string path = library.Path();
  const std::string version = library.Version();
  return path.substr(path.find_last_of("/\\") + 1) + (version.empty() ? "" : " " + version);
}

std::string Library::Version() const {
  return libraries_.front().Version().empty() ? "" : NameAndVersion(libraries_.front());
}

Library::Library(int version, const std::string& named, const std::vector<std::string>& usual) {
  std::vector<std::string> failures;
  for (const std::string& path : named.empty() ? usual : std::vector{PathOf(named)}) {
    try {
      libraries_.emplace_back(path);
      path_ = path;
      break;
    } catch (const std::runtime_error& error) {
      failures.emplace_back(error.what());
    }
  }
  if (libraries_.empty()) {
    throw NoDevice(fmt::format("cannot load a Direct3D {} runtime{}: {}", version,
                               named.empty() ? fmt::format(" (name one with --d3d{}-library)", version) : "",
                               Join(failures, "; ")));
  }
  const std::string entry = fmt::format("D3D{}CreateDevice", version);
  if (Find<void (*)()>(entry.c_str()) == nullptr) {
    throw NoDevice(
        fmt::format("{} is not a Direct3D {} runtime: it does not export {}", path_, version, entry));
  }
}

#ifdef _WIN32
std::vector<Adapter> Library::Adapters() {
  Com<IDXGIFactory4> factory;
  try {
    const auto create =
        libraries_.emplace_back("dxgi.dll").Find<decltype(&CreateDXGIFactory1)>("CreateDXGIFactory1");
    const HRESULT result = create != nullptr ? create(__uuidof(IDXGIFactory4), Out(factory)) : E_NOTIMPL;
    if (FAILED(result)) throw std::runtime_error("CreateDXGIFactory1 gave " + ResultName(result));
  } catch (const std::runtime_error& error) {
    throw NoDevice(fmt::format("cannot list the adapters: {}", error.what()));
  }

  std::vector<Adapter> adapters;
  // Another DXGI than Microsoft's may answer with any adapter, which the list below then has.
  Com<IDXGIAdapter1> warp;
  DXGI_ADAPTER_DESC1 desc{};
  const HRESULT found = factory->EnumWarpAdapter(__uuidof(IDXGIAdapter1), Out(warp));
  const bool has_warp = SUCCEEDED(found) && SUCCEEDED(warp->GetDesc1(&desc)) && IsWarp(desc);
  if (has_warp) {
    // The loader looks beside the executable first, and the runtime then finds this copy loaded.
    std::string version = "of unknown version";
    try {
      version = libraries_.emplace_back("d3d10warp.dll").Version();
    } catch (const std::runtime_error&) {
      // Creating the device will say whether WARP works without it.
    }
    adapters.push_back({Com<IUnknown>(warp.release()), "WARP", "d3d10warp.dll " + version, true});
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
// NOLINTNEXTLINE(*-function-const): on Windows it loads DXGI.
std::vector<Adapter> Library::Adapters() { return {{nullptr, "default adapter", FileName()}}; }
#endif

std::vector<DeviceInfo> InfosOf(int version, const std::vector<Adapter>& adapters,
                                const Inspection& inspect) {
  std::vector<DeviceInfo> devices;
  for (const Adapter& adapter : adapters) {
    try {
      devices.push_back(inspect(adapter));
    } catch (const NoDevice& error) {
      devices.push_back(
          {adapter.name, adapter.driver, {}, fmt::format("Direct3D {}: {}", version, error.what())});
    }
  }
  return devices;
}

const Adapter& ChooseAdapter(int version, const std::vector<Adapter>& adapters, const std::string& wanted,
                             const Inspection& inspect) {
  std::vector<DeviceInfo> names;
  names.reserve(adapters.size());
  for (const Adapter& adapter : adapters) names.push_back({adapter.name, adapter.driver, {}, ""});
  try {
    return adapters[ChooseDevice(names, wanted)];
  } catch (const NoDevice&) {
    return adapters[ChooseDevice(InfosOf(version, adapters, inspect), wanted)];
  }
}

}  // namespace tilecheck::dxgi
