#include <fmt/format.h>

#include "backends/emulator/parts.h"
#include "backends/parts/transfer.h"

namespace tilecheck::emulator {
namespace {

void RequireRoute(const ResourceDesc& desc, Route route) {
  const bool needs_storage = route == Route::kStorage || route == Route::kTyped || route == Route::kClear;
  if ((needs_storage && desc.usage != Usage::kStorage) ||
      (route == Route::kTarget && desc.usage != Usage::kTarget) ||
      (desc.samples > 1 ? route != Route::kTarget && route != Route::kResolve : route == Route::kResolve)) {
    throw InvalidUse(fmt::format("{} was not made for the {} route", Describe(desc), NameOf(route)));
  }
}

class Transfers final : public TransferPart {
 public:
  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    RequireRoute(resource.desc(), route);
    for (const Box& box : boxes) {
      Memory(resource).Store(box, data.data(), resource.desc().InElements(box.size));
      data = data.subspan(BoxBytes(resource.desc(), box));
    }
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    const ResourceDesc& desc = resource.desc();
    RequireRoute(desc, route);
    const size_t period = desc.IsBuffer() ? 4 : desc.format->element_bytes;
    for (const Box& box : boxes) {
      std::vector<std::byte> data(BoxBytes(desc, box));
      for (size_t i = 0; i < data.size(); ++i) data[i] = value[i & (period - 1)];
      Memory(resource).Store(box, data.data(), desc.InElements(box.size));
    }
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    RequireRoute(resource.desc(), route);
    for (const Box& box : boxes) {
      Memory(resource).Load(box, data.data(), resource.desc().InElements(box.size));
      data = data.subspan(BoxBytes(resource.desc(), box));
    }
  }
};

}  // namespace

void AddTransferPart(Parts& parts) { parts.Add<TransferPart, Transfers>(); }

}  // namespace tilecheck::emulator
