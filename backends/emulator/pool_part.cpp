#include <algorithm>

#include "backends/emulator/parts.h"
#include "backends/parts/pool.h"
#include "backends/parts/tile.h"

namespace tilecheck::emulator {
namespace {

struct Recorded final : pool::Recording {
  pool::Commands commands;
};

void Store(Resource& resource, const Box& box, std::span<const std::byte> data) {
  Memory(resource).Store(box, data.data(), resource.desc().InElements(box.size));
}

// A box filter, for channels of one byte.
std::vector<std::byte> Halved(std::span<const std::byte> texels, const Vec3& from, const Vec3& to,
                              size_t channels) {
  std::vector<std::byte> halved;
  for (size_t i = 0; i < Volume(to) * channels; ++i) {
    uint32_t sum = 2;
    for (uint32_t corner = 0; corner < 4; ++corner) {
      const size_t x = std::min<size_t>(2 * (i / channels % to[0]) + corner % 2, from[0] - 1);
      const size_t y = std::min<size_t>(2 * (i / channels / to[0]) + corner / 2, from[1] - 1);
      sum += std::to_integer<uint32_t>(texels[(y * from[0] + x) * channels + i % channels]);
    }
    halved.push_back(static_cast<std::byte>(sum / 4));
  }
  return halved;
}

// Runs one list of commands, and throws InvalidUse where two users of a pool lack a barrier between them.
class PoolPlayer {
 public:
  explicit PoolPlayer(TilePart& tiles) : tiles_(tiles) {}

  void operator()(const pool::Map& map) {
    tiles_.MapRanges(*map.resource, map.regions, map.pool, map.ranges);
  }

  void operator()(const pool::CopyMappings& copy) {
    tiles_.CopyMappings(*copy.to, copy.region.start, *copy.from, copy.region);
  }

  void operator()(const pool::Resize& resize) const {
    if (resize.bytes % kTileBytes != 0) throw Refused("a pool's size must be whole tiles");
    static_cast<EmulatedHeap*>(resize.pool)->memory->Resize(resize.bytes);
  }

  void operator()(const pool::WriteTiles& write) {
    tiles_.WriteTiles(Use(write.resource, true), write.region, write.linear, 0);
  }

  void operator()(const pool::WriteBox& write) { Store(Use(write.resource, true), write.box, write.data); }

  void operator()(const pool::CopyBox& copy) {
    const std::vector<std::byte> data = Load(Use(copy.from, false), copy.box);
    Store(Use(copy.to, true), copy.box, data);
  }

  void operator()(const pool::Barrier& barrier) {
    for (Access& access : accesses_) {
      if (barrier.before == nullptr || barrier.before == access.resource)
        access.precedes.push_back(barrier.after);
    }
  }

  void operator()(const pool::GenerateMips& generate) {
    Resource& resource = Use(generate.resource, true);
    const ResourceDesc& desc = resource.desc();
    if (desc.usage != Usage::kTarget) throw InvalidUse("mips are generated only in a target");
    Require(desc.format->numeric == Numeric::kUnorm && desc.format->element_bytes == desc.format->channels,
            "the emulator cannot generate mips in the format");
    for (uint32_t mip = 1; mip < desc.mips; ++mip) {
      const Box from{generate.slice, mip - 1, {}, desc.MipSize(mip - 1)};
      const Box to{generate.slice, mip, {}, desc.MipSize(mip)};
      Store(resource, to, Halved(Load(resource, from), from.size, to.size, desc.format->channels));
    }
  }

 private:
  struct Access {
    Resource* resource;
    const HeapMemory* pool;
    bool writes;
    std::vector<Resource*> precedes;  // Those that a barrier has put after it. Null stands for all.
  };

  Resource& Use(Resource* resource, bool writes) {
    const HeapMemory* pool = Memory(*resource).pool().get();
    for (const Access& access : accesses_) {
      if (pool == nullptr || access.pool != pool || access.resource == resource || !(writes || access.writes))
        continue;
      if (std::none_of(access.precedes.begin(), access.precedes.end(),
                       [&](Resource* after) { return after == nullptr || after == resource; })) {
        throw InvalidUse("two resources use a pool with no barrier between them");
      }
    }
    accesses_.push_back({resource, pool, writes, {}});
    return *resource;
  }

  TilePart& tiles_;
  std::vector<Access> accesses_;
};

class Contexts final : public PoolPart {
 public:
  Contexts(TilePart& tiles, uint32_t tier) : tiles_(tiles), tier_(tier) {}

  uint32_t EarlierTier() override { return std::min(tier_, 2U); }

  void Run(const pool::Commands& commands) override {
    PoolPlayer player(tiles_);
    for (const pool::Command& command : commands) std::visit(player, command);
  }

  std::unique_ptr<pool::Recording> Record(const pool::Commands& commands) override {
    auto recorded = std::make_unique<Recorded>();
    recorded->commands = commands;
    return recorded;
  }

  void Execute(pool::Recording& recording) override { Run(static_cast<Recorded&>(recording).commands); }

 private:
  TilePart& tiles_;
  uint32_t tier_;
};

}  // namespace

void AddPoolPart(Parts& parts, Device& device, uint32_t tier) {
  parts.Add<PoolPart, Contexts>(device.Get<TilePart>(), tier);
}

}  // namespace tilecheck::emulator
