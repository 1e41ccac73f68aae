#include "backends/d3d11/views.h"

namespace tilecheck::d3d11 {
namespace {

// The two kinds of target view are described alike.
template <typename View, typename ViewDimension>
View TargetView(const ResourceDesc& desc, uint32_t slice, uint32_t mip, ViewDimension single_sampled,
                ViewDimension multisampled) {
  View view{};
  view.Format = FormatOf(*desc.format);
  view.ViewDimension = desc.samples > 1 ? multisampled : single_sampled;
  if (desc.samples > 1) {
    view.Texture2DMSArray = {slice, 1};
  } else {
    view.Texture2DArray = {mip, slice, 1};
  }
  return view;
}

}  // namespace

Com<ID3D11RenderTargetView> ColorView(const Gpu& gpu, Resource& target, uint32_t slice, uint32_t mip) {
  const auto desc = TargetView<D3D11_RENDER_TARGET_VIEW_DESC>(
      target.desc(), slice, mip, D3D11_RTV_DIMENSION_TEXTURE2DARRAY, D3D11_RTV_DIMENSION_TEXTURE2DMSARRAY);
  Com<ID3D11RenderTargetView> view;
  gpu.Check(gpu.device().CreateRenderTargetView(HandleOf(target), &desc, Out(view)),
            "CreateRenderTargetView");
  return view;
}

Com<ID3D11DepthStencilView> DepthView(const Gpu& gpu, Resource& target, uint32_t slice, uint32_t mip) {
  const auto desc = TargetView<D3D11_DEPTH_STENCIL_VIEW_DESC>(
      target.desc(), slice, mip, D3D11_DSV_DIMENSION_TEXTURE2DARRAY, D3D11_DSV_DIMENSION_TEXTURE2DMSARRAY);
  Com<ID3D11DepthStencilView> view;
  gpu.Check(gpu.device().CreateDepthStencilView(HandleOf(target), &desc, Out(view)),
            "CreateDepthStencilView");
  return view;
}

Com<ID3D11UnorderedAccessView> StorageView(const Gpu& gpu, ID3D11Resource* resource,
                                           const D3D11_UNORDERED_ACCESS_VIEW_DESC& view) {
  Com<ID3D11UnorderedAccessView> made;
  gpu.Check(gpu.device().CreateUnorderedAccessView(resource, &view, Out(made)), "CreateUnorderedAccessView");
  return made;
}

Com<ID3D11ShaderResourceView> SampledView(const Gpu& gpu, ID3D11Resource* resource,
                                          const D3D11_SHADER_RESOURCE_VIEW_DESC& view) {
  Com<ID3D11ShaderResourceView> made;
  gpu.Check(gpu.device().CreateShaderResourceView(resource, &view, Out(made)), "CreateShaderResourceView");
  return made;
}

}  // namespace tilecheck::d3d11
