#pragma once

#include "suite/harness/queried_resource.h"

namespace tilecheck {

// What is mapped and written as one: a standard tile, or a whole tail, named by its first tile.
using Page = TileCoord;
using Pages = std::vector<Page>;

// A resource's geometry, from reported numbers that have been checked.
class TileGrid {
 public:
  // Skips or fails if the tiling is not fit to compute with.
  TileGrid(Context& context, const QueriedResource& queried);

  [[nodiscard]] const ResourceDesc& desc() const { return desc_; }
  [[nodiscard]] uint64_t tile_bytes() const { return tile_bytes_; }
  [[nodiscard]] const Vec3& shape(Aspect aspect = Aspect::kMain) const { return PlaneOf(aspect).shape; }
  [[nodiscard]] uint32_t standard_mips() const { return planes_.front().standard_mips; }
  [[nodiscard]] bool keeps_moved_data() const { return keeps_moved_data_; }
  [[nodiscard]] Vec3 TilesOfMip(uint32_t mip, Aspect aspect = Aspect::kMain) const;

  // In tile order.
  [[nodiscard]] Pages AllPages() const;
  [[nodiscard]] Pages Tails() const;
  [[nodiscard]] Pages PagesOf(const TileRegion& box) const;
  // The pages that hold the corners of a subresource.
  [[nodiscard]] Pages Corners(uint32_t slice, uint32_t mip) const;

  [[nodiscard]] TileRegion RegionOf(const Page& page) const;
  [[nodiscard]] uint32_t TileCount(const Page& page) const { return RegionOf(page).size[0]; }
  [[nodiscard]] uint64_t TileCount(std::span<const Page> pages) const;
  // The page's texels: one box for each subresource and aspect that it holds.
  [[nodiscard]] std::vector<Box> BoxesOf(const Page& page) const;
  [[nodiscard]] size_t BytesOf(const Page& page) const;
  // Whether it is a standard tile with no part outside its subresource.
  [[nodiscard]] bool IsWhole(const Page& page) const;
  [[nodiscard]] std::string NameOf(const Page& page) const;

  // From here on a standard tile's data is only its first few elements, so that thousands are cheap.
  void LookOnlyAtCorners() { corners_only_ = true; }

 private:
  struct PlaneGrid {
    std::vector<Aspect> aspects;
    Vec3 shape;
    uint32_t standard_mips;
    uint32_t tail_tiles;
    bool single_tail;
  };

  void AddPlane(Context& context, const Tiling& tiling, const Plane& plane, Aspect aspect);
  [[nodiscard]] const PlaneGrid& PlaneOf(Aspect aspect) const;
  [[nodiscard]] static Page PageAt(const PlaneGrid& plane, uint32_t slice, uint32_t mip, const Vec3& tile);

  ResourceDesc desc_;
  uint64_t tile_bytes_;
  bool keeps_moved_data_;
  std::vector<PlaneGrid> planes_;
  bool corners_only_ = false;
};

// "stencil ", or nothing for the main aspect.
[[nodiscard]] std::string_view AspectPrefix(Aspect aspect);
// The tiles of a box or of a run in a tail, x fastest.
[[nodiscard]] std::vector<TileCoord> TilesIn(const TileRegion& region);

}  // namespace tilecheck
