// Drivers that misreport what they support, or how a resource is tiled.
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

using Desc = const ResourceDesc&;

emulator::Vendor AtTier(uint32_t tier) {
  return {.name = "reference", .packing = emulator::Packing::kAllAllowed, .tier = tier};
}
void ClaimTier(DeviceInfo& info, uint32_t tier) {
  info.capabilities.tier = tier;
  info.capabilities.textures_3d = tier >= 3;
}

// Moves the last standard mip into the tail, and keeps every count consistent with that.
void PackOneMore(Desc desc, Tiling& tiling) {
  Plane& plane = tiling.planes[0];
  if (desc.IsBuffer() || desc.slices > 1 || plane.standard_mips == 0 || plane.packed_mips == 0) return;
  SubresourceTiling& last = (*tiling.subresources)[--plane.standard_mips];
  ++plane.packed_mips;
  plane.packed_tiles += Volume(last.tiles);
  tiling.packed_start = last.start;
  last = {{}, kPackedTileIndex};
}

template <typename Change>
auto EachEntry(Change change) {
  return [change](Desc desc, Tiling& tiling) {
    uint32_t index = 0;
    for (SubresourceTiling& entry : *tiling.subresources) change(desc, tiling, index++, entry);
  };
}

std::vector<Fault> ShapeFaults() {
  return {
      {.name = "bc4_has_bc5_shape",
       .rule = "shape.2d",
       .tiling =
           [](Desc desc, Tiling& tiling) {
             if (desc.format->name == "bc4_snorm" && desc.dimension == Dimension::k2D) {
               tiling.planes[0].shape = {256, 256, 1};
             }
           }},
      {.name = "target_shape_transposed",
       .rule = "shape.2d",
       .tiling =
           [](Desc desc, Tiling& tiling) {
             if (desc.usage == Usage::kTarget && desc.samples == 1) {
               std::swap(tiling.planes[0].shape[0], tiling.planes[0].shape[1]);
             }
           }},
      {.name = "3d_has_depth_1",
       .rule = "shape.3d",
       .tiling = [](Desc, Tiling& tiling) { tiling.planes[0].shape[2] = 1; }},
      {.name = "msaa_halves_one_axis",
       .rule = "shape.msaa",
       .tiling = [](Desc desc, Tiling& tiling) { tiling.planes[0].shape[1] *= desc.samples > 1 ? 2 : 1; }},
      {.name = "buffer_shape_in_words",
       .rule = "shape.buffer",
       .tiling = [](Desc desc, Tiling& tiling) { tiling.planes[0].shape[0] /= desc.IsBuffer() ? 4 : 1; }},
      {.name = "swizzle_changes_shape",
       .rule = "shape.swizzle",
       .tiling =
           [](Desc desc, Tiling& tiling) {
             if (desc.layout == Layout::kStandardSwizzle) {
               std::swap(tiling.planes[0].shape[0], tiling.planes[0].shape[1]);
             }
           }},
  };
}

std::vector<Fault> SupportFaults() {
  return {
      {.name = "creates_96_bit",
       .rule = "fmt.excluded",
       .create =
           [](ResourceDesc& desc) {
             if (desc.format->name == "r32g32b32_float") desc.format = &FormatNamed("r32g32b32a32_float");
           }},
      {.name = "advertises_video",
       .rule = "fmt.unsupported",
       .support = [](Desc desc,
                     Support& support) { support.tiled = support.tiled || desc.format->name == "nv12"; }},
      {.name = "no_tiled_formats",
       .rule = "fmt.tier",
       .vendor = AtTier(1),
       .support = [](Desc, Support& support) { support.tiled = false; }},
      {.name = "one_odd_tiled_format",
       .rule = "fmt.tier",
       .vendor = AtTier(2),
       .support =
           [](Desc desc, Support& support) {
             support.tiled = support.tiled && desc.format->name == "r8g8_snorm";
           }},
      {.name = "no_tiled_3d_formats",
       .rule = "fmt.tier",
       .vendor = AtTier(3),
       .support =
           [](Desc desc, Support& support) {
             support.tiled = support.tiled && desc.dimension != Dimension::k3D;
           }},
      {.name = "no_msaa",
       .rule = "fmt.msaa",
       .support = [](Desc desc, Support& support) { support.tiled = support.tiled && desc.samples == 1; }},
      {.name = "advertises_8x_then_refuses",
       .rule = "fmt.consistent",
       .support = [](Desc desc, Support& support) { support.tiled = support.tiled || desc.samples == 8; }},
      {.name = "creates_1d",
       .rule = "dim.1d",
       .create =
           [](ResourceDesc& desc) {
             if (desc.dimension == Dimension::k1D) desc.dimension = Dimension::k2D;
           }},
      {.name = "3d_at_tier_2",
       .rule = "dim.3d",
       .vendor = AtTier(3),
       .open = [](DeviceInfo& info) { ClaimTier(info, 2); }},
      {.name = "no_3d_at_tier_3",
       .rule = "dim.3d",
       .vendor = AtTier(2),
       .open = [](DeviceInfo& info) { ClaimTier(info, 3); }},
      {.name = "packed_arrays_at_tier_3",
       .rule = "mip.array",
       .open = [](DeviceInfo& info) { ClaimTier(info, 3); }},
      {.name = "no_packed_arrays_at_tier_4",
       .rule = "mip.array",
       .vendor = AtTier(3),
       .open = [](DeviceInfo& info) { ClaimTier(info, 4); }},
  };
}

std::vector<Fault> CountFaults() {
  return {
      {.name = "tiles_rounded_down",
       .rule = "count.subresource",
       .tiling = EachEntry([](Desc desc, Tiling& tiling, uint32_t index, SubresourceTiling& entry) {
         if (!desc.IsBuffer() && entry.tiles[1] > 1) {
           entry.tiles[1] = desc.MipSize(index % desc.mips)[1] / tiling.planes[0].shape[1];
         }
       })},
      {.name = "width_wraps_at_8_bits",
       .rule = "count.subresource",
       .tiling = EachEntry([](Desc desc, Tiling&, uint32_t, SubresourceTiling& entry) {
         if (!desc.IsBuffer()) entry.tiles[0] %= 256;
       })},
      {.name = "total_counts_one_tail",
       .rule = "count.total",
       .tiling =
           [](Desc desc, Tiling& tiling) {
             tiling.total_tiles -= (desc.slices - 1) * tiling.planes[0].packed_tiles;
           }},
      {.name = "buffer_gets_spare_tile",
       .rule = "count.buffer",
       .tiling =
           [](Desc desc, Tiling& tiling) {
             if (desc.IsBuffer()) tiling.total_tiles = desc.size[0] / 65536 + 1;
           }},
      {.name = "starts_skip_tails",
       .rule = "order.start",
       .tiling = EachEntry([](Desc desc, Tiling& tiling, uint32_t index, SubresourceTiling& entry) {
         if (entry.start != kPackedTileIndex) {
           entry.start -= static_cast<uint32_t>(index / desc.mips * tiling.planes[0].packed_tiles);
         }
       })},
      {.name = "packed_entries_start_at_0",
       .rule = "query.packed",
       .tiling = EachEntry([](Desc, Tiling&, uint32_t, SubresourceTiling& entry) {
         if (entry.start == kPackedTileIndex) entry.start = 0;
       })},
      {.name = "packed_start_without_tail",
       .rule = "query.packed_info",
       .tiling =
           [](Desc, Tiling& tiling) {
             if (tiling.planes[0].packed_mips == 0) {
               tiling.packed_start = static_cast<uint32_t>(tiling.total_tiles);
             }
           }},
      {.name = "buffer_has_packed_mip",
       .rule = "query.buffer",
       .tiling = [](Desc desc, Tiling& tiling) { tiling.planes[0].packed_mips += desc.IsBuffer() ? 1 : 0; }},
      {.name = "partial_count_unclamped",
       .rule = "query.partial",
       .partial = [](uint32_t, uint32_t count, PartialTiling& partial) { partial.count = count; }},
      {.name = "partial_starts_relative",
       .rule = "query.partial",
       .partial =
           [](uint32_t, uint32_t, PartialTiling& partial) {
             if (!partial.entries.empty() && partial.entries[0].start != kPackedTileIndex) {
               partial.entries[0].start = 0;
             }
           }},
  };
}

std::vector<Fault> MipFaults() {
  return {
      {.name = "packs_aligned_mip",
       .rule = "mip.standard_when_aligned",
       .vendor = AtTier(1),
       .tiling = PackOneMore},
      {.name = "packs_full_mip", .rule = "mip.standard_when_full", .tiling = PackOneMore},
      {.name = "tier_1_packing_at_tier_2",
       .rule = "mip.standard_when_full",
       .vendor = AtTier(1),
       .open = [](DeviceInfo& info) { ClaimTier(info, 2); }},
      {.name = "later_slices_unpacked",
       .rule = "mip.suffix",
       .tiling = EachEntry([](Desc desc, Tiling&, uint32_t index, SubresourceTiling& entry) {
         if (index >= desc.mips && entry.start == kPackedTileIndex) entry = {{1, 1, 1}, 0};
       })},
      {.name = "tail_is_one_tile",
       .rule = "mip.tiles_min",
       .tiling =
           [](Desc desc, Tiling& tiling) {
             const uint64_t excess = std::max<uint64_t>(tiling.planes[0].packed_tiles, 1) - 1;
             tiling.planes[0].packed_tiles -= excess;
             tiling.total_tiles -= excess * desc.slices;
           }},
      {.name = "packed_tiles_for_all_slices",
       .rule = "mip.per_slice",
       .tiling = [](Desc desc, Tiling& tiling) { tiling.planes[0].packed_tiles *= desc.slices; }},
  };
}

}  // namespace

std::vector<Fault> QueryFaults() {
  std::vector<Fault> faults;
  for (const auto& some : {ShapeFaults(), SupportFaults(), CountFaults(), MipFaults()}) {
    faults.insert(faults.end(), some.begin(), some.end());
  }
  return faults;
}

}  // namespace tilecheck::faulty
