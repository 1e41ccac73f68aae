#pragma once

#include <memory>

#include "backends/device.h"
#include "backends/emulator/vendor.h"

namespace tilecheck::emulator {

[[nodiscard]] DeviceInfo InfoOf(const Vendor& vendor);
// A Direct3D device of the vendor's tier that is strict about undefined behaviour.
[[nodiscard]] std::unique_ptr<Device> Open(const Vendor& vendor);

}  // namespace tilecheck::emulator
