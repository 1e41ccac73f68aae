#include "backends/parts/shader.h"
#include "tests/bench/parts.h"

namespace tilecheck::bench {
namespace {

class Shaders final : public ShaderPart {
 public:
  explicit Shaders(Tape tape) : tape_(tape) {}

  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    std::vector<float> values = tape_.real.Get<ShaderPart>().Filter(resource, probes);
    tape_.Note(resource, [kept = Kept(probes)](Stage& stage, Resource& own) {
      static_cast<void>(stage.device.Get<ShaderPart>().Filter(own, kept));
    });
    return values;
  }

  std::vector<bool> Residency(Resource& resource, Route route, std::span<const Probe> probes) override {
    std::vector<bool> resident = tape_.real.Get<ShaderPart>().Residency(resource, route, probes);
    tape_.Note(resource, [route, kept = Kept(probes)](Stage& stage, Resource& own) {
      static_cast<void>(stage.device.Get<ShaderPart>().Residency(own, route, kept));
    });
    return resident;
  }

 private:
  Tape tape_;
};

}  // namespace

void AddShaderPart(Parts& parts, Tape tape) { parts.Add<ShaderPart, Shaders>(tape); }

}  // namespace tilecheck::bench
