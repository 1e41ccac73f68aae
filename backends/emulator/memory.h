#pragma once

#include <memory>
#include <span>
#include <unordered_map>

#include "backends/emulator/address_map.h"

namespace tilecheck::emulator {

// A heap's bytes. A tile is allocated when it is first touched, and starts as junk.
class HeapMemory {
 public:
  explicit HeapMemory(uint64_t bytes) : bytes_(bytes) {}

  [[nodiscard]] uint64_t bytes() const { return bytes_; }
  // Only new mappings are held to the size.
  void Resize(uint64_t bytes) { bytes_ = bytes; }
  // The bytes from there to the next multiple of kTileBytes.
  [[nodiscard]] std::byte* At(uint64_t offset);
  void Forget(uint64_t offset, size_t count);
  // Tiles stay mapped to it, but no access may reach them.
  void Free() { freed_ = true; }

 private:
  uint64_t bytes_;
  bool freed_ = false;
  std::unordered_map<uint64_t, std::vector<std::byte>> touched_;
};

struct PageEntry {
  std::shared_ptr<HeapMemory> heap;  // Null if the tile is not mapped.
  uint64_t tile = 0;
};

// A page table over heap tiles, and access to texels through it. Throws InvalidUse on undefined behaviour.
class TiledMemory final : public Resource {
 public:
  TiledMemory(const ResourceDesc& desc, const Vendor& vendor)
      : Resource(desc), addresses_(desc, vendor), tier_(vendor.tier), has_pools_(vendor.tile_pools) {}

  [[nodiscard]] const AddressMap& addresses() const { return addresses_; }
  [[nodiscard]] PageEntry Entry(uint64_t tile) const;
  void SetEntry(uint64_t tile, const PageEntry& entry);
  // Where the vendor has pools, the heap that a mapping call last named. Naming another unmaps every tile.
  [[nodiscard]] const std::shared_ptr<HeapMemory>& pool() const { return pool_; }
  void UsePool(const std::shared_ptr<HeapMemory>& pool);
  [[nodiscard]] bool IsMapped(const Probe& probe) const;
  [[nodiscard]] bool IsMapped(uint32_t slice, uint32_t mip, const Vec3& element) const;

  // `pitch` is the size of `data` in elements. A store sets every sample; a load reads the last.
  void Store(const Box& box, const std::byte* data, const Vec3& pitch);
  void Load(const Box& box, std::byte* data, const Vec3& pitch);
  void StoreSample(const Box& box, uint32_t sample, const std::byte* data, const Vec3& pitch = {1, 1, 1});
  void LoadSample(const Box& box, uint32_t sample, std::byte* data, const Vec3& pitch = {1, 1, 1});

 private:
  void RequireAccessible(const Box& box) const;
  template <typename Visit>
  void ForEachRun(const Box& box, const Vec3& pitch, uint32_t sample, Visit visit);

  AddressMap addresses_;
  uint32_t tier_;
  bool has_pools_;
  std::shared_ptr<HeapMemory> pool_;
  std::unordered_map<uint64_t, PageEntry> page_table_;
};

}  // namespace tilecheck::emulator
