#include "backends/d3d12/api.h"

#include <fmt/format.h>

namespace tilecheck::d3d12 {

std::string ResultName(HRESULT result) {
  constexpr auto kKnown = std::to_array<std::pair<uint32_t, std::string_view>>({
      {0x80004001, "E_NOTIMPL"},
      {0x80004002, "E_NOINTERFACE"},
      {0x80004005, "E_FAIL"},
      {0x8007000e, "E_OUTOFMEMORY"},
      {0x80070057, "E_INVALIDARG"},
      {0x887a0001, "DXGI_ERROR_INVALID_CALL"},
      {0x887a0004, "DXGI_ERROR_UNSUPPORTED"},
      {0x887a0005, "DXGI_ERROR_DEVICE_REMOVED"},
      {0x887a0006, "DXGI_ERROR_DEVICE_HUNG"},
      {0x887a0007, "DXGI_ERROR_DEVICE_RESET"},
      {0x887a0020, "DXGI_ERROR_DRIVER_INTERNAL_ERROR"},
      {0x887a002d, "DXGI_ERROR_SDK_COMPONENT_MISSING"},
  });
  for (const auto& [code, name] : kKnown) {
    if (code == static_cast<uint32_t>(result)) return std::string(name);
  }
  return fmt::format("HRESULT {:#010x}", static_cast<uint32_t>(result));
}

void Check(ID3D12Device& device, HRESULT result, std::string_view call) {
  if (SUCCEEDED(result)) return;
  const HRESULT reason = device.GetDeviceRemovedReason();
  if (FAILED(reason)) throw DeviceLost(fmt::format("device removed at {}: {}", call, ResultName(reason)));
  throw DriverFailure(fmt::format("{} gave {}", call, ResultName(result)));
}

void CheckCreated(ID3D12Device& device, HRESULT result, std::string_view call) {
  if (SUCCEEDED(result) || FAILED(device.GetDeviceRemovedReason())) return Check(device, result, call);
  const std::string failure = fmt::format("{} gave {}", call, ResultName(result));
  if (result == E_OUTOFMEMORY) throw OutOfMemory(failure);
  throw Refused(failure);
}

DXGI_FORMAT FormatOf(const Format& format) {
  static constexpr auto kFormats = std::to_array<DXGI_FORMAT>({
#define TILECHECK_FORMAT(name, dxgi, ...) DXGI_FORMAT_##dxgi,
#include "backends/format_list.inc"
#undef TILECHECK_FORMAT
  });
  return kFormats.at(format.Index());
}

D3D12_RESOURCE_DESC Describe12(const ResourceDesc& desc) {
  static_assert(D3D12_RESOURCE_DIMENSION_BUFFER == 1 + static_cast<int>(Dimension::kBuffer) &&
                D3D12_RESOURCE_DIMENSION_TEXTURE3D == 1 + static_cast<int>(Dimension::k3D));
  D3D12_RESOURCE_DESC out{};
  out.Dimension = static_cast<D3D12_RESOURCE_DIMENSION>(1 + static_cast<int>(desc.dimension));
  out.Width = desc.size[0];
  out.Height = desc.size[1];
  out.DepthOrArraySize = static_cast<UINT16>(desc.size[2] * desc.slices);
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
