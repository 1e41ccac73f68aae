#pragma once

#include "backends/device.h"

namespace tilecheck {

// Data into and out of a resource, by every route.
class TransferPart : public Part {
 public:
  static constexpr std::string_view kMissing = "the backend cannot move data";

  virtual void Write(Resource& resource, Route route, std::span<const Box> boxes,
                     std::span<const std::byte> data) = 0;
  virtual void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) = 0;
  virtual void Read(Resource& resource, Route route, std::span<const Box> boxes,
                    std::span<std::byte> data) = 0;
};

}  // namespace tilecheck
