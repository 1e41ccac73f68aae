#include "backends/d3d12/api.h"

namespace tilecheck::d3d12 {

D3D12_RESOURCE_DESC Describe12(const ResourceDesc& desc) {
  static_assert(D3D12_RESOURCE_DIMENSION_BUFFER == 1 + static_cast<int>(Dimension::kBuffer) &&
                D3D12_RESOURCE_DIMENSION_TEXTURE3D == 1 + static_cast<int>(Dimension::k3D));
  D3D12_RESOURCE_DESC out{};
  out.Dimension = static_cast<D3D12_RESOURCE_DIMENSION>(1 + static_cast<int>(desc.dimension));
  out.Width = desc.IsBuffer() ? desc.BufferBytes() : desc.size[0];
  out.Height = desc.size[1];
  out.DepthOrArraySize = static_cast<UINT16>(desc.IsBuffer() ? 1 : desc.size[2] * desc.slices);
  out.MipLevels = static_cast<UINT16>(desc.mips);
  out.Format = desc.IsBuffer() ? DXGI_FORMAT_UNKNOWN : FormatOf(*desc.format);
  out.SampleDesc.Count = desc.samples;
  out.Layout = desc.layout == Layout::kStandardSwizzle ? D3D12_TEXTURE_LAYOUT_64KB_STANDARD_SWIZZLE
                                                       : D3D12_TEXTURE_LAYOUT_64KB_UNDEFINED_SWIZZLE;
  if (desc.sparsity == Sparsity::kNone) out.Layout = D3D12_TEXTURE_LAYOUT_UNKNOWN;
  if (desc.IsBuffer() || desc.layout == Layout::kLinear) out.Layout = D3D12_TEXTURE_LAYOUT_ROW_MAJOR;
  if (desc.usage == Usage::kStorage) out.Flags = D3D12_RESOURCE_FLAG_ALLOW_UNORDERED_ACCESS;
  if (desc.usage == Usage::kTarget) {
    out.Flags = desc.format->HasDepth() ? D3D12_RESOURCE_FLAG_ALLOW_DEPTH_STENCIL
                                        : D3D12_RESOURCE_FLAG_ALLOW_RENDER_TARGET;
  }
  return out;
}

}  // namespace tilecheck::d3d12
