#pragma once

#include <cstdint>
#include <string_view>

namespace tilecheck::emulator {

enum class Packing {
  kNothing,
  kSmallMips,  // Those that fit half a tile on every axis.
  kAllAllowed,
};

// The choices that the specification leaves to a vendor.
struct Vendor {
  std::string_view name;
  Packing packing = Packing::kSmallMips;
  bool pads_tail = false;           // Each packed mip starts a tile, and one tile stays unused.
  bool hides_packed_shape = false;  // A wholly packed resource reports a shape of zeros.
  bool positional = false;          // The layout in a tile depends on its position and on the resource.
  uint32_t tier = 4;
};

}  // namespace tilecheck::emulator
