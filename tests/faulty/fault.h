#pragma once

#include <functional>

#include "backends/backend.h"
#include "backends/emulator/vendor.h"
#include "backends/parts/instruction.h"

// Wrong drivers, made by wrapping the emulator. A hook may change a call before the emulator gets it, or its
// answer.
namespace tilecheck::faulty {

struct MapCall {
  Device& real;
  Resource& resource;
  std::vector<TileRegion> regions;
  Heap* heap;
  std::vector<TileRange> ranges;
  bool dropped = false;
};

struct Transfer {
  Device& real;
  Resource& resource;
  Route route;
  bool writes;
  std::vector<Box> boxes;
  std::span<std::byte> data;  // For a clear, its one texel.
  bool reclaimed;             // It is the first since MemoryPart::Reclaim.
  bool dropped = false;
};

struct TileCopy {
  Resource& resource;
  TileRegion region;
  size_t offset;
  std::span<std::byte> linear;
};

struct PoolCall;
struct Refusal;

struct Fault {
  std::string_view name;
  std::string_view rule;  // The one that must catch it. Empty for those that test the runner.
  std::string_view profile = "direct3d";
  emulator::Vendor vendor{"reference", emulator::Packing::kAllAllowed};

  std::function<void(DeviceInfo&)> open;
  std::function<void(const ResourceDesc&, Support&)> support;
  std::function<void(ResourceDesc&)> create;
  std::function<void(Device& real, Resource&)> created;
  std::function<void(const ResourceDesc&, Tiling&)> tiling;
  std::function<void(uint32_t first, uint32_t count, PartialTiling&)> partial;
  std::function<void(MapCall&)> map;
  std::function<void(Device& real, Resource& to, TileCoord to_start, Resource& from, TileRegion)>
      copy_mappings;
  std::function<void(Transfer&)> before_transfer;
  std::function<void(Transfer&)> after_read;
  // The only hook that sees ordinary resources: all the others are faults of tiling.
  std::function<void(Transfer&)> ordinary_transfer;
  std::function<void(TileCopy&)> tile_copy;
  std::function<void(float&)> filtered;
  std::function<bool(bool)> residency;
  std::function<std::vector<std::string>()> validation;
  std::function<void(PoolCall&)> pool;
  std::optional<uint32_t> earlier_tier;
  std::function<void(Refusal&)> refusal;
  // A reading has its status here, whether or not the instruction asked for it.
  std::function<void(const ResourceDesc&, const TextureAccess&, Reading&)> texture_reading;
  std::function<void(const BufferAccess&, Reading&)> buffer_reading;
  std::function<void(const ResourceDesc&, const TextureAccess&, ShaderLookup&)> lookup;
  std::function<void(Device& real, Resource&, const Vec3& texel, Reading&)> converted;
  std::function<void(uint64_t bytes)> create_heap;
};

[[nodiscard]] std::vector<Fault> QueryFaults();
[[nodiscard]] std::vector<Fault> DataFaults();
[[nodiscard]] std::vector<Fault> PoolFaults();
[[nodiscard]] std::vector<Fault> MappingCopyFaults();
[[nodiscard]] std::vector<Fault> InstructionFaults();
[[nodiscard]] std::vector<Fault> TileLayoutFaults();
[[nodiscard]] std::vector<Fault> Misbehaviours();
[[nodiscard]] std::vector<Fault> MisbehavioursThatVary();
[[nodiscard]] std::vector<Fault> SharedDevices();

// Rearranges linear tiles as a driver would that expects all of one sample, and then all of the next.
void TakeSamplesForPlanes(const ResourceDesc& desc, std::span<std::byte> linear);

[[nodiscard]] std::vector<Fault> AllFaults();
[[nodiscard]] std::unique_ptr<Device> Open(Fault fault);

}  // namespace tilecheck::faulty
