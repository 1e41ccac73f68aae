#pragma once

#include "suite/harness/data/checked_gpu.h"

namespace tilecheck {

// A second resource that fills the heap tiles that a case leaves free, to see whether anything else writes
// there. It is a buffer where the heap allows one: a driver then reaches it by other code than the texture
// under test.
class Guards {
 public:
  // Creates the heap as well, since a heap is made for its users.
  Guards(CheckedGpu& gpu, TiledResource& tiled, uint64_t heap_tiles, const std::vector<uint64_t>& guarded);

  [[nodiscard]] HeapTile heap() const { return heap_; }
  void Verify();

 private:
  bool TryWith(const ResourceDesc& kind, TiledResource& tiled, uint64_t heap_tiles,
               const std::vector<uint64_t>& guarded);

  CheckedGpu& gpu_;
  HeapTile heap_;
  TiledResource* guard_ = nullptr;
  Pages pages_;
  std::vector<uint64_t> guarded_;
};

struct Placement {
  TransferMethod write;
  TransferMethod read;
  bool scatter_tails = false;  // Map a tail tile by tile.
};

// Proves that each page's data is in the heap tiles that it is mapped to. Each page gets two homes, scattered
// among guard tiles, and other data in each. It needs no aliasing, and never touches an unmapped tile.
void ProvePlacement(CheckedGpu& gpu, TiledResource& tiled, const Pages& pages,
                    const Placement& placement = {});

}  // namespace tilecheck
