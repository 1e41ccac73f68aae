#include "backends/parts/transfer.h"
#include "tests/faulty/parts.h"

namespace tilecheck::faulty {
namespace {

bool IsOrdinary(const Resource& resource) { return resource.desc().sparsity == Sparsity::kNone; }

class Transfers final : public TransferPart {
 public:
  Transfers(const Fault& fault, Device& real, Reclaimed& reclaimed)
      : fault_(fault), real_(real), reclaimed_(reclaimed) {}

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    std::vector<std::byte> changed(data.begin(), data.end());
    const Transfer call = Begin(resource, route, true, boxes, changed);
    if (!call.dropped) real_.Get<TransferPart>().Write(resource, route, call.boxes, changed);
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    Texel changed = value;
    const Transfer call = Begin(resource, route, true, boxes, changed);
    if (!call.dropped) real_.Get<TransferPart>().Clear(resource, route, call.boxes, changed);
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    Transfer call = Begin(resource, route, false, boxes, data);
    if (!call.dropped) real_.Get<TransferPart>().Read(resource, route, call.boxes, data);
    if (!IsOrdinary(resource)) Apply(fault_.after_read, call);
  }

 private:
  Transfer Begin(Resource& resource, Route route, bool writes, std::span<const Box> boxes,
                 std::span<std::byte> data) {
    Transfer call{
        real_, resource, route, writes, {boxes.begin(), boxes.end()}, data, reclaimed_.erase(&resource) != 0};
    Apply(IsOrdinary(resource) ? fault_.ordinary_transfer : fault_.before_transfer, call);
    return call;
  }

  const Fault& fault_;
  Device& real_;
  Reclaimed& reclaimed_;
};

}  // namespace

void AddTransferPart(Parts& parts, const Fault& fault, Device& real, Reclaimed& reclaimed) {
  parts.Add<TransferPart, Transfers>(fault, real, reclaimed);
}

}  // namespace tilecheck::faulty
