#pragma once

#include <functional>

namespace tilecheck::vulkan {

// Runs one of volk's loaders, and puts a CallMark around each function that it loaded.
void LoadMarkedCalls(const std::function<void()>& load);

}  // namespace tilecheck::vulkan
