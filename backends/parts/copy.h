#pragma once

#include "backends/device.h"

namespace tilecheck {

// The copies that no Route covers. Each throws Unsupported where the API lacks it.
class CopyPart : public Part {
 public:
  static constexpr std::string_view kMissing = "the backend has no copies between resources of a case";

  // Between two textures of one format, or two buffers, tiled or not. The boxes are of one size.
  virtual void Copy(Resource& to, const Box& to_box, Resource& from, const Box& from_box) = 0;
  // The same for textures, but it scales, with the nearest texel.
  virtual void Blit(Resource& to, const Box& to_box, Resource& from, const Box& from_box) = 0;
  // Data that travels in the command itself: whole words, and at most 65536 bytes.
  virtual void Update(Resource& buffer, uint32_t offset, std::span<const std::byte> data) = 0;
};

}  // namespace tilecheck
