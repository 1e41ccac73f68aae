#include "backends/emulator/address_map.h"

#include <algorithm>
#include <bit>

namespace tilecheck::emulator {
namespace {

constexpr size_t kSampleAxis = 3;

// Spreads the low bits of `value` over the set bits of `mask`.
uint32_t Deposit(uint32_t value, uint32_t mask) {
  uint32_t result = 0;
  for (; value != 0 && mask != 0; value >>= 1, mask &= mask - 1) {
    if ((value & 1) != 0) result |= 1U << std::countr_zero(mask);
  }
  return result;
}

uint64_t RoundUp(uint64_t value, uint64_t power_of_two) {
  return (value + power_of_two - 1) & ~(power_of_two - 1);
}

}  // namespace

AddressMap::AddressMap(const ResourceDesc& desc, const Vendor& vendor) : desc_(desc), vendor_(vendor) {
  DealAddressBits();
  const auto is_protected = [&](const Vec3& size) {
    for (size_t axis = 0; axis < 3; ++axis) {
      if (vendor.tier == 1 || vendor.aligns_mips ? size[axis] % tile_texels_[axis] != 0
                                                 : size[axis] < tile_texels_[axis]) {
        return false;
      }
    }
    return true;
  };
  while (protected_mips_ < desc.mips && is_protected(desc.MipSize(protected_mips_))) ++protected_mips_;
  while (standard_mips_ < desc.mips && !Packs(standard_mips_)) ++standard_mips_;

  uint64_t tail_bytes = 0;
  for (uint32_t level = 0; level < desc.mips; ++level) {
    Mip mip{desc.InElements(desc.MipSize(level)), {}, IsPacked(level) ? tail_bytes : standard_tiles_};
    if (IsPacked(level)) {
      tail_bytes = RoundUp(tail_bytes + MipBytes(level), vendor.pads_tail ? tile_bytes() : 1);
    } else {
      for (size_t axis = 0; axis < 3; ++axis) {
        mip.tiles[axis] = ((mip.elements[axis] - 1) >> std::popcount(address_masks_[axis])) + 1;
      }
      standard_tiles_ += Volume(mip.tiles);
    }
    mips_.push_back(mip);
  }
  tail_tiles_ = DivideUp(tail_bytes, tile_bytes()) + (vendor.pads_tail && tail_bytes != 0 ? 1 : 0);
}

void AddressMap::DealAddressBits() {
  const size_t axes = desc_.IsBuffer() ? 1 : static_cast<size_t>(desc_.dimension);
  size_t axis = 0;
  for (uint32_t bit = element_bytes(); bit < tile_bytes(); bit <<= 1, axis = (axis + 1) % axes) {
    if (axis == 2 && vendor_.thin_volumes && std::popcount(address_masks_[2]) == 2) axis = 0;
    address_masks_[axis] |= bit;
  }
  // Each doubling of the samples takes the lowest bit of x, then of y.
  axis = 0;
  for (uint32_t samples = 1; samples < desc_.samples; samples <<= 1, axis ^= 1) {
    const uint32_t bit = 1U << std::countr_zero(address_masks_[axis]);
    address_masks_[axis] ^= bit;
    address_masks_[kSampleAxis] |= bit;
  }
  for (axis = 0; axis < 3; ++axis) tile_elements_[axis] = 1U << std::popcount(address_masks_[axis]);
  tile_texels_ = {tile_elements_[0] * desc_.format->element_width,
                  tile_elements_[1] * desc_.format->element_height, tile_elements_[2]};
}

bool AddressMap::Packs(uint32_t mip) const {
  if (desc_.IsBuffer() || mip < protected_mips_ || vendor_.packing == Packing::kNothing) return false;
  if (vendor_.packing == Packing::kOneTile) {
    uint64_t bytes = 0;
    for (uint32_t level = mip; level < desc_.mips; ++level) bytes += MipBytes(level);
    return bytes <= tile_bytes();
  }
  const Vec3 size = desc_.MipSize(mip);
  return vendor_.packing == Packing::kAllAllowed ||
         (size[0] <= tile_texels_[0] / 2 && size[1] <= tile_texels_[1] / 2 &&
          size[2] <= (tile_texels_[2] + 1) / 2);
}

uint64_t AddressMap::MipBytes(uint32_t mip) const {
  return Volume(desc_.InElements(desc_.MipSize(mip))) * element_bytes() * desc_.samples;
}

uint64_t AddressMap::SliceStart(uint32_t slice) const {
  return slice * (SumsTails() ? standard_tiles_ : slice_tiles());
}

uint64_t AddressMap::TailStart(uint32_t slice) const {
  return SumsTails() ? SliceStart(desc_.slices) + slice * tail_tiles_ : SliceStart(slice) + standard_tiles_;
}

void AddressMap::ReportInBytes(Tiling& tiling) const {
  constexpr uint64_t kPageBytes = 4096;
  uint64_t standard_bytes = standard_tiles_ * tile_bytes();
  if (vendor_.trims_edges) {
    standard_bytes = 0;
    for (uint32_t mip = 0; mip < standard_mips_; ++mip) standard_bytes += RoundUp(MipBytes(mip), kPageBytes);
    standard_bytes = RoundUp(standard_bytes, tile_bytes());
  }
  const uint64_t tail_bytes = tail_tiles_ * tile_bytes();
  tiling.total_bytes = desc_.slices * (standard_bytes + tail_bytes);
  tiling.total_tiles = *tiling.total_bytes / tile_bytes();
  Plane& plane = tiling.planes.front();
  plane.standard_mips = standard_mips_;
  if (desc_.IsBuffer()) return;
  plane.aspects = AllAspects(*desc_.format);
  plane.flags = {.aligned_mips = vendor_.aligns_mips,
                 .custom_shape = tile_bytes() != kTileBytes ||
                                 (vendor_.thin_volumes && desc_.dimension == Dimension::k3D)};
  if (tail_bytes == 0) return;
  plane.tail = {tail_bytes, vendor_.far_tails ? uint64_t{1} << 62 : standard_bytes,
                desc_.slices == 1 ? 0 : standard_bytes + tail_bytes};
}

Tiling AddressMap::Report() const {
  Plane plane;
  plane.shape = standard_mips_ == 0 && vendor_.hides_packed_shape ? Vec3{} : tile_texels_;
  // Drivers differ on whether a buffer has a standard mip.
  plane.standard_mips = desc_.IsBuffer() && vendor_.packing != Packing::kNothing ? 0 : standard_mips_;
  plane.packed_mips = desc_.mips - standard_mips_;
  plane.packed_tiles = tail_tiles_ * (SumsTails() ? desc_.slices : 1);

  Tiling tiling;
  tiling.tile_bytes = tile_bytes();
  tiling.total_tiles = desc_.slices * slice_tiles();
  tiling.planes = {plane};
  if (vendor_.like_vulkan) {
    ReportInBytes(tiling);
    return tiling;
  }
  tiling.packed_start = static_cast<uint32_t>(tail_tiles_ == 0 ? 0 : TailStart(0));
  std::vector<SubresourceTiling>& subresources = tiling.subresources.emplace();
  for (uint32_t slice = 0; slice < desc_.slices; ++slice) {
    for (uint32_t mip = 0; mip < desc_.mips; ++mip) {
      subresources.push_back(
          {mips_[mip].tiles,
           IsPacked(mip) ? kPackedTileIndex : static_cast<uint32_t>(SliceStart(slice) + mips_[mip].start)});
    }
  }
  return tiling;
}

TileRegion AddressMap::Tail(uint32_t slice) const {
  const uint64_t tiles = tail_tiles_ * (SumsTails() ? desc_.slices : 1);
  return {{slice, standard_mips_, {}, true}, {static_cast<uint32_t>(tiles), 1, 1}, true};
}

uint64_t AddressMap::IndexOf(const TileCoord& tile) const {
  if (tile.slice >= desc_.slices || tile.mip >= desc_.mips) throw InvalidUse("a tile of no subresource");
  const Vec3 limit = IsPacked(tile.mip) ? Tail(0).size : mips_[tile.mip].tiles;
  if (tile.at[0] >= limit[0] || tile.at[1] >= limit[1] || tile.at[2] >= limit[2]) {
    throw InvalidUse("a tile outside its subresource");
  }
  // A coordinate in summed tails counts from their start, whichever slice it names.
  if (IsPacked(tile.mip)) return TailStart(SumsTails() ? 0 : tile.slice) + tile.at[0];
  return SliceStart(tile.slice) + mips_[tile.mip].start + tile.at[0] +
         uint64_t{limit[0]} * (tile.at[1] + uint64_t{limit[1]} * tile.at[2]);
}

std::vector<uint64_t> AddressMap::TilesOf(const TileRegion& region) const {
  std::vector<uint64_t> tiles(Volume(region.size));
  for (uint32_t i = 0; i < tiles.size(); ++i) {
    if (region.linear) {
      tiles[i] = IndexOf(region.start) + i;
      if (tiles[i] >= desc_.slices * slice_tiles()) throw InvalidUse("a region that runs past the resource");
    } else {
      TileCoord tile = region.start;
      tile.at[0] += i % region.size[0];
      tile.at[1] += i / region.size[0] % region.size[1];
      (desc_.dimension == Dimension::k3D ? tile.at[2] : tile.slice) += i / region.size[0] / region.size[1];
      tiles[i] = IndexOf(tile);
    }
  }
  return tiles;
}

Box AddressMap::BoxOf(uint64_t tile) const {
  if (tile >= SliceStart(desc_.slices) || tile % SliceStart(1) >= standard_tiles_)
    throw InvalidUse("a tile copy that touches packed mips");
  uint64_t index = tile % SliceStart(1);
  Box box{static_cast<uint32_t>(tile / SliceStart(1)), standard_mips_ - 1};
  while (mips_[box.mip].start > index) --box.mip;
  index -= mips_[box.mip].start;
  for (size_t axis = 0; axis < 3; ++axis) {
    box.origin[axis] = static_cast<uint32_t>(index % mips_[box.mip].tiles[axis]) * tile_texels_[axis];
    box.size[axis] = std::min(tile_texels_[axis], desc_.MipSize(box.mip)[axis] - box.origin[axis]);
    index /= mips_[box.mip].tiles[axis];
  }
  return box;
}

AddressMap::Run AddressMap::RunAt(uint32_t slice, uint32_t mip, const Vec3& element, uint32_t sample) const {
  const Vec3& size = mips_[mip].elements;
  if (IsPacked(mip)) {
    const uint64_t row = (uint64_t{sample} * size[2] + element[2]) * size[1] + element[1];
    const uint64_t byte = mips_[mip].start + (row * size[0] + element[0]) * element_bytes();
    const auto base = static_cast<uint32_t>(byte % tile_bytes());
    return {TailStart(slice) + byte / tile_bytes(), (tile_bytes() - base) / element_bytes(), base, 0,
            nullptr};
  }

  TileCoord tile{slice, mip};
  Vec3 inside{};
  for (size_t axis = 0; axis < 3; ++axis) {
    tile.at[axis] = element[axis] >> std::popcount(address_masks_[axis]);
    inside[axis] = element[axis] & (tile_elements_[axis] - 1);
  }
  Run run{IndexOf(tile), tile_elements_[0] - inside[0], inside[0], 0, nullptr};
  if (desc_.IsBuffer()) return run;

  if (vendor_.trims_edges) {
    Vec3 used{};
    for (size_t axis = 0; axis < 3; ++axis) {
      used[axis] = std::min(tile_elements_[axis], size[axis] - (element[axis] - inside[axis]));
    }
    if (used != tile_elements_) {
      const uint32_t row = (sample * used[2] + inside[2]) * used[1] + inside[1];
      return {run.tile, used[0] - inside[0], (row * used[0] + inside[0]) * element_bytes(), 0, nullptr};
    }
  }

  while (x_offsets_.size() < tile_elements_[0]) {
    x_offsets_.push_back(Deposit(static_cast<uint32_t>(x_offsets_.size()), address_masks_[0]));
  }
  run.offsets = &x_offsets_[inside[0]];
  run.base = Deposit(inside[1], address_masks_[1]) | Deposit(inside[2], address_masks_[2]) |
             Deposit(sample, address_masks_[kSampleAxis]);
  if (vendor_.positional && desc_.layout != Layout::kStandardSwizzle) {
    // Whole elements trade places, whatever the format: uniform tiles and formats of one family still alias.
    const uint64_t key =
        run.tile + 977 * (Volume(mips_[0].elements) + desc_.mips) + 31 * static_cast<uint64_t>(desc_.usage);
    run.scramble = static_cast<uint32_t>(key * 0x9e3779b97f4a7c15 >> 48) & ~(element_bytes() - 1);
  }
  return run;
}

}  // namespace tilecheck::emulator
