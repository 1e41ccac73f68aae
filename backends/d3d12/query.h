#pragma once

#include "backends/d3d12/api.h"

// What the device says of itself, of a format, and of a reserved resource.
namespace tilecheck::d3d12 {

[[nodiscard]] Capabilities QueryCapabilities(ID3D12Device& device);
[[nodiscard]] D3D12_FEATURE_DATA_FORMAT_SUPPORT QueryFormat(ID3D12Device& device, const Format& format);
[[nodiscard]] Support QuerySupport(ID3D12Device& device, const ResourceDesc& desc);
[[nodiscard]] Tiling QueryTiling(ID3D12Device& device, Resource& resource);
// Each output of GetResourceTiling is optional, so this asks for one at a time.
[[nodiscard]] Tiling QueryTilingPiecemeal(ID3D12Device& device, Resource& resource);
[[nodiscard]] PartialTiling QueryPartialTiling(ID3D12Device& device, Resource& resource, uint32_t first,
                                               uint32_t count);

}  // namespace tilecheck::d3d12
