#include "backends/direct3d.h"
#include "backends/parts/memory.h"
#include "tests/faulty/parts.h"

namespace tilecheck::faulty {
namespace {

class Heaps final : public MemoryPart {
 public:
  Heaps(const Fault& fault, Device& real, TilePart& tiles, Reclaimed& reclaimed)
      : fault_(fault), real_(real), tiles_(tiles), reclaimed_(reclaimed) {}

  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    Apply(fault_.create_heap, bytes);
    return real_.Get<MemoryPart>().CreateHeap(users, bytes);
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    MapAsRanges(tiles_, resource, mappings);
  }

  void Reclaim(Resource& resource) override { reclaimed_.insert(&resource); }

 private:
  const Fault& fault_;
  Device& real_;
  TilePart& tiles_;
  Reclaimed& reclaimed_;
};

}  // namespace

void AddMemoryPart(Parts& parts, const Fault& fault, Device& real, TilePart& tiles, Reclaimed& reclaimed) {
  parts.Add<MemoryPart, Heaps>(fault, real, tiles, reclaimed);
}

}  // namespace tilecheck::faulty
