#include "backends/device.h"

#include <bit>
#include <cmath>
#include <cstring>

namespace tilecheck {
namespace {

[[noreturn]] void NoShaders() { throw Unsupported("this needs a shader, and the backend has none"); }
[[noreturn]] void NoTileCommands() { throw Unsupported("the API has no commands that rely on a tile order"); }

// Clear values are finite.
float HalfToFloat(uint32_t half) {
  const int exponent = static_cast<int>(half >> 10 & 31);
  const auto fraction = static_cast<float>(half & 1023);
  const float magnitude =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return (half & 0x8000) != 0 ? -magnitude : magnitude;
}

}  // namespace

std::array<uint32_t, 4> ChannelsAsUint(const Format& format, const Texel& texel) {
  if (format.numeric == Numeric::kOpaque) throw InvalidUse("a clear of a format without plain channels");
  const size_t channel_bytes = format.element_bytes / format.channels;
  std::array<uint32_t, 4> channels{};
  for (size_t i = 0; i < format.channels; ++i) {
    std::memcpy(&channels[i], &texel[i * channel_bytes], channel_bytes);
  }
  return channels;
}

std::array<float, 4> ChannelsAsFloat(const Format& format, const Texel& texel) {
  const std::array<uint32_t, 4> raw = ChannelsAsUint(format, texel);
  const uint32_t bits = 8 * format.element_bytes / format.channels;
  std::array<float, 4> channels{};
  for (size_t i = 0; i < channels.size(); ++i) {
    if (format.numeric == Numeric::kFloat) {
      channels[i] = bits == 16 ? HalfToFloat(raw[i]) : std::bit_cast<float>(raw[i]);
    } else {
      channels[i] = static_cast<float>(raw[i]);
      if (format.numeric == Numeric::kUnorm) channels[i] /= static_cast<float>((uint64_t{1} << bits) - 1);
    }
  }
  return channels;
}

void Device::MapBatches(std::span<const MappingBatch> batches) {
  for (const MappingBatch& batch : batches) {
    for (const ResourceMappings& each : batch) Map(*each.resource, each.mappings);
  }
}

std::vector<float> Device::Filter(Resource& /*resource*/, std::span<const Probe> /*probes*/) { NoShaders(); }

std::vector<bool> Device::Residency(Resource& /*resource*/, Route /*route*/,
                                    std::span<const Probe> /*probes*/) {
  NoShaders();
}

PartialTiling Device::QueryPartialTiling(Resource& /*resource*/, uint32_t /*first*/, uint32_t /*count*/) {
  NoTileCommands();
}

void Device::MapRanges(Resource& /*resource*/, std::span<const TileRegion> /*regions*/, Heap* /*heap*/,
                       std::span<const TileRange> /*ranges*/) {
  NoTileCommands();
}

void Device::CopyMappings(Resource& /*to*/, const TileCoord& /*to_start*/, Resource& /*from*/,
                          const TileRegion& /*region*/) {
  NoTileCommands();
}

void Device::WriteTiles(Resource& /*resource*/, const TileRegion& /*region*/,
                        std::span<const std::byte> /*linear*/, size_t /*offset*/) {
  NoTileCommands();
}

void Device::ReadTiles(Resource& /*resource*/, const TileRegion& /*region*/, std::span<std::byte> /*linear*/,
                       size_t /*offset*/) {
  NoTileCommands();
}

}  // namespace tilecheck
