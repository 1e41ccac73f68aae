#pragma once

#include <optional>
#include <span>

#include "backends/device.h"

namespace tilecheck {

// The data of one write: one texel repeated, or words that say which write made them and where they lie in
// it.
struct Pattern {
  uint64_t key = 0;  // Keeps what an earlier case left in memory from matching.
  uint32_t write = 0;
  std::optional<Texel> fill;

  // The tight data of the boxes, with only values that every route keeps.
  void Generate(const ResourceDesc& desc, std::span<const Box> boxes, std::span<std::byte> data) const;
};

struct WordOrigin {
  uint32_t write;
  uint32_t word;
};
// Junk decodes too, to numbers that are almost surely out of range.
[[nodiscard]] WordOrigin DecodeWord(uint64_t key, uint64_t word);

// Zeroes the bits that a format stores but does not define.
void ClearPadding(const ResourceDesc& desc, std::span<const Box> boxes, std::span<std::byte> data);
// A texel other than zero that clears and resolves reproduce exactly. Nearby numbers give different ones.
[[nodiscard]] Texel ClearValue(const ResourceDesc& desc, uint64_t number);

// Copies the texels that the two lists of boxes share from one's tight data to the other's.
void CopyOverlap(const ResourceDesc& desc, std::span<const Box> from, std::span<const std::byte> from_data,
                 std::span<const Box> to, std::span<std::byte> to_data);

}  // namespace tilecheck
