#include <algorithm>

#include "backends/parts/shader.h"
#include "tests/faulty/parts.h"

namespace tilecheck::faulty {
namespace {

class Shaders final : public ShaderPart {
 public:
  Shaders(const Fault& fault, Device& real) : fault_(fault), real_(real) {}

  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    std::vector<float> values = real_.Get<ShaderPart>().Filter(resource, probes);
    for (float& value : values) Apply(fault_.filtered, value);
    return values;
  }

  std::vector<bool> Residency(Resource& resource, Route route, std::span<const Probe> probes) override {
    std::vector<bool> resident = real_.Get<ShaderPart>().Residency(resource, route, probes);
    if (fault_.residency) {
      std::transform(resident.begin(), resident.end(), resident.begin(), fault_.residency);
    }
    return resident;
  }

 private:
  const Fault& fault_;
  Device& real_;
};

}  // namespace

void AddShaderPart(Parts& parts, const Fault& fault, Device& real) {
  parts.Add<ShaderPart, Shaders>(fault, real);
}

}  // namespace tilecheck::faulty
