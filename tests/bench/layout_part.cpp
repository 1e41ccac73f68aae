#include "backends/parts/layout.h"
#include "tests/bench/parts.h"

namespace tilecheck::bench {
namespace {

class Layouts final : public LayoutPart {
 public:
  explicit Layouts(Tape tape) : tape_(tape) {}

  Support QuerySupport(const ResourceDesc& desc) override {
    tape_.calls.emplace_back(
        [desc](Stage& stage) { static_cast<void>(stage.device.Get<LayoutPart>().QuerySupport(desc)); });
    return tape_.real.Get<LayoutPart>().QuerySupport(desc);
  }

  Tiling QueryTiling(Resource& resource) override {
    return tape_.real.Get<LayoutPart>().QueryTiling(resource);
  }

  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    tape_.Note(resource, [](Stage& stage, Resource& own) {
      static_cast<void>(stage.device.Get<LayoutPart>().QueryTilingOtherWays(own));
    });
    return tape_.real.Get<LayoutPart>().QueryTilingOtherWays(resource);
  }

 private:
  Tape tape_;
};

}  // namespace

void AddLayoutPart(Parts& parts, Tape tape) { parts.Add<LayoutPart, Layouts>(tape); }

}  // namespace tilecheck::bench
