#include "backends/parts/transfer.h"
#include "tests/bench/parts.h"

namespace tilecheck::bench {
namespace {

constexpr size_t kMostKeptBytes = size_t{1} << 20;

class Transfers final : public TransferPart {
 public:
  explicit Transfers(Tape tape) : tape_(tape) {}

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    tape_.real.Get<TransferPart>().Write(resource, route, boxes, data);
    // A draw may take a small buffer's contents for counts or indices. No other data matters.
    const bool matters = resource.desc().IsBuffer() && data.size() <= kMostKeptBytes;
    tape_.Note(resource,
               [route, kept = Kept(boxes), bytes = data.size(),
                contents = Kept(data.first(matters ? data.size() : 0))](Stage& stage, Resource& own) mutable {
                 stage.device.Get<TransferPart>().Write(own, route, kept,
                                                        contents.empty() ? stage.Bytes(bytes) : contents);
               });
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    tape_.real.Get<TransferPart>().Clear(resource, route, boxes, value);
    tape_.Note(resource, [route, kept = Kept(boxes), value](Stage& stage, Resource& own) {
      stage.device.Get<TransferPart>().Clear(own, route, kept, value);
    });
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    tape_.real.Get<TransferPart>().Read(resource, route, boxes, data);
    tape_.Note(resource, [route, kept = Kept(boxes), bytes = data.size()](Stage& stage, Resource& own) {
      stage.device.Get<TransferPart>().Read(own, route, kept, stage.Bytes(bytes));
    });
  }

 private:
  Tape tape_;
};

}  // namespace

void AddTransferPart(Parts& parts, Tape tape) { parts.Add<TransferPart, Transfers>(tape); }

}  // namespace tilecheck::bench
