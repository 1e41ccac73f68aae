// Drivers that copy mappings wrongly.
#include "backends/emulator/memory.h"
#include "backends/parts/tile.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

void CopyOnlyMapped(Device& real, Resource& to, TileCoord start, Resource& from, TileRegion region) {
  auto& target = static_cast<emulator::TiledMemory&>(to);
  const std::vector<uint64_t> tiles = target.addresses().TilesOf({start, region.size, region.linear});
  std::vector<emulator::PageEntry> before;
  before.reserve(tiles.size());
  for (const uint64_t tile : tiles) before.push_back(target.Entry(tile));
  real.Get<TilePart>().CopyMappings(to, start, from, region);
  for (size_t i = 0; i < tiles.size(); ++i) {
    if (!target.Entry(tiles[i]).heap) target.SetEntry(tiles[i], before[i]);
  }
}

}  // namespace

std::vector<Fault> MappingCopyFaults() {
  return {{.name = "null_mappings_not_copied", .rule = "map.copy", .copy_mappings = CopyOnlyMapped}};
}

}  // namespace tilecheck::faulty
