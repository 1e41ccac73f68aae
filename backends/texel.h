#pragma once

#include "backends/resource.h"

namespace tilecheck {

// The inverse of ChannelsAsFloat, for a unorm or float format. A half float must be zero or normal, and is
// cut short.
[[nodiscard]] Texel TexelOf(const Format& format, const std::array<float, 4>& channels);

}  // namespace tilecheck
