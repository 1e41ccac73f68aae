#include "backends/backend.h"

#include "backends/emulator/emulator.h"

namespace tilecheck {
namespace {

using emulator::Packing;
using emulator::Vendor;

constexpr auto kVendors = std::to_array<Vendor>({
    {.name = "reference"},
    {.name = "unpacked", .packing = Packing::kNothing},
    {.name = "greedy", .packing = Packing::kAllAllowed, .hides_packed_shape = true},
    {.name = "padded", .packing = Packing::kAllAllowed, .pads_tail = true},
    {.name = "positional", .packing = Packing::kAllAllowed, .positional = true},
});
constexpr uint32_t kTiers = 4;

// The highest tier comes first, so that a vendor's bare name chooses it.
Vendor VendorAt(size_t index) {
  Vendor vendor = kVendors.at(index / kTiers);
  vendor.tier = kTiers - index % kTiers;
  return vendor;
}

std::vector<DeviceInfo> List(const DeviceOptions& /*options*/) {
  std::vector<DeviceInfo> devices;
  for (size_t i = 0; i < kVendors.size() * kTiers; ++i) devices.push_back(emulator::InfoOf(VendorAt(i)));
  return devices;
}

}  // namespace

Backend EmulatorBackend() {
  return {"emulator", "direct3d", List, [](const DeviceOptions& options) {
            return emulator::Open(VendorAt(ChooseDevice(List(options), options.device)));
          }};
}

}  // namespace tilecheck
