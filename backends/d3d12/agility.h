#pragma once

#include <string>

#include "backends/d3d12/api.h"
#include "backends/dxgi/library.h"

namespace tilecheck::d3d12 {

// A factory whose devices run on the Agility SDK in `folder`, or on the system's runtime if that is newer.
// This route needs neither developer mode nor exports from the program. Throws NoDevice.
[[nodiscard]] Com<ID3D12DeviceFactory> OpenAgilitySdk(const dxgi::Library& loader, const std::string& folder);

// Such as "D3D12Core.dll 1.619.1.0, SDK 619": the core that serves `factory`, or without one, the process.
// Empty if the runtime has no core of Microsoft's kind.
[[nodiscard]] std::string CoreVersion(ID3D12DeviceFactory* factory);

}  // namespace tilecheck::d3d12
