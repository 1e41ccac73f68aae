#include "backends/d3d12/parts.h"
#include "backends/d3d12/query.h"
#include "backends/direct3d.h"
#include "backends/parts/layout.h"

namespace tilecheck::d3d12 {
namespace {

class Layouts final : public LayoutPart {
 public:
  explicit Layouts(ID3D12Device& device) : device_(device) {}

  Support QuerySupport(const ResourceDesc& desc) override { return d3d12::QuerySupport(device_, desc); }

  Tiling QueryTiling(Resource& resource) override {
    return d3d12::QueryTiling(device_, RequireTiled(resource));
  }

  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    return {{"GetResourceTiling with one output at a time",
             QueryTilingPiecemeal(device_, RequireTiled(resource))}};
  }

 private:
  ID3D12Device& device_;
};

}  // namespace

void AddLayoutPart(Parts& parts, ID3D12Device& device) { parts.Add<LayoutPart, Layouts>(device); }

}  // namespace tilecheck::d3d12
