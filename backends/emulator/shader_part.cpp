#include <algorithm>
#include <cmath>

#include "backends/emulator/parts.h"
#include "backends/parts/shader.h"

namespace tilecheck::emulator {
namespace {

class Shaders final : public ShaderPart {
 public:
  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    if (resource.desc().format->numeric == Numeric::kOpaque) {
      throw Unsupported("the emulator cannot decode the format");
    }
    std::vector<float> values;
    for (const Probe& probe : probes) {
      const Vec3 size = resource.desc().MipSize(probe.mip);
      float sum = 0;
      for (uint32_t corner = 0; corner < 4; ++corner) {
        Box box{probe.slice, probe.mip, {}, {1, 1, 1}};
        float weight = 1;
        for (size_t axis = 0; axis < 2; ++axis) {
          const float index = std::floor(probe.at[axis] - 0.5F) + static_cast<float>(corner >> axis & 1);
          weight *= 1 - std::abs(probe.at[axis] - 0.5F - index);
          box.origin[axis] = std::min(static_cast<uint32_t>(std::max(index, 0.0F)), size[axis] - 1);
        }
        Texel texel{};
        Memory(resource).Load(box, texel.data(), box.size);
        sum += weight * ChannelsAsFloat(*resource.desc().format, texel)[0];
      }
      values.push_back(sum);
    }
    return values;
  }

  std::vector<bool> Residency(Resource& resource, Route /*route*/, std::span<const Probe> probes) override {
    std::vector<bool> mapped;
    for (const Probe& probe : probes) mapped.push_back(Memory(resource).IsMapped(probe));
    return mapped;
  }
};

}  // namespace

void AddShaderPart(Parts& parts) { parts.Add<ShaderPart, Shaders>(); }

}  // namespace tilecheck::emulator
