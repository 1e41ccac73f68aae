#include "backends/d3d12/clear.h"

#include "backends/d3d12/views.h"

namespace tilecheck::d3d12 {
namespace {

D3D12_UNORDERED_ACCESS_VIEW_DESC UnorderedView(const ResourceDesc& desc, Route route, const Box& box) {
  D3D12_UNORDERED_ACCESS_VIEW_DESC view{FormatOf(*desc.format), D3D12_UAV_DIMENSION_TEXTURE2DARRAY, {}};
  if (desc.IsBuffer()) {
    const bool is_typed = route == Route::kTyped;
    view = {is_typed ? DXGI_FORMAT_R32_UINT : DXGI_FORMAT_R32_TYPELESS, D3D12_UAV_DIMENSION_BUFFER, {}};
    view.Buffer = {box.origin[0] / 4, box.size[0] / 4, 0, 0,
                   is_typed ? D3D12_BUFFER_UAV_FLAG_NONE : D3D12_BUFFER_UAV_FLAG_RAW};
  } else if (desc.dimension == Dimension::k3D) {
    view.ViewDimension = D3D12_UAV_DIMENSION_TEXTURE3D;
    view.Texture3D = {box.mip, 0, box.size[2]};
  } else {
    view.Texture2DArray = {box.mip, box.slice, 1, 0};
  }
  return view;
}

void ClearUnordered(Queue& queue, Resource& resource, Route route, std::span<const Box> boxes,
                    const Texel& value) {
  const ResourceDesc& desc = resource.desc();
  std::array<UINT, 4> channels{};
  if (desc.IsBuffer()) {
    std::memcpy(channels.data(), value.data(), sizeof(UINT));
  } else {
    channels = ChannelsAsUint(*desc.format, value);
  }
  // The clear takes each view twice: from a heap that shaders see, and from one that the CPU can read.
  const Descriptors& hidden = queue.Views(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, false, boxes.size());
  const Descriptors& visible = queue.Views(D3D12_DESCRIPTOR_HEAP_TYPE_CBV_SRV_UAV, true, boxes.size());
  queue.Submit(
      HandleOf(resource), D3D12_RESOURCE_STATE_UNORDERED_ACCESS, [&](ID3D12GraphicsCommandList& list) {
        ID3D12DescriptorHeap* const heap = visible.heap();
        list.SetDescriptorHeaps(1, &heap);
        for (size_t i = 0; i < boxes.size(); ++i) {
          const D3D12_UNORDERED_ACCESS_VIEW_DESC view = UnorderedView(desc, route, boxes[i]);
          for (const Descriptors* each : {&hidden, &visible}) {
            queue.device().CreateUnorderedAccessView(HandleOf(resource), nullptr, &view, each->Cpu(i));
          }
          list.ClearUnorderedAccessViewUint(visible.Gpu(i), hidden.Cpu(i), HandleOf(resource),
                                            channels.data(), 0, nullptr);
        }
      });
}

void ClearTarget(Queue& queue, Resource& resource, std::span<const Box> boxes, const Texel& value) {
  const ResourceDesc& desc = resource.desc();
  const bool is_depth = desc.format->HasDepth();
  const std::array<float, 4> channels = ChannelsAsFloat(*desc.format, value);
  const Descriptors& views = queue.Views(
      is_depth ? D3D12_DESCRIPTOR_HEAP_TYPE_DSV : D3D12_DESCRIPTOR_HEAP_TYPE_RTV, false, boxes.size());
  queue.Submit(
      HandleOf(resource), is_depth ? D3D12_RESOURCE_STATE_DEPTH_WRITE : D3D12_RESOURCE_STATE_RENDER_TARGET,
      [&](ID3D12GraphicsCommandList& list) {
        for (size_t i = 0; i < boxes.size(); ++i) {
          const Box& box = boxes[i];
          const auto edge = [&](size_t axis, bool far_side) {
            return static_cast<LONG>(box.origin[axis] + (far_side ? box.size[axis] : 0));
          };
          const D3D12_RECT rect{edge(0, false), edge(1, false), edge(0, true), edge(1, true)};
          // Only a clear without rectangles counts as initialising the target.
          const UINT rects = box.size == desc.MipSize(box.mip) ? 0 : 1;
          CreateTargetView(queue.device(), resource, box.slice, box.mip, views.Cpu(i));
          if (is_depth) {
            list.ClearDepthStencilView(views.Cpu(i), D3D12_CLEAR_FLAG_DEPTH, channels[0], 0, rects,
                                       rects == 0 ? nullptr : &rect);
          } else {
            list.ClearRenderTargetView(views.Cpu(i), channels.data(), rects, rects == 0 ? nullptr : &rect);
          }
        }
      });
}

}  // namespace

void Clear(Queue& queue, Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) {
  route == Route::kTarget ? ClearTarget(queue, resource, boxes, value)
                          : ClearUnordered(queue, resource, route, boxes, value);
}

}  // namespace tilecheck::d3d12
