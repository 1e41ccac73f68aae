#include "suite/harness/data/tile_grid.h"

#include <algorithm>

#include "suite/harness/data/signs.h"

namespace tilecheck {
namespace {

constexpr uint64_t kMaxTailBytes = uint64_t{256} << 20;
constexpr uint64_t kMaxPages = 1U << 16;

}  // namespace

TileGrid::TileGrid(Context& context, const QueriedResource& queried)
    : desc_(queried.desc()),
      tile_bytes_(TrustedTileBytes(queried.tiling)),
      keeps_moved_data_(KeepsDataWhenMoved(queried)) {
  std::vector<const Plane*> records;
  for (const Aspect aspect : desc_.format->Aspects()) {
    const Plane* record = queried.tiling.PlaneOf(*desc_.format, aspect);
    const auto shared = std::find(records.begin(), records.end(), record);
    if (shared != records.end()) {
      planes_[static_cast<size_t>(shared - records.begin())].aspects.push_back(aspect);
      continue;
    }
    records.push_back(record);
    AddPlane(context, queried.tiling, *record, aspect);
  }
}

const TileGrid::PlaneGrid& TileGrid::PlaneOf(Aspect aspect) const {
  for (const PlaneGrid& plane : planes_) {
    if (plane.aspects.front() == aspect) return plane;
  }
  return planes_.front();
}

void TileGrid::AddPlane(Context& context, const Tiling& tiling, const Plane& plane, Aspect aspect) {
  const Vec3 shape = TrustedShape(context, desc_, plane);
  const uint32_t standard_mips = desc_.IsBuffer() ? 1 : plane.standard_mips;
  if (standard_mips > desc_.mips) {
    throw DriverFailure(fmt::format("the driver reports {} standard mips", standard_mips));
  }
  if (context.oracle().Bytes(desc_, shape, plane.aspects) > tile_bytes_) {
    NoteJudges(context, "shape.bytes fmt.depth fmt.planes");
    throw DriverFailure(
        fmt::format("a tile of {} texels does not fit in {} bytes", SizeText(shape), tile_bytes_));
  }
  uint32_t tail_tiles = 0;
  if (standard_mips < desc_.mips) {
    if (plane.packed_tiles == 0) {
      NoteJudges(context, "mip.tiles_min mip.vk_default");
      throw DriverFailure("the driver reports packed mips, but no tiles for them");
    }
    Require(plane.packed_tiles <= std::min(kMaxTailBytes / tile_bytes_, kMaxPages),
            "the reported tail is too large to map");
    tail_tiles = static_cast<uint32_t>(plane.packed_tiles);
  }
  // Summed tails (erratum E7) are one run, whose tiles count from the first slice's first packed mip.
  const bool single_tail = plane.HasSingleTail() || HasSummedTails(desc_, shape, tiling);
  planes_.push_back({{aspect}, shape, standard_mips, tail_tiles, single_tail});
}

Vec3 TileGrid::TilesOfMip(uint32_t mip, Aspect aspect) const {
  return tilecheck::TilesOfMip(desc_, shape(aspect), mip);
}

Page TileGrid::PageAt(const PlaneGrid& plane, uint32_t slice, uint32_t mip, const Vec3& tile) {
  if (mip < plane.standard_mips) return {slice, mip, tile, false, plane.aspects.front()};
  return {plane.single_tail ? 0 : slice, plane.standard_mips, {}, true, plane.aspects.front()};
}

Pages TileGrid::AllPages() const {
  Pages pages;
  for (const PlaneGrid& plane : planes_) {
    Require(TilesBefore(desc_, plane.shape, plane.standard_mips) * desc_.slices <= kMaxPages,
            "the device's tiles are too small to visit them all");
    for (uint32_t slice = 0; slice < desc_.slices; ++slice) {
      for (uint32_t mip = 0; mip < plane.standard_mips; ++mip) {
        const Pages more = TilesIn({PageAt(plane, slice, mip, {}), TilesOfMip(mip, plane.aspects.front())});
        pages.insert(pages.end(), more.begin(), more.end());
      }
      if (plane.tail_tiles > 0 && (slice + 1 == desc_.slices || !plane.single_tail)) {
        pages.push_back(PageAt(plane, slice, plane.standard_mips, {}));
      }
    }
  }
  return pages;
}

Pages TileGrid::Tails() const {
  Pages pages = AllPages();
  std::erase_if(pages, [](const Page& page) { return !page.packed; });
  return pages;
}

Pages TileGrid::PagesOf(const TileRegion& box) const {
  Require(box.start.mip < PlaneOf(box.start.aspect).standard_mips,
          "the device packs the mip that this case maps by tiles");
  const Vec3 tiles = TilesOfMip(box.start.mip, box.start.aspect);
  for (size_t axis = 0; axis < 3; ++axis) {
    Require(box.start.at[axis] + box.size[axis] <= tiles[axis],
            "the tile shape changes with the resource's size");
  }
  return TilesIn(box);
}

Pages TileGrid::Corners(uint32_t slice, uint32_t mip) const {
  const Vec3 tiles = TilesOfMip(mip);
  Pages pages;
  for (uint32_t corner = 0; corner < 8; ++corner) {
    Vec3 tile{};
    for (size_t axis = 0; axis < 3; ++axis) tile[axis] = (corner >> axis & 1) * (tiles[axis] - 1);
    const Page page = PageAt(planes_.front(), slice, mip, tile);
    if (std::find(pages.begin(), pages.end(), page) == pages.end()) pages.push_back(page);
  }
  return pages;
}

TileRegion TileGrid::RegionOf(const Page& page) const {
  return {page, {page.packed ? PlaneOf(page.aspect).tail_tiles : 1, 1, 1}};
}

uint64_t TileGrid::TileCount(std::span<const Page> pages) const {
  uint64_t count = 0;
  for (const Page& page : pages) count += TileCount(page);
  return count;
}

std::vector<Box> TileGrid::BoxesOf(const Page& page) const {
  const PlaneGrid& plane = PlaneOf(page.aspect);
  std::vector<Box> boxes;
  for (const Aspect aspect : plane.aspects) {
    if (page.packed) {
      for (uint32_t slice = page.slice; slice < (plane.single_tail ? desc_.slices : page.slice + 1);
           ++slice) {
        for (uint32_t mip = page.mip; mip < desc_.mips; ++mip) {
          boxes.push_back({slice, mip, {}, desc_.MipSize(mip), aspect});
        }
      }
      continue;
    }
    const Vec3 corner{16 * desc_.format->element_width, desc_.format->element_height, 1};
    Box box{page.slice, page.mip, {}, {}, aspect};
    for (size_t axis = 0; axis < 3; ++axis) {
      box.origin[axis] = page.at[axis] * plane.shape[axis];
      box.size[axis] = std::min({plane.shape[axis], desc_.MipSize(page.mip)[axis] - box.origin[axis],
                                 corners_only_ ? corner[axis] : UINT32_MAX});
    }
    boxes.push_back(box);
  }
  return boxes;
}

size_t TileGrid::BytesOf(const Page& page) const {
  size_t bytes = 0;
  for (const Box& box : BoxesOf(page)) bytes += BoxBytes(desc_, box);
  return bytes;
}

bool TileGrid::IsWhole(const Page& page) const {
  return !page.packed && BoxesOf(page).front().size == shape(page.aspect);
}

std::string TileGrid::NameOf(const Page& page) const {
  if (desc_.IsBuffer())
    return fmt::format("tile {}", desc_.SpanOffset(page.slice) / tile_bytes_ + page.at[0]);
  const std::string_view aspect = AspectPrefix(page.aspect);
  if (page.packed) {
    return PlaneOf(page.aspect).single_tail ? fmt::format("the {}tail", aspect)
                                            : fmt::format("the {}tail of slice {}", aspect, page.slice);
  }
  if (desc_.dimension == Dimension::k3D) {
    return fmt::format("mip {}, tile ({},{},{})", page.mip, page.at[0], page.at[1], page.at[2]);
  }
  return fmt::format("slice {}, mip {}, {}tile ({},{})", page.slice, page.mip, aspect, page.at[0],
                     page.at[1]);
}

std::string_view AspectPrefix(Aspect aspect) {
  return Names("", "stencil ", "plane 1 ", "plane 2 ").at(static_cast<size_t>(aspect));
}

std::vector<TileCoord> TilesIn(const TileRegion& region) {
  std::vector<TileCoord> tiles(Volume(region.size), region.start);
  for (uint32_t i = 0; i < tiles.size(); ++i) {
    tiles[i].at[0] += i % region.size[0];
    tiles[i].at[1] += i / region.size[0] % region.size[1];
    tiles[i].at[2] += i / region.size[0] / region.size[1];
  }
  return tiles;
}

}  // namespace tilecheck
