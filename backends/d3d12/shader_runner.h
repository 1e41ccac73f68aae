#pragma once

#include "backends/d3d12/queue.h"
#include "backends/dxbc/runner.h"

namespace tilecheck::d3d12 {

// `serialize` may be null, and then every shader is Unsupported.
[[nodiscard]] std::unique_ptr<dxbc::Runner> CreateShaderRunner(Queue& queue, uint32_t tier,
                                                               PFN_D3D12_SERIALIZE_ROOT_SIGNATURE serialize);

}  // namespace tilecheck::d3d12
