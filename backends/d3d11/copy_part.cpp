#include "backends/d3d11/copy.h"
#include "backends/d3d11/parts.h"
#include "backends/parts/copy.h"

namespace tilecheck::d3d11 {
namespace {

class Copies final : public CopyPart {
 public:
  explicit Copies(const Gpu& gpu) : gpu_(gpu) {}

  void Copy(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    Require(&to != &from, "the backend has no copy within one resource");
    RequireCanCopy(to.desc(), to_box);
    gpu_.Barrier();
    CopyBox(gpu_.context(), HandleOf(to), SubresourceOf(to.desc(), to_box.slice, to_box.mip), to_box.origin,
            HandleOf(from), from.desc(), from_box);
    gpu_.Finish("CopySubresourceRegion");
  }

  void Blit(Resource& /*to*/, const Box& /*to_box*/, Resource& /*from*/, const Box& /*from_box*/) override {
    throw Unsupported("the API has no blits");
  }

  void Update(Resource& buffer, uint32_t offset, std::span<const std::byte> data) override {
    gpu_.Barrier();
    UpdateBox(gpu_.context(), buffer, {0, 0, {offset, 0, 0}, {static_cast<uint32_t>(data.size()), 1, 1}},
              data.data());
    gpu_.Finish("UpdateSubresource");
  }

 private:
  const Gpu& gpu_;
};

}  // namespace

void AddCopyPart(Parts& parts, const Gpu& gpu) { parts.Add<CopyPart, Copies>(gpu); }

}  // namespace tilecheck::d3d11
