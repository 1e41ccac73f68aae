#pragma once

#include "backends/backend.h"
#include "backends/d3d11/gpu.h"
#include "backends/dxgi/library.h"

namespace tilecheck::d3d11 {

// The library that exports D3D11CreateDevice. Every failure is a NoDevice that names its cause.
class Runtime {
 public:
  explicit Runtime(const DeviceOptions& options);

  [[nodiscard]] std::vector<dxgi::Adapter> Adapters() { return library_.Adapters(); }
  [[nodiscard]] Gpu Open(const dxgi::Adapter& adapter) const;
  [[nodiscard]] DeviceInfo InfoOf(const dxgi::Adapter& adapter, const Gpu& gpu) const;

 private:
  dxgi::Library library_;
  bool validates_;
};

}  // namespace tilecheck::d3d11
