#pragma once

#include <memory>

#include "backends/d3d11/gpu.h"
#include "backends/dxbc/runner.h"

namespace tilecheck::d3d11 {

[[nodiscard]] std::unique_ptr<dxbc::Runner> CreateShaderRunner(const Gpu& gpu, uint32_t tier);

}  // namespace tilecheck::d3d11
