#include "suite/harness/pool_script.h"

#include <utility>

namespace tilecheck {
namespace {

constexpr uint64_t kPoolTileBytes = 65536;

// The page's tight data.
std::vector<std::byte> NewData(Lab& lab, const Subject& subject, const Page& page) {
  std::vector<std::byte> data(subject.grid.BytesOf(page));
  lab.model().Write(subject, page, std::nullopt).Generate(subject.desc(), subject.grid.BoxesOf(page), data);
  return data;
}

}  // namespace

std::vector<std::byte> NewLinearTiles(Lab& lab, const Subject& subject, std::span<const Page> pages) {
  const TileGrid& grid = subject.grid;
  std::vector<std::byte> linear(pages.size() * grid.tile_bytes());
  for (size_t i = 0; i < pages.size(); ++i) {
    Box padded = grid.BoxesOf(pages[i]).front();
    padded.size = grid.shape();
    CopyOverlap(grid.desc(), grid.BoxesOf(pages[i]), NewData(lab, subject, pages[i]), {&padded, 1},
                std::span(linear).subspan(i * grid.tile_bytes()));
  }
  return linear;
}

PoolScript& PoolScript::Add(pool::Command command) {
  commands_.push_back(std::move(command));
  return *this;
}

PoolScript& PoolScript::PromiseNoOverwrite() {
  lab_.context().NoteStep("no_overwrite");
  no_overwrite_ = true;
  return *this;
}

PoolScript& PoolScript::Map(Subject& subject, std::span<const Page> pages, Slot first) {
  pool::Map map{subject.resource.get(),
                {},
                first.pool != nullptr ? first.pool->heap.get() : nullptr,
                {},
                no_overwrite_};
  for (const Page& page : pages) {
    const Binding binding{subject.grid.RegionOf(page), first};
    static_cast<void>(lab_.Note(subject, {&binding, 1}));
    map.regions.push_back(binding.region);
    map.ranges.push_back({first.pool != nullptr ? TileRange::Kind::kConsecutive : TileRange::Kind::kNull,
                          static_cast<uint32_t>(first.tile), subject.grid.TileCount(page)});
    first = first + subject.grid.TileCount(page);
  }
  return Add(std::move(map));
}

PoolScript& PoolScript::Unmap(Subject& subject, std::span<const Page> pages, Pool* named) {
  Map(subject, pages, {});
  if (named == nullptr) return *this;
  lab_.model().LeaveOtherPools(subject, *named);
  std::get<pool::Map>(commands_.back()).pool = named->heap.get();
  return *this;
}

PoolScript& PoolScript::CopyMappings(Subject& to, Subject& from, std::span<const Page> pages) {
  lab_.context().NoteStep("copy_mappings");
  for (const Page& page : pages) {
    const TileRegion region = from.grid.RegionOf(page);
    for (const TileCoord& tile : TilesIn(region)) {
      const Binding binding{{tile}, lab_.model().SlotOf(from, tile)};
      static_cast<void>(lab_.Note(to, {&binding, 1}));
    }
    Add(pool::CopyMappings{to.resource.get(), from.resource.get(), region, no_overwrite_});
  }
  return *this;
}

PoolScript& PoolScript::Resize(Slot pool, uint64_t tiles) {
  lab_.context().NoteStep("resize");
  return Add(pool::Resize{pool.pool->heap.get(), tiles * kPoolTileBytes});
}

PoolScript& PoolScript::WriteTiles(Subject& subject, const TileRegion& region, std::span<const Page> pages,
                                   bool from_buffer) {
  lab_.context().NoteStep(from_buffer ? "write_tile_copy" : "write_tile_update");
  return Add(pool::WriteTiles{subject.resource.get(), region, NewLinearTiles(lab_, subject, pages),
                              from_buffer, no_overwrite_});
}

PoolScript& PoolScript::WriteBoxes(Subject& subject, std::span<const Page> pages, Cut cut) {
  std::vector<Box> boxes;
  std::vector<std::byte> data;
  lab_.context().NoteStep("write_update");
  for (const Page& page : pages) {
    for (const Box& box : subject.grid.BoxesOf(page)) boxes.push_back(box);
    const std::vector<std::byte> more = NewData(lab_, subject, page);
    data.insert(data.end(), more.begin(), more.end());
  }
  for (const Box& piece : cut == Cut::kPage ? boxes : Recut(subject.desc(), boxes, cut)) {
    pool::WriteBox write{subject.resource.get(), piece,
                         std::vector<std::byte>(BoxBytes(subject.desc(), piece))};
    CopyOverlap(subject.desc(), boxes, data, {&piece, 1}, write.data);
    Add(std::move(write));
  }
  return *this;
}

PoolScript& PoolScript::CopyOut(Resource& to, Subject& from, std::span<const Page> pages) {
  for (const Page& page : pages) {
    for (const Box& box : from.grid.BoxesOf(page)) Add(pool::CopyBox{&to, from.resource.get(), box});
  }
  return *this;
}

void PoolScript::Run() {
  no_overwrite_ = false;
  part_.Run(std::exchange(commands_, {}));
}

std::unique_ptr<pool::Recording> PoolScript::Record() {
  lab_.context().NoteStep("deferred");
  no_overwrite_ = false;
  return part_.Record(std::exchange(commands_, {}));
}

}  // namespace tilecheck
