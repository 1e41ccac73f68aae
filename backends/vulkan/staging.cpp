#include "backends/vulkan/staging.h"

#include <numeric>

namespace tilecheck::vulkan {

StagedBoxes::StagedBoxes(Gpu& gpu, const ResourceDesc& desc, std::span<const Box> boxes) : boxes_(boxes) {
  const size_t alignment = std::lcm<size_t>(16, desc.format->element_bytes);
  size_t end = 0;
  for (const Box& box : boxes) {
    places_.push_back({end, BoxBytes(desc, box)});
    end += DivideUp(places_.back().bytes, alignment) * alignment;
  }
  memory_ = gpu.Staging(end).first(end);
}

StagedBoxes::StagedBoxes(const ResourceDesc& desc, std::span<const Box> boxes, size_t start) : boxes_(boxes) {
  for (const Box& box : boxes) {
    places_.push_back({start, BoxBytes(desc, box)});
    start += places_.back().bytes;
  }
}

void StagedBoxes::Upload(std::span<const std::byte> data) {
  for (const Place& place : places_) {
    std::memcpy(&memory_[place.offset], data.data(), place.bytes);
    data = data.subspan(place.bytes);
  }
}

void StagedBoxes::Spoil() { std::memset(memory_.data(), kJunkByte, memory_.size()); }

void StagedBoxes::Download(std::span<std::byte> data) const {
  for (const Place& place : places_) {
    std::memcpy(data.data(), &memory_[place.offset], place.bytes);
    data = data.subspan(place.bytes);
  }
}

}  // namespace tilecheck::vulkan
