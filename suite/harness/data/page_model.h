#pragma once

#include <map>
#include <set>

#include "suite/harness/data/pattern.h"
#include "suite/harness/data/tile_grid.h"

// A page table that knows which contents are defined. It calls no device.
namespace tilecheck {

struct TilePool {
  std::unique_ptr<Heap> heap;
  size_t number = 0;
};

// A heap tile, or with no pool, none.
struct HeapTile {
  TilePool* pool = nullptr;
  uint64_t tile = 0;

  [[nodiscard]] HeapTile operator+(uint64_t tiles) const {
    return {pool, pool != nullptr ? tile + tiles : 0};
  }
  auto operator<=>(const HeapTile&) const = default;
};

// A resource under test.
struct TiledResource {
  std::unique_ptr<Resource> resource;
  TileGrid grid;
  std::string name;

  [[nodiscard]] const ResourceDesc& desc() const { return grid.desc(); }
};

// What a tile written through one place shows through another.
struct Inheritance {
  bool identical = false;  // The same position in a resource of the same size.
  bool moved = false;
  bool uniform = false;
  bool buffers = false;
  bool anything = false;
};

class PageModel {
 public:
  struct Entry {
    const TiledResource* tiled;
    Page page;
    Pattern pattern;
    HeapTile heap_tile;  // Where the page was mapped.
  };

  PageModel(uint64_t key, const Inheritance& inheritance) : key_(key), inheritance_(inheritance) {}

  [[nodiscard]] uint64_t key() const { return key_; }
  [[nodiscard]] const std::vector<Entry>& journal() const { return journal_; }
  // Whether a mapped tile has been given another heap tile, or none.
  [[nodiscard]] bool has_remapped() const { return has_remapped_; }
  [[nodiscard]] bool has_unmapped() const { return has_unmapped_; }
  // Whether a tile has come back to data that no source promises it has kept.
  [[nodiscard]] bool has_doubtful_data() const { return has_doubtful_data_; }
  // For the aliasing cases, whose rule is the promise under test.
  void PromiseEverything() { inheritance_.anything = true; }

  void Map(const TiledResource& tiled, const TileCoord& tile, const HeapTile& heap_tile);
  // Unmaps what the resource has in any other pool.
  void LeaveOtherPools(const TiledResource& tiled, const TilePool& pool);
  [[nodiscard]] HeapTile HeapTileOf(const TiledResource& tiled, const TileCoord& tile) const;
  [[nodiscard]] bool IsMapped(const TiledResource& tiled, const Page& page) const {
    return HeapTileOf(tiled, page).pool != nullptr;
  }

  // Takes the mappings and contents of a copy of itself. The journal stays, so a later write can still be
  // named.
  void ReturnTo(const PageModel& copy) {
    table_ = copy.table_;
    contents_ = copy.contents_;
  }

  // Notes a write of the whole page, and gives its data.
  Pattern Write(const TiledResource& tiled, const Page& page, const std::optional<Texel>& fill);
  // Notes that a write of the journal is made once more, wherever its page now lies.
  Pattern WriteAgain(uint32_t write);
  // Makes what was written through the page undefined, except where the page now lies.
  void ForgetFormerHomes(const TiledResource& tiled, const Page& page);
  // The write that a mapped page must show; null if its contents are undefined.
  [[nodiscard]] const Entry* Contents(const TiledResource& tiled, const Page& page) const;

 private:
  struct Written {
    uint32_t write;
    uint32_t part;  // Which tile of a tail.
  };

  [[nodiscard]] bool Inherits(const Entry& writer, const TiledResource& reader, const Page& page) const;

  uint64_t key_;
  Inheritance inheritance_;
  std::map<std::pair<const TiledResource*, TileCoord>, HeapTile> table_;
  std::map<HeapTile, Written> contents_;
  std::vector<Entry> journal_;
  std::set<std::pair<const TiledResource*, HeapTile>> doubtful_homes_;
  bool has_doubtful_data_ = false;
  bool has_remapped_ = false;
  bool has_unmapped_ = false;
};

}  // namespace tilecheck
