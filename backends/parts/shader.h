#pragma once

#include "backends/device.h"

namespace tilecheck {

// What only a shader can observe.
class ShaderPart : public Part {
 public:
  static constexpr std::string_view kMissing = "this needs a shader, and the backend has none";

  // The red channel of a 2D texture under a bilinear filter.
  [[nodiscard]] virtual std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) = 0;
  // Whether a shader on the route is told that the texel is mapped.
  [[nodiscard]] virtual std::vector<bool> Residency(Resource& resource, Route route,
                                                    std::span<const Probe> probes) = 0;
};

}  // namespace tilecheck
