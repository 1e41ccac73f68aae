#include "backends/d3d11/clear.h"
#include "backends/d3d11/copy.h"
#include "backends/d3d11/parts.h"
#include "backends/parts/transfer.h"

namespace tilecheck::d3d11 {
namespace {

bool Copies(Route route) {
  return route == Route::kCopy || route == Route::kResourceCopy || route == Route::kResolve;
}

class Transfers final : public TransferPart {
 public:
  explicit Transfers(const Gpu& gpu) : gpu_(gpu) {}

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    Require(Copies(route), "this needs a shader, and the backend has none");
    WriteByCopy(gpu_, HandleOf(resource), resource.desc(), route, boxes, data);
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    d3d11::Clear(gpu_, resource, route, boxes, value);
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    Require(Copies(route), "this needs a shader, and the backend has none");
    ReadByCopy(gpu_, HandleOf(resource), resource.desc(), route, boxes, data);
  }

 private:
  const Gpu& gpu_;
};

}  // namespace

void AddTransferPart(Parts& parts, const Gpu& gpu) { parts.Add<TransferPart, Transfers>(gpu); }

}  // namespace tilecheck::d3d11
