#include "suite/harness/data/page_model.h"

#include "backends/planes.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {

void PageModel::Map(const TiledResource& tiled, const TileCoord& tile, const HeapTile& heap_tile) {
  HeapTile& entry = table_[{&tiled, tile}];
  if (entry.pool != nullptr && entry != heap_tile)
    (heap_tile.pool != nullptr ? has_remapped_ : has_unmapped_) = true;
  // A target's data is forgotten below, and the aliased flag promises that of any other tile outside a tail.
  const bool is_doubtful = !tiled.grid.keeps_moved_data() && tiled.desc().usage != Usage::kTarget &&
                           (!tiled.desc().aliased || tile.packed);
  if (is_doubtful && heap_tile.pool != nullptr && entry != heap_tile &&
      !doubtful_homes_.emplace(&tiled, heap_tile).second) {
    has_doubtful_data_ = true;
  }
  entry = heap_tile;
  if (tiled.desc().usage == Usage::kTarget) contents_.erase(heap_tile);
}

void PageModel::LeaveOtherPools(const TiledResource& tiled, const TilePool& pool) {
  std::erase_if(table_,
                [&](const auto& entry) { return entry.first.first == &tiled && entry.second.pool != &pool; });
}

HeapTile PageModel::HeapTileOf(const TiledResource& tiled, const TileCoord& tile) const {
  const auto entry = table_.find({&tiled, tile});
  return entry == table_.end() ? HeapTile{} : entry->second;
}

Pattern PageModel::Write(const TiledResource& tiled, const Page& page, const std::optional<Texel>& fill) {
  const Pattern pattern{key_, static_cast<uint32_t>(journal_.size()), fill};
  journal_.push_back({&tiled, page, pattern, HeapTileOf(tiled, page)});
  return WriteAgain(pattern.write);
}

Pattern PageModel::WriteAgain(uint32_t write) {
  const Entry& entry = journal_[write];
  for (const TileCoord& tile : TilesIn(entry.tiled->grid.RegionOf(entry.page))) {
    const HeapTile heap_tile = HeapTileOf(*entry.tiled, tile);
    if (heap_tile.pool == nullptr) NoteUnmappedAccess();
    if (heap_tile.pool != nullptr) contents_[heap_tile] = {write, tile.at[0] - entry.page.at[0]};
  }
  return entry.pattern;
}

void PageModel::ForgetFormerHomes(const TiledResource& tiled, const Page& page) {
  std::erase_if(contents_, [&](const auto& written) {
    const Entry& writer = journal_[written.second.write];
    TileCoord tile = page;
    tile.at[0] += written.second.part;
    return writer.tiled == &tiled && writer.page == page && HeapTileOf(tiled, tile) != written.first;
  });
}

const PageModel::Entry* PageModel::Contents(const TiledResource& tiled, const Page& page) const {
  const Entry* writer = nullptr;
  for (const TileCoord& tile : TilesIn(tiled.grid.RegionOf(page))) {
    const auto written = contents_.find(HeapTileOf(tiled, tile));
    if (written == contents_.end() || written->second.part != tile.at[0] - page.at[0]) return nullptr;
    if (writer != nullptr && writer->pattern.write != written->second.write) return nullptr;
    writer = &journal_[written->second.write];
  }
  return writer != nullptr && Inherits(*writer, tiled, page) ? writer : nullptr;
}

bool PageModel::Inherits(const Entry& writer, const TiledResource& reader, const Page& page) const {
  if (writer.tiled == &reader && writer.page == page) return true;
  const TileGrid& from = writer.tiled->grid;
  const bool is_uniform = writer.pattern.fill && from.IsWhole(writer.page);
  const bool same_box = InPlane(*from.desc().format, from.BoxesOf(writer.page).front()).size ==
                        InPlane(*reader.desc().format, reader.grid.BoxesOf(page).front()).size;
  if (inheritance_.anything) return is_uniform || same_box;

  const ResourceDesc& a = from.desc();
  const ResourceDesc& b = reader.desc();
  if (!a.aliased || !b.aliased || a.format != b.format || a.dimension != b.dimension || a.usage != b.usage ||
      a.usage == Usage::kTarget || writer.page.packed || page.packed || from.shape() != reader.grid.shape()) {
    return false;
  }
  if (a.IsBuffer()) return inheritance_.buffers && (is_uniform || same_box);
  return (inheritance_.identical && a == b && writer.page == page) || (inheritance_.moved && same_box) ||
         (inheritance_.uniform && is_uniform);
}

}  // namespace tilecheck
