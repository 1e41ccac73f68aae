// The backend of a build that found no Direct3D 11 headers.
#include "backends/backend.h"

namespace tilecheck {
namespace {

[[noreturn]] void Refuse() {
  throw NoDevice(
      "this build has no Direct3D 11: install DXVK's native headers, or name their folder with "
      "-DTILECHECK_DXVK_INCLUDE_DIR, and build again");
}

}  // namespace

Backend D3d11Backend() {
  return {"d3d11", "direct3d", [](const DeviceOptions&) -> std::vector<DeviceInfo> { Refuse(); },
          [](const DeviceOptions&) -> std::unique_ptr<Device> { Refuse(); }};
}

}  // namespace tilecheck
