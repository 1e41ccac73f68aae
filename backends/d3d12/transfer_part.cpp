#include "backends/d3d12/clear.h"
#include "backends/d3d12/copy.h"
#include "backends/d3d12/parts.h"
#include "backends/parts/transfer.h"

namespace tilecheck::d3d12 {
namespace {

class Transfers final : public TransferPart {
 public:
  explicit Transfers(Queue& queue) : queue_(queue) {}

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    d3d12::Write(queue_, Ready(queue_, resource), route, boxes, data);
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    d3d12::Clear(queue_, Ready(queue_, resource), route, boxes, value);
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    d3d12::Read(queue_, Ready(queue_, resource), route, boxes, data);
  }

 private:
  Queue& queue_;
};

}  // namespace

void AddTransferPart(Parts& parts, Queue& queue) { parts.Add<TransferPart, Transfers>(queue); }

}  // namespace tilecheck::d3d12
