#pragma once

#include "backends/backend.h"
#include "backends/d3d12/api.h"
#include "backends/dxgi/library.h"

namespace tilecheck::d3d12 {

using dxgi::Adapter;

// The library that exports D3D12CreateDevice. Every failure is a NoDevice that names its cause.
class Runtime {
 public:
  explicit Runtime(const DeviceOptions& options);

  // WARP first, where there is one.
  [[nodiscard]] std::vector<Adapter> Adapters() { return library_.Adapters(); }
  [[nodiscard]] Com<ID3D12Device> CreateDevice(const Adapter& adapter) const;
  // Of the core that runs the devices, and so known only once there is one. Empty if it has none.
  [[nodiscard]] std::string Version() const;
  // Null if the library has none.
  [[nodiscard]] PFN_D3D12_SERIALIZE_ROOT_SIGNATURE RootSignatureSerializer() const {
    return library_.Find<PFN_D3D12_SERIALIZE_ROOT_SIGNATURE>("D3D12SerializeRootSignature");
  }

 private:
  void EnableDebugLayer() const;

  dxgi::Library library_;
  Com<ID3D12DeviceFactory> factory_;  // Null without an Agility SDK.
};

}  // namespace tilecheck::d3d12
