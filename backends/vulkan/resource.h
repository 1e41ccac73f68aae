#pragma once

#include "backends/vulkan/query.h"

namespace tilecheck::vulkan {

struct Memory final : Heap {
  Owned<VkDeviceMemory> handle;
};

// A sparse buffer or image, and its binds.
class SparseResource final : public Resource {
 public:
  SparseResource(Gpu& gpu, const ResourceDesc& desc);

  // Null for the kind that it is not.
  [[nodiscard]] VkBuffer buffer() const { return buffer_.get(); }
  [[nodiscard]] VkImage image() const { return image_.get(); }
  [[nodiscard]] const Requirements& requirements() const { return requirements_; }

  // Binds an image's metadata and moves it to the general layout, once. This comes before its first bind of
  // data: leaving the undefined layout may destroy what an alias has written to the same memory.
  void Prepare();
  void Map(std::span<const Mapping> mappings);

  // All slices. For Route::kSampled all mips too, and otherwise the one given.
  [[nodiscard]] Owned<VkImageView> View(Route route, uint32_t mip) const;

 private:
  void BindMetadata();
  [[nodiscard]] const VkSparseImageMemoryRequirements& RecordOf(Aspect aspect) const;
  [[nodiscard]] VkSparseMemoryBind OpaqueBind(const Mapping& mapping) const;
  [[nodiscard]] VkSparseImageMemoryBind ImageBind(const Mapping& mapping) const;

  Gpu& gpu_;
  Owned<VkDeviceMemory> metadata_;
  Owned<VkBuffer> buffer_;
  Owned<VkImage> image_;
  Requirements requirements_;
  bool prepared_ = false;
};

[[nodiscard]] inline SparseResource& Sparse(Resource& resource) {
  return static_cast<SparseResource&>(resource);
}
[[nodiscard]] std::unique_ptr<Heap> CreateMemory(const Gpu& gpu, std::span<Resource* const> users,
                                                 uint64_t bytes);

}  // namespace tilecheck::vulkan
