#pragma once

#include "backends/device.h"

namespace tilecheck::emulator {

// The queues work through the other parts of `device`, which may be one that wraps the emulator.
void AddQueuePart(Parts& parts, Device& device, bool like_vulkan);

}  // namespace tilecheck::emulator
