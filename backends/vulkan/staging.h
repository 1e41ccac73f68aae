#pragma once

#include "backends/vulkan/gpu.h"

namespace tilecheck::vulkan {

// Lays boxes out in the staging buffer, each at an offset that copies and shaders accept.
class StagedBoxes {
 public:
  StagedBoxes(Gpu& gpu, const ResourceDesc& desc, std::span<const Box> boxes);
  // Side by side from `start`, in a buffer that the caller fills and reads.
  StagedBoxes(const ResourceDesc& desc, std::span<const Box> boxes, size_t start);

  [[nodiscard]] std::span<const Box> boxes() const { return boxes_; }
  [[nodiscard]] size_t offset(size_t box) const { return places_[box].offset; }

  void Upload(std::span<const std::byte> data);
  // Before a read, so that one that writes nothing cannot pass on what the last write left here.
  void Spoil();
  void Download(std::span<std::byte> data) const;

 private:
  struct Place {
    size_t offset;
    size_t bytes;
  };

  std::span<const Box> boxes_;
  std::vector<Place> places_;
  std::span<std::byte> memory_;
};

}  // namespace tilecheck::vulkan
