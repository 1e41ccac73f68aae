#pragma once

#include <span>
#include <string>

#include "backends/types.h"

// The values of flags. Each fault is an InputError that names the flag.
namespace tilecheck {

[[nodiscard]] uint64_t ParseNumber(std::string_view flag, std::string_view text, uint64_t min, uint64_t max);
[[nodiscard]] double ParseSeconds(std::string_view flag, const std::string& text);
[[nodiscard]] size_t ParseChoice(std::string_view flag, std::string_view text,
                                 std::span<const std::string_view> choices);
// "I/N"
[[nodiscard]] std::pair<uint32_t, uint32_t> ParseShard(std::string_view text);
// "WxH" or "WxHxD"
[[nodiscard]] Vec3 ParseSize(std::string_view text);
// Checks that the parts fit together, and settles the dimension, the usage and a mip count of 0.
[[nodiscard]] ResourceDesc CompleteResource(ResourceDesc desc);

}  // namespace tilecheck
