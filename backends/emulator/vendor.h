#pragma once

#include <cstdint>
#include <string_view>

namespace tilecheck::emulator {

enum class Packing {
  kNothing,
  kSmallMips,  // Those that fit half a tile on every axis.
  kAllAllowed,
  kOneTile,  // The longest run of last mips that fits one tile.
};

// The choices that the specification leaves to a vendor.
struct Vendor {
  std::string_view name;
  Packing packing = Packing::kSmallMips;
  bool pads_tail = false;           // Each packed mip starts a tile, and one tile stays unused.
  bool hides_packed_shape = false;  // A wholly packed resource reports a shape of zeros.
  bool positional = false;          // The layout in a tile depends on its position and on the resource.
  bool sums_tails = false;          // Erratum E7: all slices' tails are one run, after all standard tiles.
  uint32_t tier = 4;
  bool tile_pools = false;  // Its API is Direct3D 11, which ends at tier 3.

  // It names no tier and answers as Vulkan does, with flags and sizes. Only then is the rest legal.
  bool like_vulkan = false;
  bool aligns_mips = false;   // Packs from the first mip that is not whole tiles, as tier 1 may.
  bool far_tails = false;     // A tail's offset lies outside the image.
  bool trims_edges = false;   // An edge tile takes only the bytes that its texels need.
  bool thin_volumes = false;  // A 3D tile is four texels deep.
  uint32_t image_tile_bytes = 65536;
};

}  // namespace tilecheck::emulator
