#pragma once

#include "backends/vulkan/gpu.h"

// A ResourceDesc in Vulkan's terms, and whether the device allows it.
namespace tilecheck::vulkan {

[[nodiscard]] VkImageCreateInfo ImageInfo(const Gpu& gpu, const ResourceDesc& desc);
[[nodiscard]] VkBufferCreateInfo BufferInfo(const Gpu& gpu, const ResourceDesc& desc);
[[nodiscard]] VkFormatFeatureFlags FeaturesOf(const Gpu& gpu, const ResourceDesc& desc);

// Whether the API and the device have the description's option, and such a format in such a shape.
[[nodiscard]] bool CanDescribe(const Gpu& gpu, const ResourceDesc& desc);
// The limits for images of that kind; nothing if there are none, or none with that sample count.
[[nodiscard]] std::optional<VkImageFormatProperties> LimitsFor(const Gpu& gpu, const VkImageCreateInfo& info);
// Invalid usage is undefined behaviour, not an error code, so this throws Unsupported before the driver sees
// it.
void RequireValid(const Gpu& gpu, const ResourceDesc& desc);

}  // namespace tilecheck::vulkan
