#include "backends/parts/layout.h"
#include "tests/faulty/parts.h"

namespace tilecheck::faulty {
namespace {

class Layouts final : public LayoutPart {
 public:
  Layouts(const Fault& fault, Device& real) : fault_(fault), real_(real) {}

  Support QuerySupport(const ResourceDesc& desc) override {
    Support support = real_.Get<LayoutPart>().QuerySupport(desc);
    Apply(fault_.support, desc, support);
    return support;
  }

  Tiling QueryTiling(Resource& resource) override {
    Tiling tiling = real_.Get<LayoutPart>().QueryTiling(resource);
    Apply(fault_.tiling, resource.desc(), tiling);
    return tiling;
  }

  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    return {{"a second query", QueryTiling(resource)}};
  }

 private:
  const Fault& fault_;
  Device& real_;
};

}  // namespace

void AddLayoutPart(Parts& parts, const Fault& fault, Device& real) {
  parts.Add<LayoutPart, Layouts>(fault, real);
}

}  // namespace tilecheck::faulty
