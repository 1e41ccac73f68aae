#pragma once

#include "backends/d3d11/gpu.h"

namespace tilecheck::d3d11 {

void Clear(const Gpu& gpu, Resource& resource, Route route, std::span<const Box> boxes, const Texel& value);

}  // namespace tilecheck::d3d11
