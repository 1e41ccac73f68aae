#pragma once

#include "backends/parts/pool.h"
#include "suite/harness/data/checked_gpu.h"

namespace tilecheck {

// The pages as a tile copy takes them: each a whole tile's box, even where it hangs over the edge. The model
// notes that they are written.
[[nodiscard]] std::vector<std::byte> NewLinearTiles(CheckedGpu& gpu, const TiledResource& tiled,
                                                    std::span<const Page> pages);

// Gathers commands for a PoolPart. The CheckedGpu's model takes each step when it is added, as if it had run.
class PoolScript {
 public:
  // Skips if the device has no pools.
  explicit PoolScript(CheckedGpu& gpu) : gpu_(gpu), part_(gpu.context().device().Get<PoolPart>()) {}

  // From here on each command that has the flag promises that no earlier one uses its tiles.
  PoolScript& PromiseNoOverwrite();
  // Gives the pages consecutive tiles.
  PoolScript& Map(TiledResource& tiled, std::span<const Page> pages, HeapTile first);
  // The call names the pool, if there is one, though it maps none of its tiles.
  PoolScript& Unmap(TiledResource& tiled, std::span<const Page> pages, TilePool* named);
  // The resources are of one description, and `from` has these pages mapped.
  PoolScript& CopyMappings(TiledResource& to, TiledResource& from, std::span<const Page> pages);
  PoolScript& Resize(HeapTile pool, uint64_t tiles);
  // `pages` are the region's, in its order.
  PoolScript& WriteTiles(TiledResource& tiled, const TileRegion& region, std::span<const Page> pages,
                         bool from_buffer);
  PoolScript& WriteBoxes(TiledResource& tiled, std::span<const Page> pages, BoxSplit split = BoxSplit::kPage);
  // To the same places of an ordinary resource, which the model does not know.
  PoolScript& CopyOut(Resource& to, TiledResource& from, std::span<const Page> pages);
  PoolScript& Add(pool::Command command);

  // Each takes the commands that were added since the last.
  void Run();
  [[nodiscard]] std::unique_ptr<pool::Recording> Record();
  void Execute(pool::Recording& recording) { part_.Execute(recording); }

 private:
  CheckedGpu& gpu_;
  PoolPart& part_;
  pool::Commands commands_;
  bool no_overwrite_ = false;
};

}  // namespace tilecheck
