#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "backends/errors.h"
#include "backends/types.h"

namespace tilecheck {

struct TileCoord {
  uint32_t slice = 0;
  uint32_t mip = 0;
  Vec3 at{};
  bool packed = false;  // Then `mip` is the first packed mip, and at[0] counts the tiles of the tail.
  Aspect aspect = Aspect::kMain;
  auto operator<=>(const TileCoord&) const = default;
};

// A box of tiles. In a tail or a buffer it is a run, size[0] tiles long.
// With tile commands, a `linear` region runs on through rows, mips and slices, and a box's depth crosses
// slices.
struct TileRegion {
  TileCoord start;
  Vec3 size{1, 1, 1};
  bool linear = false;
};

// Texels of one subresource; bytes of a buffer. Its data is tightly packed, in elements.
struct Box {
  uint32_t slice = 0;
  uint32_t mip = 0;
  Vec3 origin{};
  Vec3 size{};
  Aspect aspect = Aspect::kMain;
  bool operator==(const Box&) const = default;
};

[[nodiscard]] inline size_t BoxBytes(const ResourceDesc& desc, const Box& box) {
  return Volume(desc.InElements(box.size)) * desc.format->CopyBytes(box.aspect);
}

// One element; for a buffer, its first four bytes are repeated.
using Texel = std::array<std::byte, 16>;
// A Texel of a format whose `numeric` is known, as the APIs take clear values.
[[nodiscard]] std::array<uint32_t, 4> ChannelsAsUint(const Format& format, const Texel& texel);
[[nodiscard]] std::array<float, 4> ChannelsAsFloat(const Format& format, const Texel& texel);

// The ways to a resource's data. Drivers address tiles apart for each.
enum class Route {
  kCopy,          // To or from a linear buffer.
  kResourceCopy,  // To or from an ordinary texture.
  kClear,         // A clear that binds no target. It takes whole subresources, or any part of a buffer.
  kTarget,        // A render-target or depth clear.
  kStorage,       // A shader's loads and stores.
  kSampled,       // A shader's texel fetches.
  kTyped,         // A buffer's 32-bit typed view, which starts where the box does.
  kResolve,
};
template <>
inline constexpr auto kNames<Route> = Names("copy", "resource_copy", "clear", "target", "storage", "sampled",
                                            "typed", "resolve");

class Resource {
 public:
  Resource(const Resource&) = delete;
  Resource& operator=(const Resource&) = delete;
  virtual ~Resource() = default;

  [[nodiscard]] const ResourceDesc& desc() const { return desc_; }

 protected:
  explicit Resource(const ResourceDesc& desc) : desc_(desc) {}

 private:
  ResourceDesc desc_;
};

// Must outlive the resources that are mapped to it.
class Heap {
 public:
  Heap() = default;
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  virtual ~Heap() = default;
};

// The region takes consecutive tiles of the heap, which are as large as the resource's. No heap unmaps it.
struct Mapping {
  TileRegion region;
  Heap* heap = nullptr;
  uint64_t heap_tile = 0;
};

struct ResourceMappings {
  Resource* resource;
  std::vector<Mapping> mappings;
};
using MappingBatch = std::vector<ResourceMappings>;

struct TileRange {
  enum class Kind { kConsecutive, kNull, kSkip, kReuseSingleTile };
  Kind kind = Kind::kConsecutive;
  uint32_t heap_tile = 0;
  uint32_t count = 1;
};

// A point at which a shader samples, in texels.
struct Probe {
  uint32_t slice = 0;
  uint32_t mip = 0;
  std::array<float, 3> at{};
};

// A driver, in tiles and texels. Calls take effect in order, with every barrier that aliasing needs.
// An adapter converts units and nothing else: it never repairs an answer. Failures are those of errors.h.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  [[nodiscard]] virtual const DeviceInfo& info() const = 0;
  // Messages of the validation layer since the last call.
  [[nodiscard]] virtual std::vector<std::string> TakeValidationErrors() { return {}; }

  [[nodiscard]] virtual Support QuerySupport(const ResourceDesc& desc) = 0;
  [[nodiscard]] virtual std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) = 0;
  [[nodiscard]] virtual Tiling QueryTiling(Resource& resource) = 0;
  [[nodiscard]] virtual std::vector<Answer> QueryTilingOtherWays(Resource& resource) = 0;
  [[nodiscard]] virtual std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users,
                                                         uint64_t bytes) = 0;

  // In as few calls as the API allows. Regions must not overlap.
  virtual void Map(Resource& resource, std::span<const Mapping> mappings) = 0;
  // In order, and as one call where the API has one for several resources and batches.
  virtual void MapBatches(std::span<const MappingBatch> batches);
  // Declares the contents undefined, before a resource takes over memory that another has written.
  virtual void Reclaim(Resource& resource) = 0;

  virtual void Write(Resource& resource, Route route, std::span<const Box> boxes,
                     std::span<const std::byte> data) = 0;
  virtual void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) = 0;
  virtual void Read(Resource& resource, Route route, std::span<const Box> boxes,
                    std::span<std::byte> data) = 0;
  // The red channel of a 2D texture under a bilinear filter.
  [[nodiscard]] virtual std::vector<float> Filter(Resource& resource, std::span<const Probe> probes);
  // Whether a shader on the route is told that the texel is mapped.
  [[nodiscard]] virtual std::vector<bool> Residency(Resource& resource, Route route,
                                                    std::span<const Probe> probes);

  // Only with Capabilities::tile_commands. Asks for `count` subresources from `first`.
  [[nodiscard]] virtual PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count);
  // Walks the regions and the ranges side by side.
  virtual void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                         std::span<const TileRange> ranges);
  virtual void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                            const TileRegion& region);
  // `linear` is a whole buffer, whose tiles start at `offset`.
  virtual void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                          size_t offset);
  virtual void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                         size_t offset);
};

}  // namespace tilecheck
