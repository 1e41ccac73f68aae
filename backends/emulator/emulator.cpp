#include "backends/emulator/emulator.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "backends/direct3d.h"
#include "backends/emulator/memory.h"

namespace tilecheck::emulator {
namespace {

struct EmulatedHeap final : Heap {
  std::shared_ptr<HeapMemory> memory;
};

TiledMemory& Memory(Resource& resource) { return static_cast<TiledMemory&>(resource); }

bool CanTile(const Format& format) {
  return format.kind != FormatKind::kSpecial && format.kind != FormatKind::kDepthStencil &&
         std::has_single_bit(format.element_bytes);
}

void RequireRoute(const ResourceDesc& desc, Route route) {
  const bool needs_storage = route == Route::kStorage || route == Route::kTyped || route == Route::kClear;
  if ((needs_storage && desc.usage != Usage::kStorage) ||
      (route == Route::kTarget && desc.usage != Usage::kTarget) ||
      (desc.samples > 1 ? route != Route::kTarget && route != Route::kResolve : route == Route::kResolve)) {
    throw InvalidUse(fmt::format("{} was not made for the {} route", Describe(desc), NameOf(route)));
  }
}

// Tiles that are all mapped, free of the vendor's and the tier's limits.
std::unique_ptr<Resource> CreateOrdinary(const ResourceDesc& desc) {
  Require(CanTile(*desc.format), "the emulator cannot store the format");
  auto resource = std::make_unique<TiledMemory>(desc, Vendor{"ordinary", Packing::kNothing});
  const uint64_t tiles = resource->addresses().Report().total_tiles;
  const auto heap = std::make_shared<HeapMemory>(tiles * resource->addresses().tile_bytes());
  for (uint64_t tile = 0; tile < tiles; ++tile) resource->SetEntry(tile, {heap, tile});
  return resource;
}

class Emulator final : public Device {
 public:
  explicit Emulator(const Vendor& vendor) : vendor_(vendor), info_(InfoOf(vendor)) {}

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }

  Support QuerySupport(const ResourceDesc& desc) override {
    const Format& format = *desc.format;
    const bool is_color = format.kind == FormatKind::kColor;
    const bool renders = is_color || format.HasDepth();
    Support support;
    support.exists = format.dxgi_name != "UNKNOWN" && (desc.usage != Usage::kStorage || is_color) &&
                     (desc.usage != Usage::kTarget || renders) &&
                     (desc.dimension != Dimension::k3D || !format.HasDepth()) &&
                     (desc.samples == 1 || (renders && desc.dimension == Dimension::k2D));
    support.tiled = support.exists && CanTile(format) &&
                    (desc.samples == 1 || (desc.samples == 4 && format.element_bytes < 16));
    return support;
  }

  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    RequireDirect3dCanDescribe(desc);
    if (desc.sparsity == Sparsity::kNone) return CreateOrdinary(desc);
    if (!QuerySupport(desc).tiled) throw Refused("the format cannot be tiled so");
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

  Tiling QueryTiling(Resource& resource) override {
    return Memory(RequireTiled(resource)).addresses().Report();
  }

  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    Tiling tiling = QueryTiling(resource);
    if (!tiling.subresources) return {{"a second query", tiling}};
    for (uint32_t i = 0; i < tiling.subresources->size(); ++i) {
      (*tiling.subresources)[i] = QueryPartialTiling(resource, i, 1).entries.at(0);
    }
    return {{"a query for each subresource", tiling}};
  }

  PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count) override {
    const std::vector<SubresourceTiling> all = *QueryTiling(resource).subresources;
    PartialTiling partial;
    for (size_t i = first; i < all.size() && partial.count < count; ++i, ++partial.count) {
      partial.entries.push_back(all[i]);
    }
    return partial;
  }

  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> /*users*/, uint64_t bytes) override {
    if (bytes > info_.capabilities.max_heap_bytes) throw OutOfMemory("the heap is too large");
    auto heap = std::make_unique<EmulatedHeap>();
    heap->memory = std::make_shared<HeapMemory>(bytes);
    return heap;
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    MapAsRanges(*this, resource, mappings);
  }

  void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                 std::span<const TileRange> ranges) override {
    TiledMemory& memory = Memory(resource);
    std::vector<uint64_t> tiles;
    for (const TileRegion& region : regions) {
      const std::vector<uint64_t> more = memory.addresses().TilesOf(region);
      tiles.insert(tiles.end(), more.begin(), more.end());
    }
    size_t next = 0;
    for (const TileRange& range : ranges) {
      if (range.count > tiles.size() - next) throw InvalidUse("the ranges hold more tiles than the regions");
      for (uint32_t i = 0; i < range.count; ++i, ++next) {
        if (range.kind == TileRange::Kind::kSkip) continue;
        PageEntry entry;
        if (range.kind != TileRange::Kind::kNull) {
          if (heap == nullptr) throw InvalidUse("a mapping without a heap");
          entry = {static_cast<EmulatedHeap*>(heap)->memory,
                   uint64_t{range.heap_tile} + (range.kind == TileRange::Kind::kConsecutive ? i : 0)};
        }
        memory.SetEntry(tiles[next], entry);
      }
    }
    if (next != tiles.size()) throw InvalidUse("the regions hold more tiles than the ranges");
  }

  void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                    const TileRegion& region) override {
    std::vector<PageEntry> snapshot;
    for (const uint64_t tile : Memory(from).addresses().TilesOf(region)) {
      snapshot.push_back(Memory(from).Entry(tile));
    }
    const std::vector<uint64_t> tiles =
        Memory(to).addresses().TilesOf({to_start, region.size, region.linear});
    for (size_t i = 0; i < tiles.size(); ++i) Memory(to).SetEntry(tiles[i], snapshot[i]);
  }

  void Reclaim(Resource& /*resource*/) override {}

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

  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    if (resource.desc().format->numeric == Numeric::kOpaque) {
      throw Unsupported("the emulator cannot decode the format");
    }
    std::vector<float> values;
    for (const Probe& probe : probes) {
      const Vec3 size = resource.desc().MipSize(probe.mip);
      float sum = 0;
      for (uint32_t corner = 0; corner < 4; ++corner) {
        Box box{probe.slice, probe.mip, {}, {1, 1, 1}};
        float weight = 1;
        for (size_t axis = 0; axis < 2; ++axis) {
          const float index = std::floor(probe.at[axis] - 0.5F) + static_cast<float>(corner >> axis & 1);
          weight *= 1 - std::abs(probe.at[axis] - 0.5F - index);
          box.origin[axis] = std::min(static_cast<uint32_t>(std::max(index, 0.0F)), size[axis] - 1);
        }
        Texel texel{};
        Memory(resource).Load(box, texel.data(), box.size);
        sum += weight * ChannelsAsFloat(*resource.desc().format, texel)[0];
      }
      values.push_back(sum);
    }
    return values;
  }

  std::vector<bool> Residency(Resource& resource, Route /*route*/, std::span<const Probe> probes) override {
    std::vector<bool> mapped;
    for (const Probe& probe : probes) mapped.push_back(Memory(resource).IsMapped(probe));
    return mapped;
  }

  void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                  size_t offset) override {
    const AddressMap& addresses = Memory(resource).addresses();
    for (const uint64_t tile : TilesToCopy(resource, region, linear.size() - offset)) {
      Memory(resource).Store(addresses.BoxOf(tile), &linear[offset], addresses.tile_elements());
      offset += kTileBytes;
    }
  }

  void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                 size_t offset) override {
    const AddressMap& addresses = Memory(resource).addresses();
    for (const uint64_t tile : TilesToCopy(resource, region, linear.size() - offset)) {
      Memory(resource).Load(addresses.BoxOf(tile), &linear[offset], addresses.tile_elements());
      offset += kTileBytes;
    }
  }

 private:
  static std::vector<uint64_t> TilesToCopy(Resource& resource, const TileRegion& region, size_t room) {
    if (resource.desc().samples > 1) {
      throw Unsupported("the emulator has no tile copies of multisampled textures");
    }
    if (Volume(region.size) * kTileBytes > room) throw InvalidUse("a tile copy past the end of its buffer");
    return Memory(resource).addresses().TilesOf(region);
  }

  Vendor vendor_;
  DeviceInfo info_;
};

}  // namespace

DeviceInfo InfoOf(const Vendor& vendor) {
  DeviceInfo info{fmt::format("{}-tier{}", vendor.name, vendor.tier), "tilecheck emulator",
                  Direct3dCapabilities(vendor.tier), ""};
  info.capabilities.standard_swizzle = true;
  info.capabilities.address_space_bytes = uint64_t{1} << 40;
  if (!vendor.like_vulkan) return info;
  info.name = vendor.name;
  Capabilities& capabilities = info.capabilities;
  capabilities.tier.reset();
  capabilities.tile_commands = capabilities.standard_swizzle = false;
  capabilities.aligned_mips = vendor.aligns_mips;
  capabilities.standard_2d_shapes = capabilities.standard_msaa_shapes = vendor.image_tile_bytes == kTileBytes;
  capabilities.standard_3d_shapes = capabilities.standard_2d_shapes && !vendor.thin_volumes;
  return info;
}

std::unique_ptr<Device> Open(const Vendor& vendor) { return std::make_unique<Emulator>(vendor); }

}  // namespace tilecheck::emulator
