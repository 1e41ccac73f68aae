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

// Layouts that real drivers have. They follow the others, whose indices are an interface.
constexpr auto kRealLayouts = std::to_array<Vendor>({
    {.name = "summed", .packing = Packing::kAllAllowed, .sums_tails = true},
    {.name = "far-tails", .packing = Packing::kAllAllowed, .like_vulkan = true, .far_tails = true},
    {.name = "partial-edges", .packing = Packing::kAllAllowed, .like_vulkan = true, .trims_edges = true},
    {.name = "one-block-tail", .packing = Packing::kOneTile, .like_vulkan = true},
    {.name = "thin-3d", .packing = Packing::kAllAllowed, .like_vulkan = true, .thin_volumes = true},
    {.name = "small-blocks", .packing = Packing::kAllAllowed, .like_vulkan = true, .image_tile_bytes = 4096},
    {.name = "aligned-mips", .packing = Packing::kAllAllowed, .like_vulkan = true, .aligns_mips = true},
    {.name = "pools", .packing = Packing::kAllAllowed, .tier = 3, .tile_pools = true},
    {.name = "pools", .tier = 2, .tile_pools = true},
    {.name = "pools", .packing = Packing::kAllAllowed, .tier = 1, .tile_pools = true},
});
constexpr size_t kTieredDevices = kVendors.size() * kTiers;

// The highest tier comes first, so that a vendor's bare name chooses it.
Vendor VendorAt(size_t index) {
  if (index >= kTieredDevices) return kRealLayouts.at(index - kTieredDevices);
  Vendor vendor = kVendors.at(index / kTiers);
  vendor.tier = kTiers - index % kTiers;
  return vendor;
}

std::vector<DeviceInfo> List(const DeviceOptions& /*options*/) {
  std::vector<DeviceInfo> devices;
  for (size_t i = 0; i < kTieredDevices + kRealLayouts.size(); ++i)
    devices.push_back(emulator::InfoOf(VendorAt(i)));
  return devices;
}

}  // namespace

Backend EmulatorBackend() {
  return {"emulator", "direct3d", List, [](const DeviceOptions& options) {
            return emulator::Open(VendorAt(ChooseDevice(List(options), options.device)));
          }};
}

}  // namespace tilecheck
