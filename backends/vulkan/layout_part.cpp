#include "backends/parts/layout.h"
#include "backends/vulkan/parts.h"
#include "backends/vulkan/query.h"
#include "backends/vulkan/resource.h"

namespace tilecheck::vulkan {
namespace {

class Layouts final : public LayoutPart {
 public:
  explicit Layouts(Gpu& gpu) : gpu_(gpu) {}

  Support QuerySupport(const ResourceDesc& desc) override { return vulkan::QuerySupport(gpu_, desc); }

  Tiling QueryTiling(Resource& resource) override {
    return TilingOf(resource.desc(), Sparse(resource).requirements());
  }

  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    const ResourceDesc& desc = resource.desc();
    return desc.IsBuffer() ? QueryOtherWays(gpu_, desc, Sparse(resource).buffer())
                           : QueryOtherWays(gpu_, desc, Sparse(resource).image());
  }

 private:
  Gpu& gpu_;
};

}  // namespace

void AddLayoutPart(Parts& parts, Gpu& gpu) { parts.Add<LayoutPart, Layouts>(gpu); }

}  // namespace tilecheck::vulkan
