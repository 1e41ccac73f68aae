#pragma once

#include "backends/d3d12/api.h"
#include "backends/dxbc/runner.h"

// Descriptors of the resource under test.
namespace tilecheck::d3d12 {

void CreateShaderView(ID3D12Device& device, Resource& resource, const dxbc::View& view,
                      D3D12_CPU_DESCRIPTOR_HANDLE handle);
void CreateWordsView(ID3D12Device& device, ID3D12Resource* buffer, size_t words,
                     D3D12_CPU_DESCRIPTOR_HANDLE handle);
// A render-target or a depth-stencil view, as the format has it.
void CreateTargetView(ID3D12Device& device, Resource& target, uint32_t slice, uint32_t mip,
                      D3D12_CPU_DESCRIPTOR_HANDLE handle);
void CreateSampler(ID3D12Device& device, uint32_t filter, D3D12_CPU_DESCRIPTOR_HANDLE handle);

}  // namespace tilecheck::d3d12
