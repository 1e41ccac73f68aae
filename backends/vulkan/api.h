#pragma once

#include <volk.h>

#include <cstring>
#include <string_view>
#include <utility>

#include "backends/device.h"
#include "backends/junk.h"

// Small tools for calling Vulkan.
namespace tilecheck::vulkan {

// Throws the matching failure of errors.h unless the call succeeded.
void Check(VkResult result, std::string_view call);
// The same for a call that creates a tiled resource or a heap, where a failure is a refusal.
void CheckCreated(VkResult result, std::string_view call);

[[nodiscard]] VkFormat FormatOf(const Format& format);
// How many texels of the image one texel of these aspects stands for. Copies and binds count a plane's own.
[[nodiscard]] Vec3 Subsampling(const Format& format, VkImageAspectFlags aspects);
[[nodiscard]] Vec3 InPlaneTexels(const Format& format, VkImageAspectFlags aspects, const Vec3& texels);
// What stands for the whole image in a barrier.
[[nodiscard]] inline VkImageAspectFlags WholeAspects(const Format& format) {
  return format.Planes() > 1 ? kColorBit : AllAspects(format);
}
[[nodiscard]] inline VkExtent3D ExtentOf(const Vec3& size) { return {size[0], size[1], size[2]}; }
[[nodiscard]] inline VkOffset3D OffsetOf(const Vec3& origin) {
  return {static_cast<int32_t>(origin[0]), static_cast<int32_t>(origin[1]), static_cast<int32_t>(origin[2])};
}

template <typename Container>
[[nodiscard]] uint32_t Count(const Container& items) {
  return static_cast<uint32_t>(items.size());
}

using tilecheck::Junk;
template <typename Output>
[[nodiscard]] Output Junk(VkStructureType type) {
  auto output = Junk<Output>();
  output.sType = type;
  output.pNext = nullptr;
  return output;
}

// Owns a child of a VkDevice.
template <typename Handle>
class Owned {
 public:
  using Destroy = void(VKAPI_PTR*)(VkDevice, Handle, const VkAllocationCallbacks*);

  Owned() = default;
  Owned(VkDevice device, Handle handle, Destroy destroy)
      : device_(device), handle_(handle), destroy_(destroy) {}
  Owned(Owned&& other) noexcept { *this = std::move(other); }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(handle_, other.handle_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~Owned() {
    if (handle_ != VK_NULL_HANDLE) destroy_(device_, handle_, nullptr);
  }

  [[nodiscard]] Handle get() const { return handle_; }
  [[nodiscard]] const Handle* address() const { return &handle_; }

 private:
  VkDevice device_ = VK_NULL_HANDLE;
  Handle handle_ = VK_NULL_HANDLE;
  Destroy destroy_ = nullptr;
};

template <typename Handle, typename Info>
[[nodiscard]] Owned<Handle> Create(VkDevice device,
                                   VkResult(VKAPI_PTR* create)(VkDevice, const Info*,
                                                               const VkAllocationCallbacks*, Handle*),
                                   typename Owned<Handle>::Destroy destroy, const Info& info,
                                   std::string_view call) {
  Handle handle = VK_NULL_HANDLE;
  CheckCreated(create(device, &info, nullptr, &handle), call);
  return {device, handle, destroy};
}

// TILECHECK_CREATE(device, Fence, info) is vkCreateFence, owned.
#define TILECHECK_CREATE(device, Type, info) \
  Create(device, vkCreate##Type, vkDestroy##Type, info, "vkCreate" #Type)

}  // namespace tilecheck::vulkan
