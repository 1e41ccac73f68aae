#pragma once

#include "backends/d3d11/resource.h"
#include "backends/dxbc/runner.h"

// Creating views. That of a target is of one subresource.
namespace tilecheck::d3d11 {

[[nodiscard]] Com<ID3D11RenderTargetView> ColorView(const Gpu& gpu, Resource& target, uint32_t slice,
                                                    uint32_t mip);
[[nodiscard]] Com<ID3D11DepthStencilView> DepthView(const Gpu& gpu, Resource& target, uint32_t slice,
                                                    uint32_t mip);
[[nodiscard]] Com<ID3D11UnorderedAccessView> StorageView(const Gpu& gpu, ID3D11Resource* resource,
                                                         const D3D11_UNORDERED_ACCESS_VIEW_DESC& view);
[[nodiscard]] Com<ID3D11ShaderResourceView> SampledView(const Gpu& gpu, ID3D11Resource* resource,
                                                        const D3D11_SHADER_RESOURCE_VIEW_DESC& view);
[[nodiscard]] Com<ID3D11UnorderedAccessView> StorageView(const Gpu& gpu, Resource& resource,
                                                         const dxbc::View& view);
[[nodiscard]] Com<ID3D11ShaderResourceView> SampledView(const Gpu& gpu, Resource& resource,
                                                        const dxbc::View& view);

}  // namespace tilecheck::d3d11
