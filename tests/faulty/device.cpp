#include "backends/emulator/emulator.h"
#include "backends/emulator/queue_part.h"
#include "tests/faulty/parts.h"

namespace tilecheck::faulty {
namespace {

class FaultyDevice final : public Device {
 public:
  explicit FaultyDevice(Fault fault)
      : fault_(std::move(fault)), real_(emulator::Open(fault_.vendor)), info_(real_->info()) {
    info_.name = fault_.name;
    Apply(fault_.open, info_);
    AddLayoutPart(parts_, fault_, *real_);
    AddTilePart(parts_, fault_, *real_);
    AddMemoryPart(parts_, fault_, *real_, Get<TilePart>(), reclaimed_);
    AddTransferPart(parts_, fault_, *real_, reclaimed_);
    AddPoolPart(parts_, fault_, *real_);
    AddRefusalPart(parts_, fault_, *real_);
    if (!fault_.vendor.tile_pools) emulator::AddQueuePart(parts_, *this, fault_.vendor.like_vulkan);
    AddInstructionPart(parts_, fault_, *real_);
    AddConversionPart(parts_, fault_, *real_);
    AddShaderPart(parts_, fault_, *real_);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }
  std::vector<std::string> TakeValidationErrors() override {
    return fault_.validation ? fault_.validation() : std::vector<std::string>{};
  }

  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    if (desc.sparsity == Sparsity::kNone) return real_->CreateResource(desc);
    ResourceDesc changed = desc;
    Apply(fault_.create, changed);
    std::unique_ptr<Resource> resource = real_->CreateResource(changed);
    Apply(fault_.created, *real_, *resource);
    return resource;
  }

  // A part that has no hooks is the emulator's own.
  Part* FindPart(std::type_index kind) override {
    Part* wrapped = parts_.Find(kind);
    return wrapped != nullptr ? wrapped : real_->FindPart(kind);
  }

 private:
  Fault fault_;
  std::unique_ptr<Device> real_;
  DeviceInfo info_;
  Reclaimed reclaimed_;
  Parts parts_;
};

}  // namespace

std::unique_ptr<Device> Open(Fault fault) { return std::make_unique<FaultyDevice>(std::move(fault)); }

}  // namespace tilecheck::faulty
