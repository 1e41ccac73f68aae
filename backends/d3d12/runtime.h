#pragma once

#include "backends/backend.h"
#include "backends/d3d12/api.h"
#include "support/os.h"

namespace tilecheck::d3d12 {

struct Adapter {
  Com<IUnknown> handle;  // Null for the runtime's default, where there is no DXGI to list them.
  std::string name;
  std::string driver;
};

// The library that exports D3D12CreateDevice. Every failure is a NoDevice that names its cause.
class Runtime {
 public:
  explicit Runtime(const DeviceOptions& options);

  // WARP first, where there is one.
  [[nodiscard]] std::vector<Adapter> Adapters();
  [[nodiscard]] Com<ID3D12Device> CreateDevice(const Adapter& adapter) const;

 private:
  void EnableDebugLayer() const;

  std::string path_;
  std::vector<os::SharedLibrary> libraries_;  // The runtime, then what listing its adapters took.
};

}  // namespace tilecheck::d3d12
