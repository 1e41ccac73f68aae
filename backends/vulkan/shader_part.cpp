#include "backends/parts/shader.h"
#include "backends/vulkan/compute.h"
#include "backends/vulkan/parts.h"

namespace tilecheck::vulkan {
namespace {

class Shaders final : public ShaderPart {
 public:
  explicit Shaders(Compute& compute) : compute_(compute) {}

  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    return compute_.Filter(Ready(resource), probes);
  }

  std::vector<bool> Residency(Resource& resource, Route route, std::span<const Probe> probes) override {
    return compute_.Residency(Ready(resource), route, probes);
  }

 private:
  Compute& compute_;
};

}  // namespace

void AddShaderPart(Parts& parts, Compute& compute) { parts.Add<ShaderPart, Shaders>(compute); }

}  // namespace tilecheck::vulkan
