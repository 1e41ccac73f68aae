#include "backends/d3d12/query.h"

#include <algorithm>

#include "backends/direct3d.h"
#include "backends/dxgi/tiling.h"

namespace tilecheck::d3d12 {
namespace {

bool HasSamples(ID3D12Device& device, const Format& format, uint32_t samples,
                D3D12_MULTISAMPLE_QUALITY_LEVEL_FLAGS flags) {
  D3D12_FEATURE_DATA_MULTISAMPLE_QUALITY_LEVELS levels{FormatOf(format), samples, flags, 0};
  return samples == 1 ||
         (Ask(device, D3D12_FEATURE_MULTISAMPLE_QUALITY_LEVELS, levels) && levels.NumQualityLevels > 0);
}

using TilingQuery = dxgi::TilingQuery<ID3D12Device, ID3D12Resource, D3D12_PACKED_MIP_INFO, D3D12_TILE_SHAPE,
                                      D3D12_SUBRESOURCE_TILING>;

}  // namespace

Capabilities QueryCapabilities(ID3D12Device& device) {
  D3D12_FEATURE_DATA_D3D12_OPTIONS options{};
  Check(device, device.CheckFeatureSupport(D3D12_FEATURE_D3D12_OPTIONS, &options, sizeof options),
        "CheckFeatureSupport");
  Capabilities capabilities = Direct3dCapabilities(static_cast<uint32_t>(options.TiledResourcesTier));
  capabilities.standard_swizzle = options.StandardSwizzle64KBSupported != 0;
  D3D12_FEATURE_DATA_GPU_VIRTUAL_ADDRESS_SUPPORT addresses{};
  constexpr UINT kLeastAddressBits = 31;
  const UINT bits = Ask(device, D3D12_FEATURE_GPU_VIRTUAL_ADDRESS_SUPPORT, addresses)
                        ? addresses.MaxGPUVirtualAddressBitsPerResource
                        : 0;
  capabilities.address_space_bytes = uint64_t{1} << std::clamp(bits, kLeastAddressBits, 62U);
  return capabilities;
}

D3D12_FEATURE_DATA_FORMAT_SUPPORT QueryFormat(ID3D12Device& device, const Format& format) {
  D3D12_FEATURE_DATA_FORMAT_SUPPORT support{FormatOf(format)};
  // A feedback map is no texture of its own: it is made for another, with a description that this suite
  // lacks.
  const bool is_texture =
      support.Format != DXGI_FORMAT_UNKNOWN && !format.name.starts_with("sampler_feedback");
  return is_texture && Ask(device, D3D12_FEATURE_FORMAT_SUPPORT, support)
             ? support
             : D3D12_FEATURE_DATA_FORMAT_SUPPORT{};
}

Support QuerySupport(ID3D12Device& device, const ResourceDesc& desc) {
  const Format& format = *desc.format;
  UINT needed = desc.dimension == Dimension::k1D   ? D3D12_FORMAT_SUPPORT1_TEXTURE1D
                : desc.dimension == Dimension::k2D ? D3D12_FORMAT_SUPPORT1_TEXTURE2D
                                                   : D3D12_FORMAT_SUPPORT1_TEXTURE3D;
  if (desc.cube) needed |= D3D12_FORMAT_SUPPORT1_TEXTURECUBE;
  if (desc.mips > 1) needed |= D3D12_FORMAT_SUPPORT1_MIP;
  if (desc.usage == Usage::kStorage) needed |= D3D12_FORMAT_SUPPORT1_TYPED_UNORDERED_ACCESS_VIEW;
  if (desc.usage == Usage::kTarget) {
    needed |= format.HasDepth() ? D3D12_FORMAT_SUPPORT1_DEPTH_STENCIL : D3D12_FORMAT_SUPPORT1_RENDER_TARGET;
  }
  const D3D12_FEATURE_DATA_FORMAT_SUPPORT found = QueryFormat(device, format);
  Support support;
  support.exists = (found.Support1 & needed) == needed &&
                   HasSamples(device, format, desc.samples, D3D12_MULTISAMPLE_QUALITY_LEVELS_FLAG_NONE);
  support.tiled =
      support.exists && (found.Support2 & D3D12_FORMAT_SUPPORT2_TILED) != 0 &&
      HasSamples(device, format, desc.samples, D3D12_MULTISAMPLE_QUALITY_LEVELS_FLAG_TILED_RESOURCE);
  return support;
}

Tiling QueryTiling(ID3D12Device& device, Resource& resource) {
  return TilingQuery(device, HandleOf(resource), resource.desc()).Whole();
}

Tiling QueryTilingPiecemeal(ID3D12Device& device, Resource& resource) {
  return TilingQuery(device, HandleOf(resource), resource.desc()).Piecemeal();
}

PartialTiling QueryPartialTiling(ID3D12Device& device, Resource& resource, uint32_t first, uint32_t count) {
  return TilingQuery(device, HandleOf(resource), resource.desc()).Partial(first, count);
}

}  // namespace tilecheck::d3d12
