#include "backends/emulator/emulator.h"

#include <fmt/format.h>

#include "backends/direct3d.h"
#include "backends/emulator/parts.h"
#include "backends/emulator/queue_part.h"
#include "backends/parts/layout.h"

namespace tilecheck::emulator {
namespace {

// Tiles that are all mapped, free of the vendor's and the tier's limits.
std::unique_ptr<Resource> CreateOrdinary(const Device& device, const ResourceDesc& desc) {
  Require(CanTile(device, *desc.format), "the emulator cannot store the format");
  auto resource = std::make_unique<TiledMemory>(desc, Vendor{"ordinary", Packing::kNothing});
  for (const Aspect aspect : desc.format->Aspects()) {
    TiledMemory& plane = resource->PlaneOf(aspect);
    const uint64_t tiles = plane.addresses().Report().total_tiles;
    const auto heap = std::make_shared<HeapMemory>(tiles * plane.addresses().tile_bytes());
    for (uint64_t tile = 0; tile < tiles; ++tile) plane.SetEntry(tile, {heap, tile});
  }
  return resource;
}

class Emulator final : public Device {
 public:
  explicit Emulator(const Vendor& vendor) : vendor_(vendor), info_(InfoOf(vendor)) {
    AddLayoutPart(parts_, *this);
    AddMemoryPart(parts_, *this);
    if (!vendor.tile_pools) AddHeapViewPart(parts_, *this);
    AddTransferPart(parts_);
    AddShaderPart(parts_);
    AddInstructionPart(parts_, *this);
    AddDrawPart(parts_);
    AddCopyPart(parts_);
    AddCommandPart(parts_);
    AddStoredCopyPart(parts_);
    AddTilePart(parts_);
    vendor.tile_pools ? AddPoolPart(parts_, *this, vendor.tier)
                      : AddQueuePart(parts_, *this, vendor.like_vulkan);
    if (vendor.like_vulkan) {
      AddConversionPart(parts_);
      return;
    }
    if (vendor.tile_pools) AddRefusalPart(parts_, *this);
    AddPagingPart(parts_, vendor);
    AddSharingPart(parts_, vendor);
    AddClampPart(parts_);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }

  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    // Whoever else owns a heap, its bytes are the same.
    if (vendor_.like_vulkan && desc.backing != Backing::kPlain) {
      ResourceDesc plain = desc;
      plain.backing = Backing::kPlain;
      return CreateResource(plain);
    }
    const bool stores_samples = vendor_.like_vulkan && desc.samples > 1 && desc.option == Option::kEveryUsage;
    const bool is_disjoint = vendor_.like_vulkan && desc.option == Option::kDisjoint;
    if (!HasAsVulkanDoes(*this, *desc.format) && !stores_samples && !is_disjoint)
      RequireDirect3dCanDescribe(desc);
    if (desc.sparsity == Sparsity::kNone) return CreateOrdinary(*this, desc);
    if (desc.sparsity == Sparsity::kWhole)
      throw Unsupported("the API has no sparse resources but tiled ones");
    if (!Get<LayoutPart>().QuerySupport(desc).tiled) throw Refused("the format cannot be tiled so");
    if (desc.dimension == Dimension::k1D || desc.layout == Layout::kLinear) {
      throw Refused("1D and linear textures cannot be tiled");
    }
    if (desc.dimension == Dimension::k3D && vendor_.tier < 3) throw Refused("3D textures need tier 3");
    if (desc.mips > desc.FullMipCount()) throw InvalidUse("more mips than the size has");
    auto resource = std::make_unique<TiledMemory>(desc, vendor_);
    if (desc.slices > 1 && resource->addresses().protected_mips() < desc.mips &&
        (vendor_.tier < 4 || desc.layout == Layout::kStandardSwizzle)) {
      throw Refused("an array with mips that may be packed needs tier 4");
    }
    return resource;
  }

  Part* FindPart(std::type_index kind) override { return parts_.Find(kind); }

 private:
  Vendor vendor_;
  DeviceInfo info_;
  Parts parts_;
};

}  // namespace

DeviceInfo InfoOf(const Vendor& vendor) {
  DeviceInfo info{fmt::format("{}-tier{}", vendor.name, vendor.tier), "tilecheck emulator",
                  Direct3dCapabilities(vendor.tier), ""};
  info.is_software = true;
  info.capabilities.standard_swizzle = true;
  info.capabilities.address_space_bytes = uint64_t{1} << 40;
  if (!vendor.like_vulkan) return info;
  info.name = vendor.name;
  Capabilities& capabilities = info.capabilities;
  capabilities.tier.reset();
  capabilities.sample_counts = 2 | 4 | 8 | 16;
  capabilities.tile_commands = capabilities.standard_swizzle = false;
  capabilities.aligned_mips = vendor.aligns_mips;
  capabilities.standard_2d_shapes = capabilities.standard_msaa_shapes = vendor.image_tile_bytes == kTileBytes;
  capabilities.standard_3d_shapes = capabilities.standard_2d_shapes && !vendor.thin_volumes;
  return info;
}

std::unique_ptr<Device> Open(const Vendor& vendor) { return std::make_unique<Emulator>(vendor); }

}  // namespace tilecheck::emulator
