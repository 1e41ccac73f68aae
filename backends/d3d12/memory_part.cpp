#include "backends/d3d12/parts.h"
#include "backends/d3d12/tiles.h"
#include "backends/direct3d.h"
#include "backends/parts/memory.h"

namespace tilecheck::d3d12 {
namespace {

class Heaps final : public MemoryPart {
 public:
  Heaps(ID3D12Device& device, TilePart& tiles) : device_(device), tiles_(tiles) {}

  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    return d3d12::CreateHeap(device_, users, bytes);
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    MapAsRanges(tiles_, resource, mappings);
  }

  // Every submission starts with an aliasing barrier, and only a target would need more.
  void Reclaim(Resource& /*resource*/) override {}

 private:
  ID3D12Device& device_;
  TilePart& tiles_;
};

}  // namespace

void AddMemoryPart(Parts& parts, ID3D12Device& device, TilePart& tiles) {
  parts.Add<MemoryPart, Heaps>(device, tiles);
}

}  // namespace tilecheck::d3d12
