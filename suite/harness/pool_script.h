#pragma once

#include "backends/parts/pool.h"
#include "suite/harness/lab.h"

namespace tilecheck {

// The pages as a tile copy takes them: each a whole tile's box, even where it hangs over the edge. The model
// notes that they are written.
[[nodiscard]] std::vector<std::byte> NewLinearTiles(Lab& lab, const Subject& subject,
                                                    std::span<const Page> pages);

// Gathers commands for a PoolPart. The lab's model takes each step when it is added, as if it had run.
class PoolScript {
 public:
  // Skips if the device has no pools.
  explicit PoolScript(Lab& lab) : lab_(lab), part_(lab.context().device().Get<PoolPart>()) {}

  // From here on each command that has the flag promises that no earlier one uses its tiles.
  PoolScript& PromiseNoOverwrite();
  // Gives the pages consecutive tiles.
  PoolScript& Map(Subject& subject, std::span<const Page> pages, Slot first);
  // The call names the pool, if there is one, though it maps none of its tiles.
  PoolScript& Unmap(Subject& subject, std::span<const Page> pages, Pool* named);
  // The resources are of one description, and `from` has these pages mapped.
  PoolScript& CopyMappings(Subject& to, Subject& from, std::span<const Page> pages);
  PoolScript& Resize(Slot pool, uint64_t tiles);
  // `pages` are the region's, in its order.
  PoolScript& WriteTiles(Subject& subject, const TileRegion& region, std::span<const Page> pages,
                         bool from_buffer);
  PoolScript& WriteBoxes(Subject& subject, std::span<const Page> pages, Cut cut = Cut::kPage);
  // To the same places of an ordinary resource, which the model does not know.
  PoolScript& CopyOut(Resource& to, Subject& from, std::span<const Page> pages);
  PoolScript& Add(pool::Command command);

  // Each takes the commands that were added since the last.
  void Run();
  [[nodiscard]] std::unique_ptr<pool::Recording> Record();
  void Execute(pool::Recording& recording) { part_.Execute(recording); }

 private:
  Lab& lab_;
  PoolPart& part_;
  pool::Commands commands_;
  bool no_overwrite_ = false;
};

}  // namespace tilecheck
