#pragma once

#include <vector>

#include "backends/device.h"
#include "backends/emulator/vendor.h"

namespace tilecheck::emulator {

inline constexpr uint32_t kTileBytes = 65536;

// Where a resource's elements lie in its virtual address range.
// Shapes come from dealing a tile's address bits to the axes, as in hardware; no table is read.
class AddressMap {
 public:
  AddressMap(const ResourceDesc& desc, const Vendor& vendor);

  [[nodiscard]] Tiling Report() const;
  [[nodiscard]] uint32_t tile_bytes() const {
    return desc_.IsBuffer() ? kTileBytes : vendor_.image_tile_bytes;
  }
  [[nodiscard]] uint32_t element_bytes() const { return desc_.format->element_bytes; }
  [[nodiscard]] const Vec3& tile_elements() const { return tile_elements_; }
  // How many leading mips the tier forbids packing.
  [[nodiscard]] uint32_t protected_mips() const { return protected_mips_; }
  [[nodiscard]] bool IsPacked(uint32_t mip) const { return mip >= standard_mips_; }
  [[nodiscard]] TileRegion Tail(uint32_t slice) const;

  // Indices in the page table, in tile order. Throws InvalidUse for a region outside the resource.
  [[nodiscard]] std::vector<uint64_t> TilesOf(const TileRegion& region) const;
  // The texels of a standard tile. Throws InvalidUse for a packed one.
  [[nodiscard]] Box BoxOf(uint64_t tile) const;

  // Elements of one row, as far as they share a tile: element i is at (offsets[i] | base) ^ scramble.
  struct Run {
    uint64_t tile;
    uint32_t count;
    uint32_t base;
    uint32_t scramble;
    const uint32_t* offsets;  // Null if the elements are consecutive from `base`.
  };
  [[nodiscard]] Run RunAt(uint32_t slice, uint32_t mip, const Vec3& element, uint32_t sample) const;

 private:
  struct Mip {
    Vec3 elements;
    Vec3 tiles;
    uint64_t start;  // The first tile in the slice, or if packed, the first byte in the tail.
  };

  void DealAddressBits();
  [[nodiscard]] bool Packs(uint32_t mip) const;
  [[nodiscard]] uint64_t MipBytes(uint32_t mip) const;
  [[nodiscard]] bool SumsTails() const { return vendor_.sums_tails && tail_tiles_ > 0; }
  [[nodiscard]] uint64_t SliceStart(uint32_t slice) const;
  [[nodiscard]] uint64_t TailStart(uint32_t slice) const;
  void ReportInBytes(Tiling& tiling) const;
  [[nodiscard]] uint64_t IndexOf(const TileCoord& tile) const;
  [[nodiscard]] uint64_t slice_tiles() const { return standard_tiles_ + tail_tiles_; }

  ResourceDesc desc_;
  Vendor vendor_;
  Vec3 tile_elements_{1, 1, 1};
  Vec3 tile_texels_{};
  std::array<uint32_t, 4> address_masks_{};  // The bits of x, y, z and the sample index.
  std::vector<Mip> mips_;
  uint32_t protected_mips_ = 0;
  uint32_t standard_mips_ = 0;
  uint64_t standard_tiles_ = 0;
  uint64_t tail_tiles_ = 0;
  mutable std::vector<uint32_t> x_offsets_;  // Filled on first access: most resources are only queried.
};

}  // namespace tilecheck::emulator
