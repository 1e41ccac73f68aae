#pragma once

#include <functional>

namespace tilecheck::vulkan {

// Runs one of volk's loaders, and hooks each function that it loaded; see backends/calls/observer.h.
void LoadMarkedCalls(const std::function<void()>& load);

}  // namespace tilecheck::vulkan
