#pragma once

#include "backends/dxgi/com.h"

// How copies and targets name a subresource, or a box of one, in both Direct3D 11 and 12.
namespace tilecheck::dxgi {

[[nodiscard]] inline bool IsWhole(const ResourceDesc& desc, const Box& box) {
  return box.size == desc.MipSize(box.mip);
}

// Copies count whole blocks, even past the edge of a compressed mip.
[[nodiscard]] inline Vec3 PaddedSize(const ResourceDesc& desc, const Box& box) {
  const Vec3 elements = desc.InElements(box.size);
  return {elements[0] * desc.format->element_width, elements[1] * desc.format->element_height, elements[2]};
}

// Views of colour and of depth targets are described alike.
template <typename View, typename ViewDimension>
[[nodiscard]] View TargetView(const ResourceDesc& desc, uint32_t slice, uint32_t mip,
                              ViewDimension single_sampled, ViewDimension multisampled) {
  View view{};
  view.Format = static_cast<decltype(view.Format)>(FormatNumber(*desc.format));
  view.ViewDimension = desc.samples > 1 ? multisampled : single_sampled;
  if (desc.samples > 1) {
    view.Texture2DMSArray = {slice, 1};
  } else {
    view.Texture2DArray = {mip, slice, 1};
  }
  return view;
}

}  // namespace tilecheck::dxgi
