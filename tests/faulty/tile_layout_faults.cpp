// Wrong drivers that lay out samples, or packed mips, in a way of their own.
#include <algorithm>

#include "backends/emulator/parts.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

// What is written is read back, unless it went through a standard mip.
void EncodeTails(Transfer& transfer) {
  if (transfer.route != Route::kCopy) return;
  std::span<std::byte> data = transfer.data;
  for (const Box& box : transfer.boxes) {
    const size_t bytes = BoxBytes(transfer.resource.desc(), box);
    if (emulator::Memory(transfer.resource).addresses().IsPacked(box.mip)) {
      for (std::byte& byte : data.first(bytes)) byte = ~byte;
    }
    data = data.subspan(bytes);
  }
}

}  // namespace

void TakeSamplesForPlanes(const ResourceDesc& desc, std::span<std::byte> linear) {
  const std::vector<std::byte> given(linear.begin(), linear.end());
  const size_t bytes = desc.format->element_bytes;
  const size_t pixels = emulator::kTileBytes / bytes / desc.samples;
  for (size_t i = 0; desc.samples > 1 && i < linear.size() / bytes; ++i) {
    const size_t in_tile = i % (pixels * desc.samples);
    const size_t from = i - in_tile + in_tile % desc.samples * pixels + in_tile / desc.samples;
    std::copy_n(&given[from * bytes], bytes, &linear[i * bytes]);
  }
}

std::vector<Fault> TileLayoutFaults() {
  return {
      {.name = "tile_copy_takes_samples_for_planes",
       .rule = "copy.linear",
       .tile_copy = [](TileCopy& copy) { TakeSamplesForPlanes(copy.resource.desc(), copy.linear); }},
      {.name = "tails_have_own_encoding",
       .rule = "alias.solid_tail",
       .vendor = {.name = "pools", .packing = emulator::Packing::kAllAllowed, .tier = 3, .tile_pools = true},
       .before_transfer =
           [](Transfer& transfer) {
             if (transfer.writes) EncodeTails(transfer);
           },
       .after_read = EncodeTails},
  };
}

}  // namespace tilecheck::faulty
